#include "server/cluster/proxy_in.h"

#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/route.h"
#include "server/cluster/status_relay.h"
#include "server/rpc/dispatch.h"
#include "server/session/access.h"
#include "server/session/participant.h"
#include "server/session/reconnection.h"

enum {
    LARGE_REPLY_BYTES = 256 << 10,
};

static cluster_client *open_proxy(cluster_node *gateway, uint64_t id) {
    cluster_client *cc = must_allocate(1, sizeof *cc);
    *cc = (cluster_client){.id = id, .gateway = gateway, .null_connection = {.ending = true}};
    cc->client = dispatch_new_client(gateway->cluster->service, &cc->null_connection, id);
    cluster_client_set(cc->client, cc);
    // The time limit for saying Hello is enforced by the gateway.
    list_remove(&cc->client->in_unauthenticated);
    list_append(&gateway->proxies_in, &cc->in_gateway);
    if (!tsearch(cc, &gateway->proxies_in_by_id, compare_leading_numbers))
        abort();
    return cc;
}

static void close_proxy(cluster_client *cc) {
    client *c = cc->client;
    route_abandon(cc);
    tdelete(cc, &cc->gateway->proxies_in_by_id, compare_leading_numbers);
    list_remove(&cc->in_gateway);
    cluster_client_set(c, NULL);
    client_leave(c);
    call_abandon_all(c);
    free(cc);
}

void proxy_in_close_all(cluster_node *of) {
    LIST_EACH (cluster_client, t, &of->proxies_in, in_gateway)
        close_proxy(t);
}

/// A token that this node has revoked is not found, whatever the gateway thinks.
static void set_identity(client *c, const Mashzal__Cluster__Proxy *identity) {
    snprintf(c->connection->address, sizeof c->connection->address, "%s", identity->address);
    for (size_t i = 0; i < identity->n_tokens; i++) {
        token *held = token_find_hash(&c->registry->tokens, wire_bytes(identity->tokens[i]));
        if (held)
            client_grant(c, held);
    }
    if (identity->visitor)
        client_grant(c, c->registry->visitors);
    client_rename(c, identity->name);
    if (*identity->connection_key)
        client_take_key(c, identity->connection_key, identity->replaces);
}

void proxy_in_report_grant(client *c, const token *t) {
    const cluster_client *cc = cluster_client_find(c);
    if (cc && cc->gateway)
        link_send(cc->gateway, LINK_MESSAGE(c->id, GRANTED, granted,
                                            wire_field((bytes){t->hash.value, DIGEST_BYTES})));
}

static void refuse_large_reply(error_info *err) {
    error_set(err, ERROR_RATE_LIMITED, "large replies are still on their way; wait");
}

static void handle_call(cluster_client *cc, const Mashzal__Cluster__Call *sent) {
    // The gateway has checked the request against the limits, and packed it anew.
    Mashzal__Request *request =
        mashzal__request__unpack(NULL, sent->request.len, sent->request.data);
    if (!request) {
        cc->gateway->link.inbox.failed = true;
        return;
    }
    cc->client->last_heard = cluster_now(cc->gateway->cluster);
    call *c = call_new(cc->client, request, sent->request.len);
    c->ticket = sent->ticket;
    // A reply in the link's queue no longer counts against its client's limits.
    const rpc_method *method = rpc_table_find(&call_service(c)->methods, request->call_case);
    if (method && method->cost == COST_HEAVY && !link_has_room_for_large_reply(cc->gateway)) {
        refuse_large_reply(&c->job.error);
        call_end(c);
        return;
    }
    route_call(c);
}

void proxy_in_on_message(cluster_node *from, const link_message *m) {
    cluster_client **found = tfind(&m->client, &from->proxies_in_by_id, compare_leading_numbers);
    cluster_client *cc = found ? *found : NULL;
    if (m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_KEYFRAME) {
        session *s = session_find(from->cluster->registry, m->keyframe);
        if (s && !s->remote && s->viewers)
            session_watch(s);
    } else if (m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_PROXY) {
        set_identity((cc ? cc : open_proxy(from, m->client))->client, m->proxy);
    } else if (cc && m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_CALL) {
        handle_call(cc, m->call);
    } else if (cc && m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_HEARD) {
        client_heard(cc->client);
    } else if (cc && m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_UNHEARD) {
        client_unheard(cc->client);
    } else if (cc && m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_LEAVE) {
        close_proxy(cc);
    } else if (cc && m->what_case == MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_DRAINED) {
        cc->null_connection.unsent_bytes = 0;
        LIST_EACH (participant, part, &cc->client->participants, in_client)
            session_release_hold(part->session);
    }
}

void proxy_in_answer(call *c) {
    error_info *err = &c->job.error;
    if (call_service(c)->stopping && err->code == ERROR_CANCELLED)
        error_set(err, ERROR_UNAVAILABLE, "the node has been drained before this was done");
    const cluster_client *cc = cluster_client_find(call_client(c));
    if (!c->ticket || !cc)
        return;
    if (!err->code && c->reply && c->reply->size > LARGE_REPLY_BYTES &&
        !link_has_room_for_large_reply(cc->gateway))
        refuse_large_reply(err);
    Mashzal__Cluster__Answer answer = MASHZAL__CLUSTER__ANSWER__INIT;
    answer.ticket = c->ticket;
    answer.error = err->code;
    if (err->code) {
        answer.why = err->message;
        answer.why_phrase = wire_field(bytes_of_text(err->phrase));
    } else if (c->reply && c->request->id)
        answer.reply = wire_field((bytes){message_payload(c->reply), c->reply->size});
    const grant *newest = LIST_ITEM(call_client(c)->grants.last, grant, in_client);
    if (!err->code && newest && c->request->call_case == MASHZAL__REQUEST__CALL_TRY_SESSION)
        answer.granted = wire_field((bytes){newest->token->hash.value, DIGEST_BYTES});
    // What the call has changed is known at the gateway before its reply is.
    status_relay_send_changed(cc->gateway->cluster);
    link_send(cc->gateway, LINK_MESSAGE(0, ANSWER, answer, &answer));
}
