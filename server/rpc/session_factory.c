#include "server/rpc/session_factory.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "server/rpc/service.h"
#include "server/session/access.h"
#include "server/session/describe.h"
#include "server/session/participant.h"
#include "server/session/persistence.h"
#include "server/session/records.h"
#include "server/session/token_records.h"
#include "server/util/log.h"

/// The name of the saved state's machine, and whether it is `paused`.
static const char *inspect(const saved_state *initial, bool *paused) {
    arena memory = {0};
    const Mashzal__Session *status =
        arena_unpack(&memory, &mashzal__session__descriptor, buffer_bytes(&initial->status));
    const board *type = machine_find_board(status->machine, &(error_info){0});
    *paused = status->paused;
    arena_free(&memory);
    return type ? type->info.name : "";
}

bool session_factory_take_machine(session_factory *p, machine *m, bool paused, error_info *err) {
    bool ok = m && saved_state_of_machine(m, paused, &p->initial, err);
    machine_free(m);
    return ok;
}

bool session_factory_reserve(session_factory *p, call *c, size_t count, const char *name,
                             bool numbered, error_info *err) {
    enum {
        NUMBER_BYTES = 8,
    };
    registry *reg = &call_service(c)->registry;
    if (call_service(c)->stopping)
        return error_raise(err, ERROR_CANCELLED, "the server is shutting down");
    bool paused;
    const char *machine_name = inspect(&p->initial, &paused);
    if (!registry_has_capacity(reg, count, err) ||
        (!paused && !registry_has_worker_time(reg, count, err)))
        return false;
    char stem[MEDIA_NAME_BYTES];
    utf8_copy(stem, sizeof stem - (numbered ? NUMBER_BYTES : 0), *name ? name : machine_name);
    p->sessions = must_allocate(count, sizeof *p->sessions);
    for (; p->count < count; p->count++) {
        char whole[sizeof stem + 24];
        snprintf(whole, sizeof whole, numbered ? "%s %zu" : "%s", stem, p->count + 1);
        new_session *next = &p->sessions[p->count];
        session *s = next->session = session_new(reg, NULL, whole, !p->transient);
        next->token = session_invite(s, ROLE_OWNER, "", next->secret);
        s->budget = p->transient ? budget_retain(c->budget) : NULL;
        s->maker = p->transient ? call_client(c)->id : 0;
        session_set_status(s, buffer_bytes(&p->initial.status));
        if (!p->hidden)
            CALL_HOOKS(call_service(c), session_made, s, p->anywhere);
        if (p->init)
            p->init(p, c, next);
        session_put(s, &c->batch);
        if (!p->transient)
            session_put_state(s, &p->initial, &c->batch);
        token_put(next->token, &c->batch);
    }
    return true;
}

bool session_factory_commit(session_factory *p, call *c) {
    error_info *err = &c->job.error;
    if (!err->code && p->transient && !call_client(c)->connection)
        error_set(err, ERROR_CANCELLED, "the connection has closed");
    for (size_t i = 0; i < p->count; i++) {
        session *s = p->sessions[i].session;
        if (err->code) {
            if (session_record_owner(s))
                session_delete(s);
            session_close(s, err->phrase);
            continue;
        }
        session_open(s);
        if (!s->remote)
            session_start(s, &p->initial);
        LOG_INFO("session opened", TEXT_FIELD("session", s->id), TEXT_FIELD("name", s->name));
        if (p->transient)
            participant_get(call_client(c), s)->transient = true;
    }
    return !err->code;
}

void session_factory_describe(const new_session *from, const call *c, arena *memory,
                              Mashzal__Created *to) {
    to->session =
        describe_session(memory, from->session, client_role(call_client(c), from->session));
    to->owner_token = (char *)from->secret;
}

void session_factory_reply(const session_factory *p, call *c) {
    arena memory = {0};
    Mashzal__Created created = MASHZAL__CREATED__INIT;
    session_factory_describe(p->sessions, c, &memory, &created);
    CALL_REPLY(c, CREATED, created, &created);
    arena_free(&memory);
}

void session_factory_free(session_factory *p) {
    saved_state_free(&p->initial);
    free(p->sessions);
}
