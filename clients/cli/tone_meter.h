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
    double nearest; ///< The tone heard so far that is closest to `wanted`, or 0.

    bool started, rising;
    uint32_t stretch_start, last_rise; ///< In microseconds, on the stream's clock.
    uint32_t periods, shortest, longest;
    double last_pitch; ///< The previous stretch's pitch, or 0 if it was not steady.
} tone_meter;

/// Takes a tick's sound. False if it is malformed.
bool tone_meter_add(tone_meter *m, bytes sound);
