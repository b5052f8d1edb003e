#include "server/classroom/room_calls.h"

#include "server/classroom/classroom.h"
#include "server/classroom/join_codes.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/rpc/library_access.h"
#include "server/session/access.h"
#include "server/session/records.h"
#include "server/session/token_records.h"

bool call_reply_room(call *c, error_info *err) {
    arena memory = {0};
    Mashzal__Room *seen = room_describe_for(&memory, room_of(call_session(c)), call_client(c));
    bool ok = seen ? CALL_REPLY(c, ROOM, room, seen)
                   : error_raise(err, ERROR_FORBIDDEN, "only its teacher and pupils see a room");
    arena_free(&memory);
    return ok;
}

static bool list_rooms(call *c, error_info *err) {
    (void)err;
    const list *rooms = &classroom_of(call_client(c)->registry)->rooms;
    arena memory = {0};
    Mashzal__RoomList all = MASHZAL__ROOM_LIST__INIT;
    all.rooms = arena_allocate(&memory, rooms->count, sizeof(Mashzal__Room *));
    LIST_EACH (room, rm, rooms, in_classroom)
        if (rm->teacher_session->open && client_manages(call_client(c), rm->teacher_session))
            all.rooms[all.n_rooms++] = room_describe(&memory, rm, NULL);
    bool ok = CALL_REPLY(c, ROOMS, rooms, &all);
    arena_free(&memory);
    return ok;
}

static bool get_room(call *c, error_info *err) {
    room *rm = room_of(call_session(c));
    if (!call_reply_room(c, err))
        return false;
    room_subscribe(rm, call_client(c));
    room_add_address(rm, call_client(c)->connection->address);
    return true;
}

/// Stores and announces a change to the room's part of a session's record.
static void keep_change(call *c, session *s) {
    session_put(s, &c->batch);
    room_changed(room_of(s));
}

static bool check_pupil(const call *c, error_info *err) {
    return pupil_of(call_session(c)) ||
           error_raise(err, ERROR_INVALID_ARGUMENT, "name a pupil's session");
}

static bool raise_hand(call *c, error_info *err) {
    if (!check_pupil(c, err))
        return false;
    pupil_of(call_session(c))->hand_raised = c->request->raise_hand->raised;
    keep_change(c, call_session(c));
    return true;
}

static bool set_joining(call *c, error_info *err) {
    room *rm = room_of(call_session(c));
    rm->joining = c->request->set_joining->joining;
    if (c->request->set_joining->new_code)
        room_renew_code(rm);
    keep_change(c, rm->teacher_session);
    return call_reply_room(c, err);
}

static bool reset_pin(call *c, error_info *err) {
    if (!check_pupil(c, err))
        return false;
    session *s = call_session(c);
    pin_make(pupil_of(s)->pin);
    pupil_of(s)->wrong_pins = (throttle){0};
    LIST_EACH (token, t, &s->tokens, in_session) {
        if (t->role == ROLE_OWNER) {
            token_put_deletion(t, &c->batch);
            registry_revoke(s->registry, t, "the teacher has changed the PIN");
        }
    }
    keep_change(c, s);
    return call_reply_room(c, err);
}

static bool show_to_class(call *c, error_info *err) {
    room *rm = room_of(call_session(c));
    room_show(rm, c->request->show_to_class->stop ? NULL : call_session(c));
    keep_change(c, rm->teacher_session);
    return call_reply_room(c, err);
}

static void close_member(call *c, session *s) {
    call_delete_items(c, s);
    session_close(s, "the teacher closed the room");
}

/// The pupils' records go with the teacher's. One who is still joining is turned away by that call.
static bool close_room(call *c, error_info *err) {
    (void)err;
    room *rm = room_of(call_session(c));
    session_put_deletion(rm->teacher_session, &c->batch);
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (p->session->open)
            close_member(c, p->session);
    close_member(c, rm->teacher_session);
    return true;
}

const rpc_method room_methods[] = {
    RPC(LIST_ROOMS, ROLE_TEACHER, SCOPE_SERVER, RULE_NONE, ROUTE_LOCAL, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = list_rooms),
    RPC(GET_ROOM, ROLE_OWNER, SCOPE_ROOM, RULE_NONE, ROUTE_BOTH, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = get_room),
    RPC(RAISE_HAND, ROLE_OWNER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = raise_hand),
    RPC(SET_JOINING, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = set_joining),
    RPC(RESET_PIN, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = reset_pin),
    RPC(SHOW_TO_CLASS, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = show_to_class),
    RPC(CLOSE_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = close_room),
    RPC_END,
};
