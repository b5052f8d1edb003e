// A session's state to and from the store's records. A Recording is written now and then; the small
// Progress that continues it is written every second.
#pragma once

#include "server/engine/session_state.h"
#include "server/store/store.h"

/// A session's state as the store holds it. The records have no keys yet.
typedef struct saved_state {
    char serial[ID_LENGTH + 1];
    record recording; ///< Empty if the store has it already.
    record spare;     ///< With `recording`: a copy of it from its last checkpoint on.
    record progress;
    buffer status; ///< A packed Session with the machine's side filled in.
} saved_state;

/// Appends a packed Session with the machine's side filled in.
void session_state_describe(const session_state *st, const char *stop_reason, buffer *out);

/// Saves what the store lacks. With `whole` that is all of the timeline, and else just enough to
/// go on from the present.
bool saved_state_take(session_state *st, bool whole, saved_state *out, error_info *err);

/// Saves a machine as the start of a new session, and leaves it as it is.
bool saved_state_of_machine(machine *m, bool paused, saved_state *out, error_info *err);

/// Brings a state back. Without `progress`, it is at the recording's end. If that state
/// cannot be had for certain, it sets the warning. Free it whatever the outcome.
bool saved_state_restore(session_state *st, const record *recording, const record *progress,
                         error_info *err);

void saved_state_free(saved_state *s);
