// The present of a session that may have been rewound: the end of its timeline. Whatever is done to
// a session from outside is done to that. One thread at a time.
#pragma once

#include "server/engine/session_state.h"

/// To be called before the cursor leaves the end, so that the functions below have nothing to play.
void present_mark(session_state *st);

/// A new machine in the state at the timeline's end, or NULL.
machine *present_open(const timeline *t, error_info *err);

/// Moves the cursor to the end.
bool present_return(session_state *st, error_info *err);
