#include "server/rpc/session_factory.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "server/cluster/cluster.h"
#include "server/util/log.h"
#include "server/session/describe.h"

/// The name of the seed's machine, and whether it is `paused`.
static const char *inspect(const saved_life *seed, bool *paused) {
    arena memory = {0};
    const Mashzal__Session *status =
        arena_unpack(&memory, &mashzal__session__descriptor, buffer_bytes(&seed->status));
    const board *type = machine_find_board(status->machine, &(error_info){0});
    *paused = status->paused;
    arena_free(&memory);
    return type ? type->info.name : "";
}

bool planting_take(planting *p, machine *m, bool paused, error_info *err) {
    bool ok = m && life_save_seed(&(life){.cursor = {.machine = m}}, paused, &p->seed, err);
    machine_free(m);
    return ok;
}

bool planting_sow(planting *p, call *c, size_t count, const char *name, bool numbered,
                  error_info *err) {
    enum {
        NUMBER_BYTES = 8,
    };
    hall *h = &c->server->hall;
    if (c->server->stopping)
        return error_raise(err, ERROR_CANCELLED, "the server is shutting down");
    bool paused;
    const char *machine_name = inspect(&p->seed, &paused);
    if (!hall_has_room(h, count, err) || (!paused && !hall_has_time(h, count, err)))
        return false;
    char stem[MEDIA_NAME_BYTES];
    utf8_copy(stem, sizeof stem - (numbered ? NUMBER_BYTES : 0), *name ? name : machine_name);
    p->seedlings = must_allocate(count, sizeof *p->seedlings);
    for (; p->count < count; p->count++) {
        char whole[sizeof stem + 24];
        snprintf(whole, sizeof whole, numbered ? "%s %zu" : "%s", stem, p->count + 1);
        seedling *next = &p->seedlings[p->count];
        session *s = next->session = session_new(h, NULL, whole, !p->transient);
        next->token = session_invite(s, ROLE_OWNER, "", next->secret);
        s->maker = p->transient ? c->client->id : 0;
        session_set_status(s, buffer_bytes(&p->seed.status));
        if (h->cluster && !p->hidden)
            cluster_enter(s, p->anywhere);
        if (p->dress)
            p->dress(p, c, next);
        session_put(s, &c->batch);
        if (!p->transient)
            session_put_life(s, &p->seed, &c->batch);
        token_put(next->token, &c->batch);
    }
    return true;
}

bool planting_settle(planting *p, call *c) {
    error_info *err = &c->job.error;
    if (!err->code && p->transient && !c->client->connection)
        error_set(err, ERROR_CANCELLED, "the connection has closed");
    for (size_t i = 0; i < p->count; i++) {
        session *s = p->seedlings[i].session;
        if (err->code) {
            if (s->owner)
                session_delete(s);
            session_close(s, err->message);
            continue;
        }
        session_open(s);
        if (!s->away)
            session_start(s, &p->seed);
        LOG_INFO("session opened", TEXT_FIELD("session", s->id), TEXT_FIELD("name", s->name));
        if (p->transient)
            seat_take(c->client, s)->transient = true;
    }
    return !err->code;
}

void planting_describe(const seedling *from, const call *c, arena *memory, Mashzal__Created *to) {
    to->session = describe_session(memory, from->session, client_role(c->client, from->session));
    to->owner_token = (char *)from->secret;
}

void planting_reply(const planting *p, call *c) {
    arena memory = {0};
    Mashzal__Created created = MASHZAL__CREATED__INIT;
    planting_describe(p->seedlings, c, &memory, &created);
    CALL_REPLY(c, CREATED, created, &created);
    arena_free(&memory);
}

void planting_free(planting *p) {
    saved_life_free(&p->seed);
    free(p->seedlings);
}
