// Moving a cursor along a timeline. The journal may come from a file, and hold anything.
#pragma once

#include "server/history/timeline.h"

/// The action at an offset, for the caller to free, and the offset after it. NULL at the end, and
/// for one that cannot be read.
action *timeline_read_action(const timeline *t, uint64_t offset, uint64_t *next);

/// Gives the cursor a machine from that checkpoint, unless it is nearer to `goal` already.
bool timeline_rewind(const timeline *t, cursor *c, moment goal, error_info *err);

/// Plays at most one frame towards `goal`. True when the cursor is there, or at the end.
bool timeline_play(const timeline *t, cursor *c, moment goal);

/// For one who runs the machine: does what was recorded for this moment, and returns the cycle, no
/// later than `until`, at which to come back. The runner counts the frames that end.
uint64_t timeline_catch_up(const timeline *t, cursor *c, uint64_t until);

/// For the same one, after each run. If the cursor has reached a sync point since it was at
/// `before`, ahead of timeline_catch_up, it is put into the state that was recorded there.
void timeline_resync(const timeline *t, cursor *c, moment before);
