// Finding, making, watching and closing sessions.
#include "server/rpc/call.h"
#include "server/session/describe.h"

bool call_describe_machines(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    bool ok = CALL_REPLY(c, MACHINES, machines, describe_machines(&memory, c->roms));
    arena_free(&memory);
    return ok;
}

bool call_list_sessions(call *c, error_info *err) {
    (void)err;
    hall *h = c->client->hall;
    list_remove(&c->client->in_followers);
    if (c->request->list_sessions->follow)
        list_append(&h->followers, &c->client->in_followers);
    arena memory = {0};
    Mashzal__SessionList all = MASHZAL__SESSION_LIST__INIT;
    all.sessions = arena_allocate(&memory, h->sessions.count, sizeof(Mashzal__Session *));
    LIST_EACH (session, s, &h->sessions, in_hall) {
        role held = client_role(c->client, s);
        if (held)
            all.sessions[all.n_sessions++] = describe_session(&memory, s, held);
    }
    bool ok = CALL_REPLY(c, SESSIONS, sessions, &all);
    arena_free(&memory);
    return ok;
}

bool call_get_session(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    role held = client_role(c->client, c->session);
    bool ok = CALL_REPLY(c, SESSION, session, describe_session(&memory, c->session, held));
    arena_free(&memory);
    return ok;
}

void call_end_with_session(call *c) {
    if (!c->job.error.code)
        call_get_session(c, &c->job.error);
}

bool call_begin_create(call *c, error_info *err) {
    const char *name = c->request->create_session->name;
    if (call_check_name(c, name, err))
        c->session = session_new(c->client->hall, name, err);
    if (c->session)
        seat_take(c->client, c->session)->transient = c->request->create_session->transient;
    return c->session != NULL;
}

void call_end_create(call *c) {
    session *s = c->session;
    if (!c->job.error.code && !s->in_hall.owner)
        error_set(&c->job.error, ERROR_CANCELLED, "the server is shutting down");
    if (c->job.error.code) {
        session_close(s, c->job.error.message);
        return;
    }
    session_open(s);
    char secret[SECRET_LENGTH + 1];
    session_invite(s, ROLE_OWNER, "", secret);
    arena memory = {0};
    Mashzal__Created created = MASHZAL__CREATED__INIT;
    created.session = describe_session(&memory, s, client_role(c->client, s));
    created.owner_token = secret;
    CALL_REPLY(c, CREATED, created, &created);
    arena_free(&memory);
}

bool call_attach(call *c, error_info *err) {
    seat_attach(seat_take(c->client, c->session));
    return call_get_session(c, err);
}

bool call_detach(call *c, error_info *err) {
    (void)err;
    seat *st = seat_find(c->client, c->session);
    if (st) {
        seat_detach(st);
        seat_let_go(st, true);
    }
    return true;
}

bool call_close_session(call *c, error_info *err) {
    (void)err;
    session_close(c->session, "its owner closed it");
    return true;
}
