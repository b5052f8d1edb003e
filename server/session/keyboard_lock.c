// Who may change a machine. Leases, a teacher's taking over and a locked room are all this.
#include "server/classroom/room.h"

Mashzal__KeyboardMode lease_mode(const session *s) {
    bool locked = s->pupil && (s->room->locked || s->room->paused);
    return locked ? MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED : s->sharing.keyboard;
}

bool lease_allows(const client *c, const session *s, bool keys, error_info *err) {
    Mashzal__KeyboardMode mode = lease_mode(s);
    if (s->holder ? s->holder->client == c : mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_OPEN)
        return true;
    if (!(keys && s->holder) && client_governs(c, s))
        return true;
    return error_raise(err, ERROR_NO_KEYBOARD, "%s",
                       s->holder ? "someone else has the keyboard"
                       : mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE
                           ? "ask for the keyboard first"
                           : "the machine is locked");
}

void lease_give(session *s, seat *to) {
    s->holder = to;
    if (to) {
        list_remove(&to->in_askers);
        to->client->last_heard = uv_now(s->hall->loop);
    }
    error_info err;
    LIST_EACH (seat, st, &s->seats, in_session)
        if (client_role(st->client, s) >= ROLE_PLAYER && !lease_allows(st->client, s, true, &err))
            seat_let_go(st, false);
    session_changed(s);
}

void lease_ask(seat *st) {
    session *s = st->session;
    if (!s->holder) {
        lease_give(s, st);
    } else if (s->holder != st && !st->in_askers.owner) {
        list_append(&s->askers, &st->in_askers);
        session_changed(s);
    }
}

void lease_release(seat *st) {
    session *s = st->session;
    if (st->in_askers.owner)
        session_changed(s);
    list_remove(&st->in_askers);
    if (s->holder != st)
        return;
    seat_let_go(st, false);
    lease_give(s, LIST_ITEM(s->askers.first, seat, in_askers));
}

void lease_reset(session *s) {
    while (list_pop(&s->askers)) {
    }
    lease_give(s, s->holder && client_governs(s->holder->client, s) ? s->holder : NULL);
}

void lease_check(session *s) {
    uint64_t patience = (uint64_t)s->hall->limits->lease_seconds * 1000;
    if (s->holder && uv_now(s->hall->loop) - s->holder->client->last_heard >= patience)
        lease_release(s->holder);
}
