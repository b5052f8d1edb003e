// Text files as editors save them.
#pragma once

#include "base/buffer.h"

/// Appends the file as UTF-8 without a byte-order mark. Takes UTF-8, and UTF-16 or UTF-32 in either
/// byte order. Anything else is an error that names the first bad line.
bool text_file_decode(bytes file, buffer *out, error_info *err);

/// The same, but a file that is not Unicode is read in `code_page`, a name that iconv knows. With
/// NULL that is CP1251, KOI8-R or CP866, whichever makes it clearly the most like Russian or
/// Bulgarian; one word of six letters is usually enough. If two come close, the error is
/// ERROR_UNKNOWN_FORMAT and quotes both readings.
bool text_file_decode_cyrillic(bytes file, const char *code_page, buffer *out, error_info *err);

/// Takes one line off `text` and returns it without its end, which is LF, CR LF or CR.
bytes text_file_next_line(bytes *text);
