// What each client holds down on one machine, so that it can be let go when that client leaves.
#pragma once

#include "server/engine/session_state.h"
#include "server/util/list.h"

// `held_keys` is a list, empty at first. A key is down while any client holds it. A press in the
// past starts a new branch; a release does nothing there.

void held_keys_set_key(list *held_keys, session_state *st, uint64_t client, unsigned key,
                       bool down);
void held_keys_set_character(list *held_keys, session_state *st, uint64_t client,
                             uint32_t character, bool down);
void held_keys_set_control(list *held_keys, session_state *st, uint64_t client, control_id control,
                           int32_t value);
void held_keys_release(list *held_keys, session_state *st, uint64_t client);

/// Forgets them all, and leaves the machine alone.
void held_keys_free(list *held_keys);
