// Whole files. The path "-" is standard input or output.
#pragma once

#include "cli/string_list.h"

/// A file of more than `limit` bytes is an error, and is not read to its end.
bool files_read(const char *path, size_t limit, buffer *out, error_info *err);

/// A plain file is replaced in one step, so a failure leaves the old one as it was.
bool files_write(const char *path, bytes contents, error_info *err);

/// Makes the folders that lead to a file. A failure shows when the file is written.
void files_make_folders(const char *path);

/// Adds the paths with this extension in a folder and below it, sorted. Hidden names and links to
/// folders are passed over.
bool files_find(const char *folder, const char *extension, string_list *found, error_info *err);

/// What follows the name's last dot; empty if it has none.
const char *files_extension(const char *path);

/// What follows the last slash.
const char *files_name(const char *path);
