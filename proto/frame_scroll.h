// Finds rows that have moved up or down, for the encoder.
#pragma once

#include "base/picture.h"

typedef struct frame_scroll {
    unsigned from, to, count;
} frame_scroll;

/// The copy of rows within `old` that mends the most rows of `now`; a count of 0 if none is worth
/// it. `changed` says which rows differ. `hint` is a distance to try first, and receives the one
/// found.
frame_scroll frame_find_scroll(const picture *old, const picture *now, const bool *changed,
                               int *hint);
