// All that lasts of a session's machine: its timeline, its place on it, and its pace. Every change
// to the machine goes through here, so that the timeline knows of it. One thread at a time.
#pragma once

#include "server/history/timeline.h"
#include "server/util/limits.h"
#include "server/auth/token.h"
#include "server/store/store.h"

enum {
    SPEED_UNLIMITED = 0,
    SPEED_NORMAL = 100,
};

/// A zeroed life has no machine.
typedef struct life {
    timeline timeline;
    cursor cursor;
    bool paused;
    bool pause_at_end;  ///< Of a replay.
    bool keys_orphaned; ///< Whoever pressed the keys that are down is not here.
    unsigned speed_percent;

    /// What the store has: the serial of a Recording, or none if that must be written anew...
    char serial[ID_LENGTH + 1];
    moment stored_start, stored_end; ///< ...and what it spans.
} life;

/// Starts a life at frame 0. It takes the machine over, whatever the outcome.
bool life_begin(life *l, machine *m, error_info *err);
void life_free(life *l);

static inline bool life_in_past(const life *l) {
    return timeline_is_ahead(&l->timeline, &l->cursor);
}

/// Releases all keys and buttons, at the end of the timeline.
void life_let_go(life *l);

/// Drops the future, if there is one, and lets go of keys that no one here holds.
void life_branch(life *l);

/// Applies an action and records it. One that fails changes nothing.
bool life_act(life *l, action *a, error_info *err);

/// Records a change that no action describes. The machine's clock was at `cycle` before it.
void life_note_change(life *l, uint64_t cycle, uint32_t player);

/// Brings the timeline within its limits.
void life_prune(life *l, const limits *bounds);

/// To be called as frames end. Lays a checkpoint if the last is `seconds` old, and prunes.
void life_keep_up(life *l, unsigned seconds, const limits *bounds);

/// Plays at most one frame towards a moment, after timeline_rewind. True once it is there.
bool life_play(life *l, moment goal, const limits *bounds);

// life_store.c

/// A life as the store holds it. The records have no keys yet.
typedef struct saved_life {
    char serial[ID_LENGTH + 1];
    record recording; ///< Empty if the store has it already.
    record progress;
    buffer status; ///< A packed Session with the machine's side filled in.
} saved_life;

/// Appends a packed Session with the machine's side filled in.
void life_status(const life *l, const char *stop_reason, buffer *out);

/// Saves what the store lacks. With `whole` that is all of the timeline, and else just enough to
/// go on from the present.
bool life_save(life *l, bool whole, saved_life *out, error_info *err);

/// Saves the present alone, as the start of a new life, and leaves `l` as it is.
bool life_save_seed(const life *l, bool paused, saved_life *out, error_info *err);

/// Brings a life back. Without `progress`, it is at the recording's end. Free it whatever the
/// outcome.
bool life_load(life *l, const record *recording, const record *progress, error_info *err);

void saved_life_free(saved_life *s);
