#include "server/cluster/proxy_out.h"

#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/route.h"
#include "server/session/access.h"
#include "server/session/participant.h"

typedef struct proxy {
    cluster_client *cluster_client;
    cluster_node *at;
    list_node in_client, in_node;
    bool probed; ///< That node waits for the client's backlog to go out.
} proxy;

static proxy *find_proxy(const cluster_client *cc, const cluster_node *at) {
    LIST_EACH (proxy, each, &cc->proxies, in_client)
        if (each->at == at)
            return each;
    return NULL;
}

static void send_identity(const client *c, cluster_node *at) {
    Mashzal__Cluster__Proxy identity = MASHZAL__CLUSTER__PROXY__INIT;
    identity.address = c->connection->address;
    identity.name = c->name;
    identity.connection_key = (char *)c->connection_key;
    identity.replaces = c->came_back;
    identity.tokens = must_allocate(c->grants.count, sizeof *identity.tokens);
    LIST_EACH (grant, g, &c->grants, in_client) {
        identity.visitor |= g->token == c->registry->visitors;
        identity.tokens[identity.n_tokens++] =
            wire_field((bytes){g->token->hash.value, DIGEST_BYTES});
    }
    link_send(at, LINK_MESSAGE(c->id, PROXY, proxy, &identity));
    free(identity.tokens);
}

/// Opens a proxy unless there is one. False if the client can have none on that node.
static bool begin_proxy(client *c, cluster_node *at) {
    cluster_client *cc = cluster_client_get(c);
    if (cc->gateway || at == at->cluster->self || at->state == NODE_DEAD)
        return false;
    if (find_proxy(cc, at))
        return true;
    proxy *made = must_allocate(1, sizeof *made);
    *made = (proxy){.cluster_client = cc, .at = at};
    list_append(&cc->proxies, &made->in_client);
    list_append(&at->proxies, &made->in_node);
    send_identity(c, at);
    return true;
}

static void end_proxy(proxy *over) {
    list_remove(&over->in_client);
    list_remove(&over->in_node);
    free(over);
}

void proxy_out_send(client *c, cluster_node *at, const Mashzal__Request *request, uint64_t ticket) {
    if (!begin_proxy(c, at))
        return;
    buffer packed = {0};
    wire_pack(&request->base, &packed);
    Mashzal__Cluster__Call sent = MASHZAL__CLUSTER__CALL__INIT;
    sent.ticket = ticket;
    sent.request = wire_field(buffer_bytes(&packed));
    at->link.outbox.failed |= packed.failed;
    link_send(at, LINK_MESSAGE(c->id, CALL, call, &sent));
    buffer_free(&packed);
}

/// A pupil gets a proxy even before a call, since a room shows which pupils are connected.
static void announce_presence(client *c, const session *s) {
    if (s && pupil_of(s) && s->remote)
        begin_proxy(c, owner_of(s));
}

void proxy_out_refresh(client *c) {
    LIST_EACH (proxy, each, &cluster_client_find(c)->proxies, in_client)
        send_identity(c, each->at);
    LIST_EACH (grant, g, &c->grants, in_client)
        announce_presence(c, g->token->session);
    // Any node may have the earlier connection, or a proxy of it.
    if (c->came_back)
        LIST_EACH (cluster_node, other, &cluster_of(c->registry)->live_nodes, in_live_nodes)
            begin_proxy(c, other);
    c->came_back = false;
}

void proxy_out_heard(client *c) {
    enum {
        REPORTS_PER_LEASE = 4,
    };
    cluster_client *cc = cluster_client_find(c);
    uint64_t interval = (uint64_t)c->registry->limits->keyboard_seconds * 1000 / REPORTS_PER_LEASE;
    if (!cc || c->last_heard - cc->reported_heard < interval || client_role(c, NULL) < ROLE_PLAYER)
        return;
    cc->reported_heard = c->last_heard;
    LIST_EACH (proxy, each, &cc->proxies, in_client)
        link_send(each->at, LINK_MESSAGE(c->id, HEARD, heard, true));
}

void proxy_out_unheard(client *c) {
    const cluster_client *cc = cluster_client_find(c);
    if (cc)
        LIST_EACH (proxy, each, &cc->proxies, in_client)
            link_send(each->at, LINK_MESSAGE(c->id, UNHEARD, unheard, true));
}

void proxy_out_on_grant(cluster_node *from, uint64_t client_id, bytes token_hash) {
    cluster_client **found = tfind(&client_id, &from->cluster->clients, compare_leading_numbers);
    token *t = token_find_hash(&from->cluster->registry->tokens, token_hash);
    if (!found || !t || !t->session)
        return;
    client_grant((*found)->client, t);
    session_changed(t->session);
}

void proxy_out_resume(session *s) {
    LIST_EACH (token, t, &s->tokens, in_session)
        LIST_EACH (grant, g, &t->grants, in_token)
            announce_presence(g->client, s);
    s->keyframe_coming = false;
    LIST_EACH (participant, part, &s->participants, in_session) {
        Mashzal__Attach attach = MASHZAL__ATTACH__INIT;
        attach.glance = part->wants_thumbnails;
        Mashzal__Request request = MASHZAL__REQUEST__INIT;
        request.session = s->id;
        request.call_case = MASHZAL__REQUEST__CALL_ATTACH;
        request.attach = &attach;
        if (s->remote && participant_watches(part))
            proxy_out_send(part->client, owner_of(s), &request, 0);
        if (part->attached)
            participant_attach(part);
    }
}

void proxy_out_forget(cluster_node *at) {
    LIST_EACH (proxy, each, &at->proxies, in_node)
        end_proxy(each);
}

void proxy_out_client_drained(client *c) {
    LIST_EACH (proxy, each, &cluster_client_get(c)->proxies, in_client) {
        if (each->probed)
            link_send(each->at, LINK_MESSAGE(c->id, DRAINED, drained, true));
        each->probed = false;
    }
}

void proxy_out_on_probe(cluster_node *from, uint64_t client_id) {
    cluster_client **found = tfind(&client_id, &from->cluster->clients, compare_leading_numbers);
    proxy *probed = found ? find_proxy(*found, from) : NULL;
    if (!probed)
        return;
    probed->probed = true;
    if (!connection_backlog((*found)->client->connection))
        proxy_out_client_drained((*found)->client);
}

void proxy_out_client_closed(client *c) {
    cluster_client *cc = cluster_client_get(c);
    route_abandon(cc);
    LIST_EACH (proxy, each, &cc->proxies, in_client) {
        link_send(each->at, LINK_MESSAGE(c->id, LEAVE, leave, true));
        end_proxy(each);
    }
    tdelete(cc, &cluster_of(c->registry)->clients, compare_leading_numbers);
    cluster_client_set(c, NULL);
    free(cc);
}
