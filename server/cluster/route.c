#include "server/cluster/route.h"

#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/join_calls.h"
#include "server/classroom/room.h"
#include "server/cluster/directory.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/placement.h"
#include "server/cluster/proxy_out.h"
#include "server/rpc/dispatch.h"
#include "server/session/access.h"
#include "server/session/participant.h"

enum {
    MOST_LEASES_WAITED = 3,
};

typedef struct forwarded_call {
    uint64_t ticket; ///< First, as it is the key of `cluster.tickets`.
    call *call;
    list_node in_client, in_node;
    cluster_node *to; ///< NULL while it waits.
    uint64_t barrier, deadline;
    size_t weight;                      ///< What it adds to that node's load meanwhile.
    char every_frame_of[ID_LENGTH + 1]; ///< The session, for a Run that may skip no tick.
} forwarded_call;

/// A call that this release does not know is not forwarded, and the dispatcher refuses it.
static const rpc_method *method_of(const call *c) {
    static const rpc_method unknown = {.scope = SCOPE_SERVER, .route = ROUTE_OWNER};
    const rpc_method *method = rpc_table_find(&call_service(c)->methods, c->request->call_case);
    return method ? method : &unknown;
}

static void set_waiting(forwarded_call *fc, bool waiting) {
    cluster_client *cc = cluster_client_find(call_client(fc->call));
    cc->waiting += waiting ? 1 : -1;
    if (!cc->waiting)
        list_remove(&cc->in_waiting);
    else if (!cc->in_waiting.owner)
        list_append(&cluster_of(cc->client->registry)->waiting, &cc->in_waiting);
}

static participant *every_frame_participant(const forwarded_call *fc) {
    const session *s = session_find(call_client(fc->call)->registry, fc->every_frame_of);
    return s ? participant_find(call_client(fc->call), s) : NULL;
}

static void withdraw_call(forwarded_call *fc) {
    participant *part = every_frame_participant(fc);
    if (part && part->every_frame) {
        part->every_frame--;
        participant_resume(part);
    }
    tdelete(fc, &fc->to->cluster->tickets, compare_leading_numbers);
    list_remove(&fc->in_node);
    fc->to->load -= fc->weight;
    fc->to = NULL;
    set_waiting(fc, true);
}

static call *end_forwarded_call(forwarded_call *fc) {
    call *c = fc->call;
    if (fc->to)
        withdraw_call(fc);
    set_waiting(fc, false);
    list_remove(&fc->in_client);
    free(fc);
    return c;
}

static void fail(forwarded_call *fc, const char *why) {
    call *c = end_forwarded_call(fc);
    error_set(&c->job.error, ERROR_UNAVAILABLE, "%s", why);
    call_end(c);
}

static void forward(forwarded_call *fc, cluster_node *to, const session *s) {
    cluster *cl = to->cluster;
    const Mashzal__Request *request = fc->call->request;
    set_waiting(fc, false);
    fc->to = to;
    fc->ticket = ++cl->last_ticket;
    fc->weight = s ? 0 : AWAKE_WEIGHT;
    to->load += fc->weight;
    list_append(&to->calls, &fc->in_node);
    if (!tsearch(fc, &cl->tickets, compare_leading_numbers))
        abort();
    bool every_frame =
        request->call_case == MASHZAL__REQUEST__CALL_RUN && request->run->every_frame;
    participant *part = every_frame && s ? participant_find(call_client(fc->call), s) : NULL;
    snprintf(fc->every_frame_of, sizeof fc->every_frame_of, "%s", part ? s->id : "");
    if (part) {
        part->every_frame++;
        participant_resume(part);
    }
    cl->figures.forwarded_calls++;
    proxy_out_send(call_client(fc->call), to, request, fc->ticket);
}

static void run_here(forwarded_call *fc, const session *s) {
    call *c = end_forwarded_call(fc);
    client *caller = call_client(c);
    Mashzal__Request__CallCase which = c->request->call_case;
    bool tell_owner = method_of(c)->route == ROUTE_BOTH && s && s->remote;
    if (tell_owner)
        proxy_out_send(caller, owner_of(s), c->request, 0);
    dispatch_run(c);
    if (which == MASHZAL__REQUEST__CALL_HELLO)
        proxy_out_refresh(caller);
}

/// The session that decides where a call goes. `*unknown` is set if the call names a session or a
/// token that the registry lacks.
static session *subject_of(const call *c, bool *unknown) {
    const Mashzal__Request *request = c->request;
    *unknown = request->call_case == MASHZAL__REQUEST__CALL_HELLO && !request->hello->visitor &&
               !token_find(&call_client(c)->registry->tokens, request->hello->token);
    if (method_of(c)->route == ROUTE_ROOM) {
        const room *rm = call_find_room(c);
        return rm ? rm->teacher_session : NULL;
    }
    if (method_of(c)->scope == SCOPE_SERVER)
        return NULL;
    session *s = dispatch_find_session(c);
    *unknown = !s && *request->session && call_client(c)->grants.count;
    return s;
}

/// Marks the clients of this node that have transient sessions, anywhere.
static void mark_makers_of_transient_sessions(cluster *cl) {
    cl->mark++;
    LIST_EACH (session, s, &cl->registry->sessions, in_registry) {
        cluster_client **maker =
            s->durable || s->ends ? NULL : tfind(&s->maker, &cl->clients, compare_leading_numbers);
        if (maker)
            (*maker)->transient_mark = cl->mark;
    }
}

