// Clients of other nodes. Here each is an ordinary client whose connection sends nothing.
#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/node.h"
#include "server/rpc/dispatch.h"
#include "server/session/access.h"
#include "server/session/participant.h"
#include "server/session/reconnection.h"

enum {
    LARGE_REPLY_BYTES = 256 << 10,
};

static cluster_client *admit_guest(cluster_node *gateway, uint64_t id) {
    cluster_client *t = must_allocate(1, sizeof *t);
    *t = (cluster_client){.id = id, .gateway = gateway, .mute = {.ending = true}};
    t->client = dispatch_new_client(gateway->cluster->service, &t->mute, id);
    cluster_client_set(t->client, t);
    // The gateway minds how long it takes to say Hello.
    list_remove(&t->client->in_unauthenticated);
    list_append(&gateway->guests, &t->in_gateway);
    if (!tsearch(t, &gateway->guests_by_id, cluster_by_number))
        abort();
    return t;
}

static void dismiss_guest(cluster_client *t) {
    client *c = t->client;
    route_abandon(t);
    tdelete(t, &t->gateway->guests_by_id, cluster_by_number);
    list_remove(&t->in_gateway);
    cluster_client_set(c, NULL);
    client_leave(c);
    call_abandon_all(c);
    free(t);
}

void proxy_in_close_all(cluster_node *of) {
    LIST_EACH (cluster_client, t, &of->guests, in_gateway)
        dismiss_guest(t);
}

/// A token that this node has revoked is not found, whatever the gateway thinks.
static void describe_guest(client *c, const Mashzal__Cluster__Guest *guest) {
    snprintf(c->connection->address, sizeof c->connection->address, "%s", guest->address);
    for (size_t i = 0; i < guest->n_tokens; i++) {
        token *held = token_find_hash(&c->registry->tokens, wire_bytes(guest->tokens[i]));
        if (held)
            client_grant(c, held);
    }
    if (guest->visitor)
        client_grant(c, c->registry->visitors);
    client_rename(c, guest->name);
    if (*guest->connection_key)
        client_take_key(c, guest->connection_key, guest->replaces);
}

void proxy_in_report_grant(client *c, const token *t) {
    const cluster_client *guest = cluster_client_find(c);
    if (guest && guest->gateway)
        link_send(guest->gateway,
                  NOTE(c->id, GRANTED, granted, wire_field((bytes){t->hash.value, DIGEST_BYTES})));
}

static void refuse_large_reply(error_info *err) {
    error_set(err, ERROR_RATE_LIMITED, "large replies are still on their way; wait");
}

static void take_call(cluster_client *t, const Mashzal__Cluster__Call *sent) {
    // The gateway has checked it, and packed it anew.
    Mashzal__Request *request =
        mashzal__request__unpack(NULL, sent->request.len, sent->request.data);
    if (!request) {
        t->gateway->link.inbox.failed = true;
        return;
    }
    t->client->last_heard = cluster_now(t->gateway->cluster);
    call *c = call_new(t->client, request, sent->request.len);
    c->ticket = sent->ticket;
    // A large reply leaves its call at once, so the limits on calls do not bound what piles up
    // here.
    const rpc_method *method = rpc_table_find(&call_service(c)->methods, request->call_case);
    if (method && method->cost == COST_HEAVY && !link_has_room_for_large_reply(t->gateway)) {
        refuse_large_reply(&c->job.error);
        call_end(c);
        return;
    }
    cluster_route(c);
}

void proxy_in_take_note(cluster_node *from, const cluster_note *n) {
    cluster_client **found = tfind(&n->client, &from->guests_by_id, cluster_by_number);
    cluster_client *t = found ? *found : NULL;
    if (n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_KEYFRAME) {
        session *s = session_find(from->cluster->registry, n->keyframe);
        if (s && !s->remote && s->viewers)
            session_watch(s);
    } else if (n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_GUEST) {
        describe_guest((t ? t : admit_guest(from, n->client))->client, n->guest);
    } else if (t && n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_CALL) {
        take_call(t, n->call);
    } else if (t && n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_HEARD) {
        client_heard(t->client);
    } else if (t && n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_UNHEARD) {
        client_unheard(t->client);
    } else if (t && n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_LEAVE) {
        dismiss_guest(t);
    } else if (t && n->what_case == MASHZAL__CLUSTER__NOTE__WHAT_DRAINED) {
        t->mute.unsent_bytes = 0;
        LIST_EACH (participant, part, &t->client->participants, in_client)
            session_release_hold(part->session);
    }
}

void cluster_answer(call *c) {
    error_info *err = &c->job.error;
    if (call_service(c)->stopping && err->code == ERROR_CANCELLED)
        error_set(err, ERROR_UNAVAILABLE, "the node has been drained before this was done");
    const cluster_client *t = cluster_client_find(call_client(c));
    if (!c->ticket || !t)
        return;
    if (!err->code && c->reply && c->reply->size > LARGE_REPLY_BYTES &&
        !link_has_room_for_large_reply(t->gateway))
        refuse_large_reply(err);
    Mashzal__Cluster__Answer answer = MASHZAL__CLUSTER__ANSWER__INIT;
    answer.ticket = c->ticket;
    answer.error = err->code;
    if (err->code)
        answer.why = err->message;
    else if (c->reply && c->request->id)
        answer.reply = wire_field((bytes){message_payload(c->reply), c->reply->size});
    const grant *newest = LIST_ITEM(call_client(c)->grants.last, grant, in_client);
    if (!err->code && newest && c->request->call_case == MASHZAL__REQUEST__CALL_TRY_SESSION)
        answer.granted = wire_field((bytes){newest->token->hash.value, DIGEST_BYTES});
    // What the call has changed is known at the gateway before its reply is.
    relay_send_cards(t->gateway->cluster);
    link_send(t->gateway, NOTE(0, ANSWER, answer, &answer));
}
