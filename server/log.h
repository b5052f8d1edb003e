// The daemon's log: one line an event, on standard error. Any thread may write. Control characters
// are escaped, so text from users cannot forge a line. Tokens are never passed here.
#pragma once

#include "base/basics.h"

/// Leaves out all but warnings. Call it before there are threads.
void log_set_quiet(bool quiet);

PRINTF_LIKE(1, 2) void log_info(const char *format, ...);
PRINTF_LIKE(1, 2) void log_warning(const char *format, ...);
