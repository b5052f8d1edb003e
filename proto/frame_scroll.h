// Finds rows that have moved up or down, for the encoder.
#pragma once

#include "base/picture.h"

typedef struct frame_scroll {
    unsigned from, to, count;
} frame_scroll;

/// A bit for each row of a picture, the top one of a band in bit 0.
typedef struct frame_rows {
    uint8_t bands[PICTURE_MAX_BANDS];
} frame_rows;

/// What one stream's searches have learnt. A zeroed one is ready.
typedef struct frame_scroller {
    int distance;  ///< The one that worked last, which is tried first.
    unsigned rest; ///< Frames to pass without a search, since one has found nothing.
} frame_scroller;

/// The copy of rows within `old` that mends the most rows of `now`; a count of 0 if none is worth
/// it. `changed` says which rows differ.
frame_scroll frame_find_scroll(frame_scroller *scroller, const picture *old, const picture *now,
                               const frame_rows *changed);
