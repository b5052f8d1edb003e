#include "server/session/identity.h"

#include <stdio.h>

#include "server/session/access.h"
#include "server/util/throttle.h"

static budget *budget_named(registry *reg, standing how, const char *person, const char *group) {
    budget_holder who = {.standing = how};
    snprintf(who.person, sizeof who.person, "%s", person);
    snprintf(who.group, sizeof who.group, "%s", group);
    return budget_of(&reg->budgets, &who);
}

/// A spectator's link and a trial's token say no more of their holder than having come does.
static const token *identifying_token(const client *c) {
    const token *best = NULL;
    LIST_EACH (grant, g, &c->grants, in_client) {
        const token *t = g->token;
        if (t->role >= ROLE_PLAYER && !(t->session && t->session->ends) &&
            (!best || t->role > best->role))
            best = t;
    }
    return best;
}

budget *identity_budget_of_client(const client *c) {
    const token *t = identifying_token(c);
    if (!t) {
        char host[HOST_NAME_BYTES];
        host_of_address(c->connection->address, host);
        return c->grants.count ? budget_named(c->registry, STANDING_VISITOR, host, "visitors")
                               : budget_named(c->registry, STANDING_STRANGER, host, "");
    }
    if (!t->session)
        return budget_named(c->registry, STANDING_STAFF, t->id, "");
    if (t->role == ROLE_OWNER && t->session->budget)
        return t->session->budget;
    return budget_named(c->registry, STANDING_INVITED, t->id, t->session->root);
}

budget *identity_budget_of_session(const session *s) {
    return budget_named(s->registry, STANDING_INVITED, s->id, s->root);
}
