// The rate limit on wrong tokens, join codes and PINs, for each address.
#pragma once

#include "server/rpc/pipeline.h"

/// Whether the caller's address has sent so many wrong join codes that it must be guessing.
bool call_is_guessing_codes(const call *c);
/// Counts a wrong join code, and fails as the function below does.
bool call_refuse_code(call *c, error_info *err);

/// Counts a wrong token or code, and fails with `why` or, if they are too many, with RATE_LIMITED.
bool call_refuse_guess(call *c, const char *why, error_info *err);
