#include "server/session/reconnection.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/session/access.h"
#include "server/session/keyboard_lock.h"
#include "server/session/participant.h"

void client_heard(client *c) {
    c->last_heard = uv_now(c->registry->loop);
    CALL_HOOKS(c->registry, client_heard, c);
}

void client_unheard(client *c) {
    LIST_EACH (participant, part, &c->participants, in_client)
        if (client_role(c, part->session) >= ROLE_PLAYER)
            participant_release_keys(part);
    CALL_HOOKS(c->registry, client_unheard, c);
}

static void hand_over_trial(const client *old, client *successor) {
    LIST_EACH (grant, g, &old->grants, in_client) {
        session *s = g->token->session;
        if (!s || !s->ends)
            continue;
        client_grant(successor, g->token);
        participant *part = participant_find(old, s);
        if (!part || !part->transient)
            continue;
        part->transient = false;
        participant_get(successor, s)->transient = true;
        CALL_HOOKS(old->registry, trial_handed_over, successor, g->token);
    }
}

static void replace_client(client *old, client *successor) {
    hand_over_trial(old, successor);
    LIST_EACH (participant, part, &old->participants, in_client) {
        if (client_role(successor, part->session) >= ROLE_PLAYER)
            keyboard_lock_hand_over(part, successor);
        participant_detach(part);
    }
    client_unheard(old);
    error_info err;
    error_set(&err, ERROR_CANCELLED, "a newer connection has replaced this one");
    connection_send_once(old->connection, message_of_error(0, &err));
    connection_close(old->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
}

/// Keys are compared by their hashes, so that the time taken tells nothing of them.
static int by_key_hash(const void *a, const void *b) {
    return memcmp(&((const client *)a)->key_hash, &((const client *)b)->key_hash, sizeof(digest));
}

void client_take_key(client *c, const char *key, bool replace) {
    client_drop_key(c);
    snprintf(c->connection_key, sizeof c->connection_key, "%s", key);
    c->key_hash = digest_of(bytes_of_text(c->connection_key));
    c->came_back = replace;
    client **owner = tsearch(c, &c->registry->clients_by_key, by_key_hash);
    if (!owner)
        abort();
    client *old = *owner;
    if (old == c || !replace)
        return;
    *owner = c;
    replace_client(old, c);
}

void client_drop_key(client *c) {
    client **owner = tfind(c, &c->registry->clients_by_key, by_key_hash);
    if (owner && *owner == c)
        tdelete(c, &c->registry->clients_by_key, by_key_hash);
}
