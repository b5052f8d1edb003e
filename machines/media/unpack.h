// Files as users send them, out of their zip and gzip wrappers.
#pragma once

#include "machines/board.h"

/// Plain files that own their names and contents. A zeroed list is empty and ready.
typedef struct unpacked {
    media_file *files;
    size_t count;
    size_t total_bytes;
} unpacked;

/// Adds the file, or all that it holds, in the archive's order. Folders are dropped from names.
/// Empty members and the litter that macOS and Windows leave in archives are left out.
/// `total_bytes` never passes `size_limit`.
bool unpack_add(unpacked *list, const char *name, bytes contents, size_t size_limit,
                error_info *err);

void unpack_free(unpacked *list);
