// What each client holds down on one machine, so that it can be let go when that client leaves.
#pragma once

#include "server/engine/session_state.h"

// `hands` is a list, empty at first. A key is down while any hand holds it. A press in the past
// starts a new branch; a release does nothing there.

void hands_key(list *hands, life *l, uint64_t client, unsigned key, bool down);
void hands_character(list *hands, life *l, uint64_t client, uint32_t character, bool down);
void hands_control(list *hands, life *l, uint64_t client, control_id control, int32_t value);
void hands_release(list *hands, life *l, uint64_t client);

/// Forgets them all, and leaves the machine alone.
void hands_free(list *hands);
