#include "server/session/client.h"

#include <stdlib.h>

#include "server/session/access.h"
#include "server/session/participant.h"
#include "server/session/reconnection.h"

void client_set_unauthenticated(client *c) {
    c->unauthenticated_since = uv_now(c->registry->loop);
    list_append(&c->registry->unauthenticated, &c->in_unauthenticated);
}

void client_init(client *c, registry *reg, connection *link, uint64_t id) {
    *c = (client){.id = id, .registry = reg, .connection = link};
    client_set_unauthenticated(c);
}

const char *client_name(const client *c) {
    LIST_EACH (grant, g, &c->grants, in_client) {
        EACH_HOOK (i, c->registry, holder_name) {
            const char *given = c->registry->hooks[i]->holder_name(g->token);
            if (given)
                return given;
        }
    }
    return c->name ? c->name : "";
}

void client_rename(client *c, const char *name) {
    free(c->name);
    c->name = must_copy_text(name);
    LIST_EACH (participant, part, &c->participants, in_client)
        session_changed(part->session);
}

void client_leave(client *c) {
    client_drop_key(c);
    list_remove(&c->in_subscribers);
    CALL_HOOKS(c->registry, client_left, c);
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
