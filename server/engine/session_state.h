// All that lasts of a session's machine: its timeline, its place on it, and its pace. Every change
// to the machine goes through here, so that the timeline knows of it. One thread at a time.
#pragma once

#include "server/engine/warning.h"
#include "server/history/playback.h"
#include "server/util/limits.h"
#include "server/util/random_id.h"

enum {
    SPEED_UNLIMITED = 0,
    SPEED_NORMAL = 100,
};

/// A zeroed state has no machine.
typedef struct session_state {
    timeline timeline;
    cursor cursor;
    bool paused;
    bool pause_at_end;  ///< Of a replay.
    bool keys_orphaned; ///< Whoever pressed the keys that are down is not here.
    unsigned speed_percent;
    session_warning warning;
    uint64_t exported_work[MACHINE_MAX_SLOTS]; ///< Each slot's `work_hash` at its last export.

    /// What the store has: the serial of a Recording, or none if that must be written anew...
    char serial[ID_LENGTH + 1];
    moment stored_start, stored_end; ///< ...and what it spans.
} session_state;

/// Starts a timeline at frame 0. It takes the machine over, whatever the outcome.
bool session_state_begin(session_state *st, machine *m, error_info *err);
void session_state_free(session_state *st);

static inline bool session_state_in_past(const session_state *st) {
    return timeline_is_ahead(&st->timeline, &st->cursor);
}

/// Releases all keys and buttons, at the end of the timeline.
void session_state_release_keys(session_state *st);

/// Drops the future, if there is one, and lets go of keys that no one here holds.
void session_state_branch(session_state *st);

/// Applies an action and records it. One that fails changes nothing.
bool session_state_act(session_state *st, action *a, error_info *err);

/// Records a change that no action describes. The machine's clock was at `cycle` before it.
void session_state_note_change(session_state *st, uint64_t cycle, uint32_t player);

/// Brings the timeline within its limits.
void session_state_prune(session_state *st, const limits *bounds);

/// To be called as frames end. Lays a checkpoint if the last is `seconds` old, and prunes.
void session_state_checkpoint(session_state *st, unsigned seconds, const limits *bounds);

/// Plays at most one frame towards a moment, after timeline_rewind. True once it is there.
bool session_state_play(session_state *st, moment goal, const limits *bounds);
