// Compares two PNG files by the colours of their pixels, however they are stored.
#pragma once

#include "base/buffer.h"

typedef struct image_diff {
    unsigned width, height; ///< The screenshot's size.
    unsigned wanted_width, wanted_height;
    size_t differing; ///< The number of pixels that differ, if the sizes are the same.
} image_diff;

/// If pixels differ, `difference`, unless it is NULL, gets a PNG with those in red on a grey copy
/// of the screen.
bool image_diff_compare(image_diff *diff, bytes screen, bytes wanted, buffer *difference,
                        error_info *err);
