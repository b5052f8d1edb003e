// Which client holds which token.
#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/cluster/cluster.h"

static void become_unauthenticated(client *c) {
    c->unauthenticated_since = uv_now(c->registry->loop);
    list_append(&c->registry->unauthenticated, &c->in_unauthenticated);
}

void client_init(client *c, registry *reg, connection *link, uint64_t id) {
    *c = (client){.id = id, .registry = reg, .connection = link};
    become_unauthenticated(c);
}

/// A pupil may have come or gone.
static void note_presence(const token *t) {
    if (!t->session || !t->session->pupil)
        return;
    room_changed(t->session->room);
    if (t->session->cluster_session)
        cluster_session_changed(t->session);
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
    list_remove(&c->in_unauthenticated);
    note_presence(t);
}

static bool is_pupils(const token *t) {
    return t->session && t->session->pupil && t->role == ROLE_OWNER;
}

static role role_in(const token *t, const session *s) {
    if (!s || t->session == s || t->role == ROLE_ADMIN)
        return t->role;
    if (t->role == ROLE_TEACHER)
        return s->room && strcmp(s->room->teacher, t->id) == 0 ? ROLE_TEACHER : ROLE_NONE;
    bool watches = t->session ? is_pupils(t) && t->session->room->shown == s : s->sharing.published;
    return watches ? ROLE_SPECTATOR : ROLE_NONE;
}

static role best_role(const client *c, const session *s, const token *except) {
    role best = ROLE_NONE;
    LIST_EACH (grant, g, &c->grants, in_client)
        if (g->token != except)
            best = GREATER(best, role_in(g->token, s));
    return best;
}

role client_role(const client *c, const session *s) {
    return best_role(c, s, NULL);
}

role client_invited_role(const client *c, const session *s) {
    return best_role(c, s, c->registry->visitors);
}

bool client_manages(const client *c, const session *s) {
    return client_role(c, s) >= (s->room ? ROLE_TEACHER : ROLE_OWNER);
}

bool client_may_send_files(const client *c) {
    LIST_EACH (grant, g, &c->grants, in_client)
        if (g->token->role >= ROLE_PLAYER && !(g->token->session && g->token->session->ends))
            return true;
    return false;
}

const token *client_server_token(const client *c) {
    const token *best = NULL;
    LIST_EACH (grant, g, &c->grants, in_client)
        if (!g->token->session && (!best || g->token->role > best->role))
            best = g->token;
    return best;
}

const char *client_name(const client *c) {
    LIST_EACH (grant, g, &c->grants, in_client)
        if (is_pupils(g->token))
            return g->token->session->name;
    return c->name ? c->name : "";
}

void client_rename(client *c, const char *name) {
    free(c->name);
    c->name = must_copy_text(name);
    LIST_EACH (participant, part, &c->participants, in_client)
        session_changed(part->session);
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
    note_presence(g->token);
    free(g);
}

void client_leave(client *c) {
    list_remove(&c->in_subscribers);
    list_remove(&c->in_room);
    LIST_DRAIN (grant, g, &c->grants, in_client)
        grant_free(g);
    list_remove(&c->in_unauthenticated);
    LIST_DRAIN (participant, part, &c->participants, in_client) {
        session *s = part->session;
        bool transient = part->transient;
        participant_free(part);
        if (transient)
            session_close(s, "the connection that made it has ended");
    }
    c->connection = NULL;
    free(c->name);
    c->name = NULL;
}

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]) {
    token *t = token_issue(&s->registry->tokens, r, label, secret);
    t->session = s;
    list_append(&s->tokens, &t->in_session);
    return t;
}

static void demote(client *c, session *s, const char *reason) {
    if (!s || !s->open)
        return;
    participant *part = participant_find(c, s);
    role left = client_role(c, s);
    if (!left && (c->in_subscribers.owner || (part && participant_watches(part))))
        client_tell_gone(c, s, reason);
    if (!part || left >= ROLE_OWNER)
        return;
    if (left < ROLE_PLAYER)
        keyboard_lock_release(part);
    if (!left)
        participant_detach(part);
    // The seat of a transient session stays, for the session to end with the connection.
    if (left || part->transient)
        participant_release_input(part, false);
    else
        participant_free(part);
}

void token_withdraw(const token *t, session *s, const char *reason) {
    LIST_EACH (grant, g, &t->grants, in_token)
        if (!client_role(g->client, s))
            demote(g->client, s, reason);
}

void registry_revoke(registry *reg, token *t, const char *reason) {
    LIST_DRAIN (grant, g, &t->grants, in_token) {
        client *c = g->client;
        grant_free(g);
        demote(c, t->session, reason);
        if (is_pupils(t) && t->session->room->shown != t->session)
            demote(c, t->session->room->shown, reason);
        if (!t->session)
            LIST_EACH (session, s, &reg->sessions, in_registry)
                if (role_in(t, s))
                    demote(c, s, reason);
        if (!c->grants.count)
            become_unauthenticated(c);
    }
    token_free(&reg->tokens, t);
}
