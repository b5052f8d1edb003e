// Compares two PNG files by the colours of their pixels, however they are stored.
#pragma once

#include "base/buffer.h"

typedef struct likeness {
    unsigned width, height; ///< Of the screen.
    unsigned wanted_width, wanted_height;
    size_t differing; ///< Pixels, if the sizes are the same.
} likeness;

/// If pixels differ, `difference`, unless it is NULL, gets a PNG with those in red on a grey copy
/// of the screen.
bool likeness_measure(likeness *l, bytes screen, bytes wanted, buffer *difference, error_info *err);
