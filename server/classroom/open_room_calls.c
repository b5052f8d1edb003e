#include "server/classroom/open_room_calls.h"

#include "server/classroom/classroom.h"
#include "server/classroom/room.h"
#include "server/classroom/room_calls.h"
#include "server/rpc/creation.h"
#include "server/rpc/session_factory.h"
#include "server/session/access.h"

static bool check_room(call *c, error_info *err) {
    const Mashzal__CreateSession *create = c->request->open_room->machine;
    if (!create || create->transient || create->replay)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "a room needs a machine or a snapshot, and cannot be transient");
    return creation_check(c, create, err);
}

static void make_room(session_factory *p, call *c, new_session *made) {
    (void)p;
    room *rm = room_new(made->session, client_server_token(call_client(c))->id);
    room_add_address(rm, call_client(c)->connection->address);
}

static bool reserve_room(call *c, error_info *err) {
    session_factory *p = &((creation *)c->scratch)->factory;
    const token *server_token = client_server_token(call_client(c));
    if (!server_token || server_token->role < ROLE_TEACHER)
        return error_raise(err, ERROR_CANCELLED, "the teacher has gone");
    size_t count = 0;
    LIST_EACH (room, rm, &classroom_of(call_client(c)->registry)->rooms, in_classroom)
        count += strcmp(rm->teacher, server_token->id) == 0;
    if (server_token->role == ROLE_TEACHER && count >= c->limits->teacher_rooms)
        return error_raise(err, ERROR_AT_CAPACITY, "a teacher may have %u rooms; close one",
                           c->limits->teacher_rooms);
    p->init = make_room;
    if (!creation_reserve(c, err))
        return false;
    room_put_start(room_of(p->sessions->session), &p->initial, &c->batch);
    return true;
}

static void end_room(call *c) {
    session_factory *p = &((creation *)c->scratch)->factory;
    if (session_factory_commit(p, c)) {
        call_set_session(c, p->sessions->session);
        call_reply_room(c, &c->job.error);
    }
    session_factory_free(p);
}

const rpc_method open_room_methods[] = {
    RPC(OPEN_ROOM, ROLE_TEACHER, SCOPE_SERVER, RULE_NONE, ROUTE_ANY_NODE, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = check_room, .background = creation_make_machine,
        .after = reserve_room, .finally = end_room, .scratch_bytes = sizeof(creation)),
    RPC_END,
};
