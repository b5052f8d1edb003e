// Whole files. The path "-" is standard input or output.
#pragma once

#include "base/buffer.h"

/// A file of more than `limit` bytes is an error, and is not read to its end.
bool files_read(const char *path, size_t limit, buffer *out, error_info *err);

/// A plain file is replaced in one step, so a failure leaves the old one as it was.
bool files_write(const char *path, bytes contents, error_info *err);

/// What follows the last slash.
const char *files_name(const char *path);
