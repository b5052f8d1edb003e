// Which client holds which token.
#include <stdlib.h>

#include "server/session/hall.h"

typedef struct grant {
    client *client;
    token *token;
    list_node in_client, in_token;
} grant;

static void become_stranger(client *c) {
    c->stranger_since = uv_now(c->hall->loop);
    list_append(&c->hall->strangers, &c->in_strangers);
}

void client_init(client *c, hall *h, connection *link, uint64_t id) {
    *c = (client){.id = id, .hall = h, .connection = link};
    become_stranger(c);
}

void client_grant(client *c, token *t) {
    LIST_EACH (grant, held, &c->grants, in_client)
        if (held->token == t)
            return;
    grant *g = must_allocate(1, sizeof *g);
    g->client = c;
    g->token = t;
    list_append(&c->grants, &g->in_client);
    list_append(&t->grants, &g->in_token);
    list_remove(&c->in_strangers);
}

role client_role(const client *c, const session *s) {
    role best = ROLE_NONE;
    LIST_EACH (grant, g, &c->grants, in_client)
        if (!s || !g->token->session || g->token->session == s)
            best = GREATER(best, g->token->role);
    return best;
}

session *client_only_session(const client *c) {
    session *only = NULL;
    LIST_EACH (grant, g, &c->grants, in_client) {
        if (!g->token->session || (only && only != g->token->session))
            return NULL;
        only = g->token->session;
    }
    return only;
}

static void grant_free(grant *g) {
    list_remove(&g->in_client);
    list_remove(&g->in_token);
    free(g);
}

void client_leave(client *c) {
    list_remove(&c->in_followers);
    LIST_DRAIN (grant, g, &c->grants, in_client)
        grant_free(g);
    list_remove(&c->in_strangers);
    LIST_DRAIN (seat, st, &c->seats, in_client) {
        session *s = st->session;
        bool transient = st->transient;
        seat_free(st);
        if (transient)
            session_close(s, "the connection that made it has ended");
    }
    c->connection = NULL;
}

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]) {
    token *t = token_issue(&s->hall->tokens, r, label, secret);
    t->session = s;
    list_append(&s->tokens, &t->in_session);
    return t;
}

static void demote(client *c, session *s, const char *reason) {
    seat *st = seat_find(c, s);
    role left = client_role(c, s);
    if (!left && (c->in_followers.owner || (st && st->attached)))
        client_tell_gone(c, s, reason);
    if (st && !left)
        seat_free(st);
    else if (st && left < ROLE_OWNER)
        seat_let_go(st, false);
}

void hall_revoke(hall *h, token *t, const char *reason) {
    LIST_DRAIN (grant, g, &t->grants, in_token) {
        client *c = g->client;
        grant_free(g);
        if (t->session && t->session->open)
            demote(c, t->session, reason);
        if (!c->grants.count)
            become_stranger(c);
    }
    token_free(&h->tokens, t);
}
