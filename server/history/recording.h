// A timeline as the Recording message that replays and the store hold.
#pragma once

#include "server/history/timeline.h"
#include "server/util/arena.h"

Mashzal__Stored__Moment *recording_pack_moment(arena *a, moment at);
moment recording_unpack_moment(const Mashzal__Stored__Moment *at);

/// The message borrows from the timeline. The blobs that it names are added to `blobs`. With
/// `bare`, checkpoints that playing can make again are left out.
Mashzal__Stored__Recording *recording_pack(arena *a, const timeline *t, bool bare, blob_set *blobs);

/// Checks all but the machines' states, which are checked when they are restored. Free the timeline
/// whatever the outcome.
bool recording_unpack(timeline *t, const Mashzal__Stored__Recording *recording,
                      const blob_set *blobs, error_info *err);

/// Appends actions, and moves the end.
bool recording_continue(timeline *t, bytes actions, moment end, error_info *err);
