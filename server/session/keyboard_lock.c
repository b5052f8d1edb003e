#include "server/session/keyboard_lock.h"

#include "server/session/access.h"
#include "server/session/session.h"

Mashzal__KeyboardMode keyboard_lock_mode(const session *s) {
    EACH_HOOK (i, s->registry, locks_keyboard)
        if (s->registry->hooks[i]->locks_keyboard(s))
            return MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED;
    return s->sharing.keyboard;
}

bool keyboard_lock_allows(const client *c, const session *s, bool keys, error_info *err) {
    Mashzal__KeyboardMode mode = keyboard_lock_mode(s);
    if (s->holder ? s->holder->client == c : mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_OPEN)
        return true;
    if (!(keys && s->holder) && client_manages(c, s))
        return true;
    return error_raise(err, ERROR_NO_KEYBOARD, "%s",
                       s->holder ? "someone else has the keyboard"
                       : mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE
                           ? "ask for the keyboard first"
                           : "the machine is locked");
}

void keyboard_lock_give(session *s, participant *to) {
    s->holder = to;
    if (to) {
        list_remove(&to->in_keyboard_queue);
        to->client->last_heard = uv_now(s->registry->loop);
    }
    error_info err;
    LIST_EACH (participant, part, &s->participants, in_session)
        if (client_role(part->client, s) >= ROLE_PLAYER &&
            !keyboard_lock_allows(part->client, s, true, &err))
            participant_release_input(part, false);
    session_changed(s);
}

void keyboard_lock_ask(participant *part) {
    session *s = part->session;
    if (!s->holder) {
        keyboard_lock_give(s, part);
    } else if (s->holder != part && !part->in_keyboard_queue.owner) {
        list_append(&s->keyboard_queue, &part->in_keyboard_queue);
        session_changed(s);
    }
}

void keyboard_lock_release(participant *part) {
    session *s = part->session;
    if (part->in_keyboard_queue.owner)
        session_changed(s);
    list_remove(&part->in_keyboard_queue);
    if (s->holder != part)
        return;
    participant_release_input(part, false);
    keyboard_lock_give(s, LIST_ITEM(s->keyboard_queue.first, participant, in_keyboard_queue));
}

void keyboard_lock_hand_over(participant *part, client *successor) {
    session *s = part->session;
    if (s->holder == part) {
        keyboard_lock_give(s, participant_get(successor, s));
    } else if (part->in_keyboard_queue.owner) {
        participant *heir = participant_get(successor, s);
        if (heir != s->holder && !heir->in_keyboard_queue.owner)
            list_replace(&part->in_keyboard_queue, &heir->in_keyboard_queue);
        session_changed(s);
    }
}

void keyboard_lock_reset(session *s) {
    while (list_pop(&s->keyboard_queue)) {
    }
    keyboard_lock_give(s, s->holder && client_manages(s->holder->client, s) ? s->holder : NULL);
}

void keyboard_lock_expire(session *s) {
    uint64_t timeout = (uint64_t)s->registry->limits->keyboard_seconds * 1000;
    if (s->holder && uv_now(s->registry->loop) - s->holder->client->last_heard >= timeout)
        keyboard_lock_release(s->holder);
}
