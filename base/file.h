// Files on the host. Cores and machines read none.
#pragma once

#include <stdio.h>

#include "base/buffer.h"

/// Appends a whole file of at most `most` bytes. An error names the path.
bool file_read(const char *path, size_t most, buffer *out, error_info *err);

/// The same for the rest of an open file, which an error calls `name`.
bool file_read_stream(FILE *file, const char *name, size_t most, buffer *out, error_info *err);

/// What follows the last slash or backslash.
const char *file_base_name(const char *path);

/// Appends any text as part of a file's name. Whatever a common file system takes for more than a
/// letter of a name becomes '_'.
void file_add_safe_name(buffer *out, const char *text);
