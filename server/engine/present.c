#include "server/engine/present.h"

void present_mark(session_state *st) {
    if (!session_state_in_past(st))
        timeline_mark(&st->timeline, &st->cursor, &(error_info){0});
}

static bool play_to_end(const timeline *t, cursor *c, error_info *err) {
    if (!timeline_rewind(t, c, t->end, err))
        return false;
    while (!timeline_play(t, c, t->end)) {
    }
    return true;
}

machine *present_open(const timeline *t, error_info *err) {
    cursor c = {0};
    return play_to_end(t, &c, err) ? c.machine : NULL;
}

bool present_return(session_state *st, error_info *err) {
    if (!play_to_end(&st->timeline, &st->cursor, err))
        return false;
    timeline_extend(&st->timeline, &st->cursor);
    st->pause_at_end = false;
    st->keys_orphaned = true;
    return true;
}