/// The node for a new session, or NULL if the call has to wait. A node that drains makes that for
/// a client only while it has transient sessions, so that it can soon be sent to another node.
static cluster_node *choose_node(cluster *cl, const cluster_client *cc) {
    if (cl->stage != RUNNING) {
        mark_makers_of_transient_sessions(cl);
        if (cc->transient_mark != cl->mark)
            return NULL;
    }
    cluster_node *best = placement_least_loaded(cl);
    return best ? best : cl->self;
}

/// Runs, forwards or fails a call. False if it has to wait.
static bool try_to_start(cluster *cl, forwarded_call *fc) {
    const call *c = fc->call;
    const cluster_client *cc = cluster_client_find(call_client(c));
    if (cl->service->stopping || !cluster_is_ready(cl))
        return false;
    const rpc_method *method = method_of(c);
    bool unknown, is_proxy = cc->gateway;
    const session *s = subject_of(c, &unknown);
    if (!is_proxy && !fc->barrier && (unknown || method->reads == READS_LATEST))
        fc->barrier = directory_want_barrier(cl);
    if (cl->barrier.passed < fc->barrier)
        return false;
    cluster_node *to = s && s->remote && method->route != ROUTE_LOCAL ? owner_of(s) : cl->self;
    if (s && s->remote && method->route != ROUTE_LOCAL && to == cl->self)
        return false;
    if (!s && !unknown && !is_proxy && method->route == ROUTE_ANY_NODE &&
        client_role(call_client(c), NULL) >= method->least)
        to = choose_node(cl, cc);
    if (to == cl->self || (method->route == ROUTE_BOTH && !is_proxy))
        run_here(fc, s);
    else if (is_proxy)
        fail(fc, "the session has moved; try again");
    else if (to && link_is_usable(to) && link_has_room_for_call(to))
        forward(fc, to, s);
    else
        return false;
    return true;
}

void route_call(call *c) {
    cluster *cl = cluster_of(call_client(c)->registry);
    cluster_client *cc = cluster_client_get(call_client(c));
    if (!dispatch_may_wait(c, &c->job.error)) {
        call_end(c);
        return;
    }
    forwarded_call *fc = must_allocate(1, sizeof *fc);
    fc->call = c;
    fc->deadline =
        cluster_now(cl) + (uint64_t)cl->lease_seconds * MOST_LEASES_WAITED * MILLISECONDS;
    list_append(&cc->calls, &fc->in_client);
    set_waiting(fc, true);
    if (cc->waiting == 1)
        try_to_start(cl, fc);
}

static void retry_calls_of(cluster *cl, cluster_client *cc) {
    LIST_EACH (forwarded_call, fc, &cc->calls, in_client) {
        if (fc->to || try_to_start(cl, fc))
            continue;
        if (cluster_now(cl) < fc->deadline)
            return;
        fail(fc, "no node has the session now; try again");
    }
}

void route_retry_waiting(cluster *cl) {
    if (cl->retry_waiting)
        LIST_EACH (cluster_client, cc, &cl->waiting, in_waiting)
            retry_calls_of(cl, cc);
    cl->retry_waiting = false;
}

/// A node of an older release sends only the English.
static void take_error(const Mashzal__Cluster__Answer *answer, error_info *err) {
    buffer phrase = {0};
    buffer_add(&phrase, answer->why_phrase.data, answer->why_phrase.len);
    error_set(err, answer->error < ERROR_CODE_COUNT ? answer->error : ERROR_SYSTEM, "%s",
              phrase.size ? buffer_text(&phrase) : answer->why);
    buffer_free(&phrase);
}

void route_on_answer(cluster_node *from, const Mashzal__Cluster__Answer *answer) {
    forwarded_call **found =
        tfind(&answer->ticket, &from->cluster->tickets, compare_leading_numbers);
    if (!found)
        return;
    call *c = end_forwarded_call(*found);
    if (answer->error)
        take_error(answer, &c->job.error);
    else if (answer->reply.len && !(c->reply = message_of_bytes(wire_bytes(answer->reply))))
        error_set(&c->job.error, ERROR_SYSTEM, "out of memory");
    token *granted =
        token_find_hash(&call_client(c)->registry->tokens, wire_bytes(answer->granted));
    if (granted)
        client_grant(call_client(c), granted);
    call_end(c);
}

void route_withdraw_from(cluster_node *other, bool never_begun) {
    LIST_EACH (forwarded_call, fc, &other->calls, in_node) {
        if (never_begun)
            withdraw_call(fc);
        else
            fail(fc, "the node that was doing this has gone out of reach");
    }
}

void route_abandon(cluster_client *cc) {
    LIST_EACH (forwarded_call, fc, &cc->calls, in_client)
        fail(fc, "the connection has closed");
}

void route_disconnect_clients(cluster *cl, bool all) {
    Mashzal__Leaving leaving = MASHZAL__LEAVING__INIT;
    Mashzal__Event event = MASHZAL__EVENT__INIT;
    event.what_case = MASHZAL__EVENT__WHAT_LEAVING;
    event.leaving = &leaving;
    mark_makers_of_transient_sessions(cl);
    LIST_EACH (client, c, &cl->registry->clients, in_clients) {
        cluster_client *cc = cluster_client_get(c);
        // The process that runs a room's check holds the token of a session that only this node
        // has.
        const session *own = client_only_session(c);
        if (c->connection->ending ||
            (!all && (rpc_client_of(c)->calls.count > cc->waiting ||
                      cc->transient_mark == cl->mark || (own && !owner_of(own)))))
            continue;
        LIST_EACH (forwarded_call, fc, &cc->calls, in_client)
            if (fc->to)
                fail(fc, "the node is shutting down");
        if (rpc_client_of(c)->calls.count == cc->waiting)
            connection_send_once(c->connection, message_of_event(&event));
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    }
}
