// Files on the host. Not for cores or machines.
#pragma once

#include <stdio.h>

#include "base/buffer.h"

/// Appends a whole file of at most `most` bytes. An error names the path.
bool file_read(const char *path, size_t most, buffer *out, error_info *err);

/// The same for the rest of an open file, which an error calls `name`.
bool file_read_stream(FILE *file, const char *name, size_t most, buffer *out, error_info *err);
