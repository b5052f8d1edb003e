// Intel HEX.
#pragma once

#include "base/buffer.h"

typedef struct hex_image {
    uint8_t memory[0x10000];
    bool filled[0x10000];
    uint16_t first, last; ///< The lowest and highest address filled.
    uint16_t entry;       ///< From a start or end record that gives one; else `first`.
} hex_image;

/// Whether the file is text whose first record looks like Intel HEX.
bool hex_matches(bytes file);

/// Appends each run of filled bytes after its address and its size, both of 16 bits.
void hex_add_runs(const hex_image *image, buffer *out);

/// Fills a zeroed image. Takes a byte-order mark, UTF-16, any line ends, either letter case, and
/// blank lines and spaces. An error names its line.
bool hex_decode(bytes file, hex_image *image, error_info *err);
