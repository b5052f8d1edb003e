#include "server/classroom/room_events.h"

#include <stdlib.h>

#include "server/classroom/classroom.h"
#include "server/classroom/join_codes.h"
#include "server/session/access.h"
#include "server/session/describe.h"
#include "server/session/session.h"

/// The classroom's attachment to a client.
typedef struct subscription {
    client *client;
    list_node in_room;
} subscription;

void room_subscribe(room *rm, client *c) {
    room_unsubscribe(c);
    subscription *made = must_allocate(1, sizeof *made);
    made->client = c;
    list_append(&rm->subscribers, &made->in_room);
    c->attachments.slots[classroom_slot(c->registry)] = made;
}

void room_unsubscribe(client *c) {
    void **slot = &c->attachments.slots[classroom_slot(c->registry)];
    subscription *old = *slot;
    if (old)
        list_remove(&old->in_room);
    free(old);
    *slot = NULL;
}

bool pupil_is_present(const pupil *p) {
    LIST_EACH (token, t, &p->session->tokens, in_session)
        if (t->role == ROLE_OWNER && t->grants.count)
            return true;
    return p->session->remote && p->present_elsewhere;
}

static Mashzal__Pupil *describe_pupil(arena *a, const pupil *p) {
    Mashzal__Pupil *to = arena_message(a, &mashzal__pupil__descriptor);
    to->session = p->session->id;
    to->name = p->session->name;
    to->pin = (char *)p->pin;
    to->present = pupil_is_present(p);
    to->hand_raised = p->hand_raised;
    return to;
}

Mashzal__Room *room_describe(arena *a, const room *rm, const pupil *only) {
    Mashzal__Room *to = arena_message(a, &mashzal__room__descriptor);
    to->id = rm->teacher_session->id;
    to->name = rm->teacher_session->name;
    to->machine = describe_session(a, rm->teacher_session, ROLE_NONE)->machine;
    to->created_unix_seconds = rm->teacher_session->created;
    to->joining = rm->joining;
    to->paused = rm->paused;
    to->locked = rm->locked;
    to->shown = rm->shown ? rm->shown->id : NULL;
    to->code = arena_allocate(a, CODE_SHOWN_BYTES, 1);
    join_code_show(rm->code, to->code);
    to->pupils = arena_allocate(a, rm->pupils.count, sizeof(Mashzal__Pupil *));
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (p->session->open && (!only || p == only))
            to->pupils[to->n_pupils++] = describe_pupil(a, p);
    return to;
}

Mashzal__Room *room_describe_for(arena *a, const room *rm, const client *c) {
    if (client_manages(c, rm->teacher_session))
        return room_describe(a, rm, NULL);
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (client_role(c, p->session) >= ROLE_OWNER)
            return room_describe(a, rm, p);
    return NULL;
}

void room_changed(room *rm) {
    rm->changed = true;
    session_changed(rm->teacher_session);
}

void room_announce(room *rm) {
    if (!rm->changed)
        return;
    rm->changed = false;
    LIST_EACH (subscription, each, &rm->subscribers, in_room) {
        const client *c = each->client;
        arena memory = {0};
        Mashzal__Event event = MASHZAL__EVENT__INIT;
        event.what_case = MASHZAL__EVENT__WHAT_ROOM;
        event.room = room_describe_for(&memory, rm, c);
        if (event.room)
            connection_send_once(c->connection, message_of_event(&event));
        arena_free(&memory);
    }
}
