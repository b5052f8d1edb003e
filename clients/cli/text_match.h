// Looking for a line or a pattern in what a guest shows. Latin and Cyrillic letters of one shape
// match each other, since a screen cannot tell them apart.
#pragma once

#include "base/buffer.h"

/// Whether a whole line is `wanted`. Outer spaces do not count, and a run of spaces is one.
bool text_has_line(const char *text, const char *wanted);

/// `pattern` is a POSIX extended expression, which may also have \d. ^ and $ hold at each line. The
/// only failure is a bad pattern.
bool text_match(const char *text, const char *pattern, bool *matches, error_info *err);
