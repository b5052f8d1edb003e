// A stretch of a machine's history: checkpoints, and a journal of what was done to it in between. A
// machine is a pure function of the two, so any moment of it can be had again.
// A timeline belongs to one thread at a time. A copy is cheap, and independent.
#pragma once

#include "server/history/action.h"
#include "server/history/checkpoint.h"

/// A zeroed timeline is empty.
typedef struct timeline {
    const board *type;
    buffer checkpoints; ///< Of `checkpoint`, in order. The timeline starts at the first.
    buffer actions;     ///< The journal from the first checkpoint's offset on.
    moment end;
} timeline;

/// A machine at some moment of a timeline. It owns the machine.
typedef struct cursor {
    machine *machine;
    uint64_t frame, offset;
    bool redraw; ///< Set when the machine is replaced or reset. The owner clears it.
} cursor;

static inline moment cursor_moment(const cursor *c) {
    return (moment){c->frame, c->offset, c->machine->now};
}

static inline checkpoint *timeline_checkpoints(const timeline *t, size_t *count) {
    *count = t->checkpoints.size / sizeof(checkpoint);
    return (checkpoint *)t->checkpoints.data;
}

/// Whether another emulation revision reached a checkpoint, so that playing may not lead to it. A
/// cursor that comes to such a *sync point* goes on from it: see timeline_resync.
static inline bool timeline_is_sync_point(const timeline *t, const checkpoint *c) {
    return c->revision != t->type->revision && !c->jump;
}

moment timeline_start(const timeline *t);
/// What its checkpoints and journal take, without ROMs and media.
size_t timeline_bytes(const timeline *t);
bool timeline_copy(timeline *to, const timeline *from, error_info *err);
void timeline_free(timeline *t);

static inline bool timeline_is_ahead(const timeline *t, const cursor *c) {
    return moment_compare(cursor_moment(c), t->end) < 0;
}

/// The moment at which a frame begins, as a goal for playback. It lies before any real one.
static inline moment moment_of_frame(uint64_t frame) {
    return (moment){.frame = frame};
}

/// The latest checkpoint from which playing leads to `goal`; the first, if `goal` is before it.
const checkpoint *timeline_checkpoint_before(const timeline *t, moment goal);

// Recording.

/// Starts an empty timeline at the cursor.
bool timeline_begin(timeline *t, const cursor *c, error_info *err);

/// Moves the end along with a cursor that has run past it.
void timeline_extend(timeline *t, const cursor *c);

/// Drops all that lies after a moment.
void timeline_truncate(timeline *t, moment end);

/// Notes an action that has just been applied to a cursor which stood at the end.
void timeline_record(timeline *t, cursor *c, action *a);

/// Notes any other change, made when the clock of the cursor's machine was at `cycle`.
void timeline_record_jump(timeline *t, cursor *c, uint64_t cycle, uint32_t player);

/// Whether there is a checkpoint at just this moment.
bool timeline_has_checkpoint(const timeline *t, moment at);

/// Adds a checkpoint at the cursor, if there is none.
bool timeline_mark(timeline *t, const cursor *c, error_info *err);

/// Drops the checkpoints that playing makes again, and sync points that lack their media.
void timeline_drop_optional_checkpoints(timeline *t);

/// Makes the last checkpoint not after `start`, where a cursor has been, the first.
void timeline_forget_before(timeline *t, moment start);

/// Keeps `frames` before the cursor within `budget` bytes: first by thinning checkpoints out, which
/// only makes seeking slower, and last by forgetting the oldest part. Media that only the past
/// holds may take `media_budget` besides.
void timeline_prune(timeline *t, const cursor *c, uint64_t frames, size_t budget,
                    size_t media_budget);
