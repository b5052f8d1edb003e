// Finding, watching and closing sessions.
#include "server/rpc/call.h"
#include "server/session/describe.h"

static bool list_machines(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    bool ok = CALL_REPLY(c, MACHINES, machines, describe_machines(&memory, c->roms));
    arena_free(&memory);
    return ok;
}

static bool list_sessions(call *c, error_info *err) {
    (void)err;
    registry *reg = c->client->registry;
    list_remove(&c->client->in_subscribers);
    if (c->request->list_sessions->follow)
        list_append(&reg->subscribers, &c->client->in_subscribers);
    arena memory = {0};
    Mashzal__SessionList all = MASHZAL__SESSION_LIST__INIT;
    all.sessions = arena_allocate(&memory, reg->sessions.count, sizeof(Mashzal__Session *));
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        role held = client_role(c->client, s);
        if (held)
            all.sessions[all.n_sessions++] = describe_session(&memory, s, held);
    }
    bool ok = CALL_REPLY(c, SESSIONS, sessions, &all);
    arena_free(&memory);
    return ok;
}

bool call_check_open(call *c, error_info *err) {
    return c->session || error_raise(err, ERROR_CANCELLED, "the session was closed");
}

bool call_reply_session(call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    arena memory = {0};
    role held = client_role(c->client, c->session);
    bool ok = CALL_REPLY(c, SESSION, session, describe_session(&memory, c->session, held));
    arena_free(&memory);
    return ok;
}

static bool attach(call *c, error_info *err) {
    participant *part = participant_get(c->client, c->session);
    if (c->request->attach->glance)
        thumbnail_subscribe(part);
    else
        participant_attach(part);
    return call_reply_session(c, err);
}

static bool detach(call *c, error_info *err) {
    (void)err;
    participant *part = participant_find(c->client, c->session);
    if (part) {
        participant_detach(part);
        participant_release_input(part, true);
    }
    return true;
}

static bool close_session(call *c, error_info *err) {
    session *s = c->session;
    if (s->room && !s->pupil)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "the teacher's machine closes with its room; close that");
    if (s->pupil)
        call_delete_items(c, s);
    session_put_deletion(s, &c->batch);
    session_close(s, s->pupil ? "the teacher removed it from the room" : "its owner closed it");
    return true;
}

const call_stages describe_machines_call = {.before = list_machines};
const call_stages list_sessions_call = {.before = list_sessions};
const call_stages get_session_call = {.before = call_reply_session};
const call_stages attach_call = {.before = attach};
const call_stages detach_call = {.before = detach};
const call_stages close_session_call = {.before = close_session};
