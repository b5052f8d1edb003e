// Measures the pitch of a session's sound.
//
// The time from one rise of the level to the next is a period. Whole periods are averaged over
// stretches as long as a frame, which evens out the cycles that a video chip steals. A tone is two
// stretches in a row that agree.
#pragma once

#include "base/bytes.h"

/// Set `wanted` in a zeroed one.
typedef struct tone_meter {
    double wanted;  ///< In hertz.
    double nearest; ///< Of the tones so far; 0 if there was none.

    bool started, rising;
    uint32_t stretch_start, last_rise; ///< In microseconds, on the stream's clock.
    uint32_t periods, shortest, longest;
    double last_pitch; ///< Of the stretch before, or 0 if that was not steady.
} tone_meter;

/// Takes a tick's sound. False if it is malformed.
bool tone_meter_add(tone_meter *m, bytes sound);
