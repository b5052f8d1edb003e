#include "server/rpc/session_calls.h"

#include "server/rpc/library_access.h"
#include "server/rpc/machine_list.h"
#include "server/session/access.h"
#include "server/session/describe.h"
#include "server/session/participant.h"
#include "server/session/records.h"
#include "server/session/thumbnail.h"

static bool list_machines(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    bool ok = CALL_REPLY(c, MACHINES, machines, describe_machines(&memory, c->roms));
    arena_free(&memory);
    return ok;
}

static bool list_sessions(call *c, error_info *err) {
    (void)err;
    registry *reg = call_client(c)->registry;
    list_remove(&call_client(c)->in_subscribers);
    if (c->request->list_sessions->follow)
        list_append(&reg->subscribers, &call_client(c)->in_subscribers);
    arena memory = {0};
    Mashzal__SessionList all = MASHZAL__SESSION_LIST__INIT;
    all.sessions = arena_allocate(&memory, reg->sessions.count, sizeof(Mashzal__Session *));
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        role held = client_role(call_client(c), s);
        if (held)
            all.sessions[all.n_sessions++] = describe_session(&memory, s, held);
    }
    bool ok = CALL_REPLY(c, SESSIONS, sessions, &all);
    arena_free(&memory);
    return ok;
}

bool call_reply_session(call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    arena memory = {0};
    role held = client_role(call_client(c), call_session(c));
    bool ok = CALL_REPLY(c, SESSION, session, describe_session(&memory, call_session(c), held));
    arena_free(&memory);
    return ok;
}

static bool attach(call *c, error_info *err) {
    participant *part = participant_get(call_client(c), call_session(c));
    if (c->request->attach->glance)
        thumbnail_subscribe(part);
    else
        participant_attach(part);
    return call_reply_session(c, err);
}

static bool detach(call *c, error_info *err) {
    (void)err;
    participant *part = participant_find(call_client(c), call_session(c));
    if (part) {
        participant_detach(part);
        participant_release_input(part, true);
    }
    return true;
}

static bool close_session(call *c, error_info *err) {
    session *s = call_session(c);
    (void)err;
    if (session_has_parent(s))
        call_delete_items(c, s);
    session_put_deletion(s, &c->batch);
    session_close(s, session_has_parent(s) ? "the teacher removed it from the room"
                                           : "its owner closed it");
    return true;
}

const rpc_method session_methods[] = {
    RPC(DESCRIBE_MACHINES, ROLE_SPECTATOR, SCOPE_SERVER, RULE_NONE, ROUTE_LOCAL, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .before = list_machines),
    RPC(LIST_SESSIONS, ROLE_SPECTATOR, SCOPE_SERVER, RULE_NONE, ROUTE_LOCAL, READS_LATEST,
        COST_LIGHT, KEEPS_FUTURE, .before = list_sessions),
    RPC(GET_SESSION, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .before = call_reply_session),
    RPC(ATTACH, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_BOTH, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = attach),
    RPC(DETACH, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_BOTH, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = detach),
    RPC(CLOSE_SESSION, ROLE_OWNER, SCOPE_SESSION, RULE_MANAGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .before = close_session),
    RPC_END,
};
