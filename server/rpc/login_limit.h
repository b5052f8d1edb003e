// The rate limit on wrong tokens, join codes and PINs, for each address.
#pragma once

#include "server/rpc/pipeline.h"

/// Whether the caller's address has sent too many wrong tokens, codes and PINs.
bool call_is_throttled(const call *c);
/// Counts one more of them, and fails with `why` or, if they are too many, with RATE_LIMITED.
bool call_refuse_guess(call *c, const char *why, error_info *err);
