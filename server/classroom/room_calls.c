// Finding, following, ruling and closing rooms.
#include "server/classroom/room.h"
#include "server/rpc/call.h"

bool call_reply_room(call *c, error_info *err) {
    arena memory = {0};
    Mashzal__Room *seen = room_describe_for(&memory, c->session->room, c->client);
    bool ok = seen ? CALL_REPLY(c, ROOM, room, seen)
                   : error_raise(err, ERROR_FORBIDDEN, "only its teacher and pupils see a room");
    arena_free(&memory);
    return ok;
}

static bool list_rooms(call *c, error_info *err) {
    (void)err;
    const list *rooms = &c->server->registry.rooms;
    arena memory = {0};
    Mashzal__RoomList all = MASHZAL__ROOM_LIST__INIT;
    all.rooms = arena_allocate(&memory, rooms->count, sizeof(Mashzal__Room *));
    LIST_EACH (room, rm, rooms, in_registry)
        if (rm->teacher_session->open && client_manages(c->client, rm->teacher_session))
            all.rooms[all.n_rooms++] = room_describe(&memory, rm, NULL);
    bool ok = CALL_REPLY(c, ROOMS, rooms, &all);
    arena_free(&memory);
    return ok;
}

static bool get_room(call *c, error_info *err) {
    room *rm = c->session->room;
    if (!call_reply_room(c, err))
        return false;
    list_remove(&c->client->in_room);
    list_append(&rm->subscribers, &c->client->in_room);
    room_add_address(rm, c->client->connection->address);
    return true;
}

/// Stores and announces a change to the room's part of a session's record.
static void keep_change(call *c, session *s) {
    session_put(s, &c->batch);
    room_changed(s->room);
}

static bool check_pupil(const call *c, error_info *err) {
    return c->session->pupil || error_raise(err, ERROR_INVALID_ARGUMENT, "name a pupil's session");
}

static bool raise_hand(call *c, error_info *err) {
    if (!check_pupil(c, err))
        return false;
    c->session->pupil->hand_raised = c->request->raise_hand->raised;
    keep_change(c, c->session);
    return true;
}

static bool set_joining(call *c, error_info *err) {
    room *rm = c->session->room;
    rm->joining = c->request->set_joining->joining;
    if (c->request->set_joining->new_code)
        room_renew_code(rm);
    keep_change(c, rm->teacher_session);
    return call_reply_room(c, err);
}

static bool reset_pin(call *c, error_info *err) {
    if (!check_pupil(c, err))
        return false;
    session *s = c->session;
    pin_make(s->pupil->pin);
    s->pupil->wrong_pins = (throttle){0};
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
    room *rm = c->session->room;
    room_show(rm, c->request->show_to_class->stop ? NULL : c->session);
    keep_change(c, rm->teacher_session);
    return call_reply_room(c, err);
}

static void close_member(call *c, session *s) {
    call_delete_items(c, s);
    session_close(s, "the teacher closed the room");
}

/// The pupils' records go with the desk's. One who is still joining is turned away by that call.
static bool close_room(call *c, error_info *err) {
    (void)err;
    room *rm = c->session->room;
    session_put_deletion(rm->teacher_session, &c->batch);
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (p->session->open)
            close_member(c, p->session);
    close_member(c, rm->teacher_session);
    return true;
}

const call_stages list_rooms_call = {.before = list_rooms};
const call_stages get_room_call = {.before = get_room};
const call_stages raise_hand_call = {.before = raise_hand};
const call_stages set_joining_call = {.before = set_joining};
const call_stages reset_pin_call = {.before = reset_pin};
const call_stages show_to_class_call = {.before = show_to_class};
const call_stages close_room_call = {.before = close_room};
