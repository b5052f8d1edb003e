// INI files as people write them: any Unicode encoding and line end, indents, comments after # or
// ;, and values in double quotes.
#pragma once

#include "base/error.h"

/// `section` is empty before the first.
typedef bool config_key_taker(void *context, const char *section, const char *name,
                              const char *value, error_info *err);

/// Stops at the first error, and puts "PATH:LINE: " before its message.
bool config_read(const char *path, config_key_taker *take, void *context, error_info *err);
