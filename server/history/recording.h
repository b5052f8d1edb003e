// A timeline as the Recording message that replays and the store hold.
#pragma once

#include "server/history/timeline.h"
#include "server/util/arena.h"

Mashzal__Stored__Moment *recording_pack_moment(arena *a, moment at);
moment recording_unpack_moment(const Mashzal__Stored__Moment *at);

/// A revision as it is stored. The first release wrote none.
static inline uint32_t recording_revision(uint32_t stored) {
    return GREATER(stored, 1);
}

/// The message borrows from the timeline. The blobs that it names are added to `blobs`. A
/// checkpoint that playing can make again is left out if it lies less than `spacing` frames after
/// the one before, and is not the last.
Mashzal__Stored__Recording *recording_pack(arena *a, const timeline *t, uint64_t spacing,
                                           blob_set *blobs);

/// Checks all but the machines' states, which are checked when they are restored. Free the timeline
/// whatever the outcome.
bool recording_unpack(timeline *t, const Mashzal__Stored__Recording *recording,
                      const blob_set *blobs, error_info *err);

/// Appends actions, and moves the end.
bool recording_continue(timeline *t, bytes actions, moment end, error_info *err);
