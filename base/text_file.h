// Text files as editors save them.
#pragma once

#include "base/buffer.h"

/// Appends the file as UTF-8 without a byte-order mark. Takes UTF-8, and UTF-16 or UTF-32 in either
/// byte order. Anything else is an error that names the first bad line.
bool text_file_decode(bytes file, buffer *out, error_info *err);

/// Takes one line off `text` and returns it without its end, which is LF, CR LF or CR.
bytes text_file_next_line(bytes *text);
