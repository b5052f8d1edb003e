// This node's clients as guests of others. A guest holds the client's tokens and has its seats, so
// the owner judges its calls, counts it among the viewers, and lets go of its keys when it leaves.
#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/node.h"

typedef struct stay {
    traveller *traveller;
    cluster_node *at;
    list_node in_traveller, in_node;
    bool probed; ///< That node waits for the client's backlog to go out.
} stay;

static stay *find_stay(const traveller *t, const cluster_node *at) {
    LIST_EACH (stay, each, &t->stays, in_traveller)
        if (each->at == at)
            return each;
    return NULL;
}

static void introduce(const client *c, cluster_node *at) {
    Mashzal__Cluster__Guest guest = MASHZAL__CLUSTER__GUEST__INIT;
    guest.address = c->connection->address;
    guest.name = c->name;
    guest.tokens = must_allocate(c->grants.count, sizeof *guest.tokens);
    LIST_EACH (grant, g, &c->grants, in_client) {
        guest.visitor |= g->token == c->hall->visitors;
        guest.tokens[guest.n_tokens++] = wire_field((bytes){g->token->hash.value, DIGEST_BYTES});
    }
    link_send(at, NOTE(c->id, GUEST, guest, &guest));
    free(guest.tokens);
}

/// False if no one is there to stay with.
static bool begin_stay(client *c, cluster_node *at) {
    traveller *t = traveller_of(c);
    if (t->gateway || at == at->cluster->self || at->standing == NODE_DEAD)
        return false;
    if (find_stay(t, at))
        return true;
    stay *made = must_allocate(1, sizeof *made);
    *made = (stay){.traveller = t, .at = at};
    list_append(&t->stays, &made->in_traveller);
    list_append(&at->stays, &made->in_node);
    introduce(c, at);
    return true;
}

static void end_stay(stay *over) {
    list_remove(&over->in_traveller);
    list_remove(&over->in_node);
    free(over);
}

void stay_send(client *c, cluster_node *at, const Mashzal__Request *request, uint64_t ticket) {
    if (!begin_stay(c, at))
        return;
    buffer packed = {0};
    wire_pack(&request->base, &packed);
    Mashzal__Cluster__Call sent = MASHZAL__CLUSTER__CALL__INIT;
    sent.ticket = ticket;
    sent.request = wire_field(buffer_bytes(&packed));
    at->link.outbox.failed |= packed.failed;
    link_send(at, NOTE(c->id, CALL, call, &sent));
    buffer_free(&packed);
}

/// A room shows which of its pupils are connected.
static void be_present(client *c, const session *s) {
    if (s && s->pupil && s->away)
        begin_stay(c, owner_of(s));
}

void stay_refresh(client *c) {
    LIST_EACH (stay, each, &c->traveller->stays, in_traveller)
        introduce(c, each->at);
    LIST_EACH (grant, g, &c->grants, in_client)
        be_present(c, g->token->session);
}

void stay_resume(session *s) {
    LIST_EACH (token, t, &s->tokens, in_session)
        LIST_EACH (grant, g, &t->grants, in_token)
            be_present(g->client, s);
    s->keyframe_coming = false;
    LIST_EACH (seat, st, &s->seats, in_session) {
        Mashzal__Attach attach = MASHZAL__ATTACH__INIT;
        attach.glance = st->glancing;
        Mashzal__Request request = MASHZAL__REQUEST__INIT;
        request.session = s->id;
        request.call_case = MASHZAL__REQUEST__CALL_ATTACH;
        request.attach = &attach;
        if (s->away && seat_watches(st))
            stay_send(st->client, owner_of(s), &request, 0);
        if (st->attached)
            seat_attach(st);
    }
}

void stay_forget(cluster_node *at) {
    LIST_EACH (stay, each, &at->stays, in_node)
        end_stay(each);
}

void cluster_client_drained(client *c) {
    LIST_EACH (stay, each, &traveller_of(c)->stays, in_traveller) {
        if (each->probed)
            link_send(each->at, NOTE(c->id, DRAINED, drained, true));
        each->probed = false;
    }
}

void stay_take_probe(cluster_node *from, uint64_t client_id) {
    traveller **found = tfind(&client_id, &from->cluster->travellers, cluster_by_number);
    stay *probed = found ? find_stay(*found, from) : NULL;
    if (!probed)
        return;
    probed->probed = true;
    if (!connection_backlog((*found)->client->connection))
        cluster_client_drained((*found)->client);
}

void cluster_client_closed(client *c) {
    traveller *t = traveller_of(c);
    route_abandon(t);
    LIST_EACH (stay, each, &t->stays, in_traveller) {
        link_send(each->at, NOTE(c->id, LEAVE, leave, true));
        end_stay(each);
    }
    tdelete(t, &c->hall->cluster->travellers, cluster_by_number);
    c->traveller = NULL;
    free(t);
}
