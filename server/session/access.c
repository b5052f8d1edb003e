#include "server/session/access.h"

#include <stdlib.h>

#include "server/session/events.h"
#include "server/session/keyboard_lock.h"
#include "server/session/participant.h"
#include "server/session/shut_out.h"
#include "server/util/thread_role.h"

static void note_presence(const token *t) {
    if (t->session)
        CALL_HOOKS(t->session->registry, presence_changed, t->session);
}

void client_grant(client *c, token *t) {
    ASSERT_LOOP_THREAD();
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

static role role_in(const token *t, const session *s) {
    if (!s || t->session == s || t->role == ROLE_ADMIN)
        return t->role;
    role best = t == s->registry->visitors && s->sharing.published ? ROLE_SPECTATOR : ROLE_NONE;
    EACH_HOOK (i, s->registry, role_in) {
        role given = s->registry->hooks[i]->role_in(t, s);
        best = GREATER(best, given);
    }
    return best;
}

static role best_role(const client *c, const session *s, const token *except) {
    ASSERT_LOOP_THREAD();
    role best = ROLE_NONE;
    LIST_EACH (grant, g, &c->grants, in_client)
        if (g->token != except)
            best = GREATER(best, role_in(g->token, s));
    return best;
}

role client_role(const client *c, const session *s) {
    return best_role(c, s, NULL);
}

static bool outlasts(const token *a, const token *b) {
    return b->expires && (!a->expires || a->expires > b->expires);
}

const token *client_token_for(const client *c, const session *s) {
    role best = client_role(c, s);
    const token *found = NULL;
    LIST_EACH (grant, g, &c->grants, in_client)
        if (best && role_in(g->token, s) == best && (!found || outlasts(g->token, found)))
            found = g->token;
    return found;
}

role client_invited_role(const client *c, const session *s) {
    return best_role(c, s, c->registry->visitors);
}

bool client_manages(const client *c, const session *s) {
    return client_role(c, s) >= s->manager_role;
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

session *client_only_session(const client *c) {
    session *only = NULL;
    LIST_EACH (grant, g, &c->grants, in_client) {
        if (!g->token->session || (only && only != g->token->session))
            return NULL;
        only = g->token->session;
    }
    return only;
}

void grant_free(grant *g) {
    list_remove(&g->in_client);
    list_remove(&g->in_token);
    note_presence(g->token);
    free(g);
}

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]) {
    token *t = token_issue(&s->registry->tokens, r, label, secret);
    t->session = s;
    list_append(&s->tokens, &t->in_session);
    return t;
}

void client_demote(client *c, session *s, const char *reason) {
    if (!s || !s->open)
        return;
    participant *part = participant_find(c, s);
    role left = client_role(c, s);
    if (!left && (c->in_subscribers.owner || (part && participant_watches(part))))
        client_tell_access_ended(c, s, reason);
    if (!part || left >= ROLE_OWNER)
        return;
    if (left < ROLE_PLAYER)
        keyboard_lock_release(part);
    if (!left)
        participant_detach(part);
    // The participant of a transient session stays, for the session to end with the connection.
    if (left || part->transient)
        participant_release_input(part, false);
    else
        participant_free(part);
}

void token_withdraw(const token *t, session *s, const char *reason) {
    LIST_EACH (grant, g, &t->grants, in_token)
        if (!client_role(g->client, s))
            client_demote(g->client, s, reason);
}

void registry_revoke(registry *reg, token *t, const char *reason) {
    ASSERT_LOOP_THREAD();
    if (t->session && t->role >= ROLE_PLAYER)
        shut_out_token(t->session, t);
    LIST_DRAIN (grant, g, &t->grants, in_token) {
        client *c = g->client;
        grant_free(g);
        client_demote(c, t->session, reason);
        CALL_HOOKS(reg, token_revoked, t, c, reason);
        if (!t->session)
            LIST_EACH (session, s, &reg->sessions, in_registry)
                if (role_in(t, s))
                    client_demote(c, s, reason);
        if (!c->grants.count)
            client_set_unauthenticated(c);
    }
    token_free(&reg->tokens, t);
}
