// The CSV and zip files that a teacher downloads. Whatever a name holds, it stays a name in them.
#pragma once

#include "base/buffer.h"

/// Appends a row of CSV, and before the first the mark that tells a spreadsheet of UTF-8.
void csv_add_row(buffer *out, const char *const cells[], size_t count);

/// A zeroed zip is empty, and must not move once it has a member.
typedef struct zip {
    struct archive *archive;
    buffer file;
} zip;

/// Adds a file to the folder "NUMBER OWNER". The number makes the folder unique.
bool zip_add(zip *z, size_t number, const char *owner, const char *name, bytes contents,
             error_info *err);
/// Completes `z->file`.
bool zip_finish(zip *z, error_info *err);
void zip_free(zip *z);
