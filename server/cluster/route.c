// Where a call is done: here, on the node that has its session, or on the least loaded one. A call
// that can go nowhere yet waits, and the client's later calls wait behind it.
#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/join_calls.h"
#include "server/classroom/room.h"
#include "server/cluster/node.h"
#include "server/rpc/dispatch.h"
#include "server/session/access.h"
#include "server/session/participant.h"

enum {
    LEASES_OF_PATIENCE = 3,
};

typedef struct forwarded_call {
    uint64_t ticket; ///< First, for the tree.
    call *call;
    list_node in_client, in_node;
    cluster_node *to; ///< NULL while it waits.
    uint64_t barrier, deadline;
    size_t weight;                      ///< That it adds to the node's load meanwhile.
    char every_frame_of[ID_LENGTH + 1]; ///< The session, for a Run that may skip no tick.
} forwarded_call;

/// A call that this release does not know goes where most do, to be refused there.
static const rpc_method *method_of(const call *c) {
    static const rpc_method unknown = {.scope = SCOPE_SERVER, .route = ROUTE_OWNER};
    const rpc_method *method = rpc_table_find(&call_service(c)->methods, c->request->call_case);
    return method ? method : &unknown;
}

cluster_client *cluster_client_of(client *c) {
    if (cluster_client_find(c))
        return cluster_client_find(c);
    cluster_client *t = must_allocate(1, sizeof *t);
    cluster_client_set(c, t);
    t->id = c->id;
    t->client = c;
    if (!tsearch(t, &cluster_of(c->registry)->clients, cluster_by_number))
        abort();
    return t;
}

static void set_waiting(forwarded_call *j, bool waiting) {
    cluster_client *t = cluster_client_find(call_client(j->call));
    t->waiting += waiting ? 1 : -1;
    if (!t->waiting)
        list_remove(&t->in_waiting);
    else if (!t->in_waiting.owner)
        list_append(&cluster_of(t->client->registry)->waiting, &t->in_waiting);
}

static participant *every_frame_participant(const forwarded_call *j) {
    const session *s = session_find(call_client(j->call)->registry, j->every_frame_of);
    return s ? participant_find(call_client(j->call), s) : NULL;
}

static void come_back(forwarded_call *j) {
    participant *part = every_frame_participant(j);
    if (part && part->every_frame) {
        part->every_frame--;
        participant_resume(part);
    }
    tdelete(j, &j->to->cluster->tickets, cluster_by_number);
    list_remove(&j->in_node);
    j->to->load -= j->weight;
    j->to = NULL;
    set_waiting(j, true);
}

static call *end_forwarded_call(forwarded_call *j) {
    call *c = j->call;
    if (j->to)
        come_back(j);
    set_waiting(j, false);
    list_remove(&j->in_client);
    free(j);
    return c;
}

static void fail(forwarded_call *j, const char *why) {
    call *c = end_forwarded_call(j);
    error_set(&c->job.error, ERROR_UNAVAILABLE, "%s", why);
    call_end(c);
}

static void forward(forwarded_call *j, cluster_node *to, const session *s) {
    cluster *cl = to->cluster;
    const Mashzal__Request *request = j->call->request;
    set_waiting(j, false);
    j->to = to;
    j->ticket = ++cl->last_ticket;
    j->weight = s ? 0 : AWAKE_WEIGHT;
    to->load += j->weight;
    list_append(&to->calls, &j->in_node);
    if (!tsearch(j, &cl->tickets, cluster_by_number))
        abort();
    bool every_frame =
        request->call_case == MASHZAL__REQUEST__CALL_RUN && request->run->every_frame;
    participant *part = every_frame && s ? participant_find(call_client(j->call), s) : NULL;
    snprintf(j->every_frame_of, sizeof j->every_frame_of, "%s", part ? s->id : "");
    if (part) {
        part->every_frame++;
        participant_resume(part);
    }
    cl->figures.forwarded_calls++;
    proxy_out_send(call_client(j->call), to, request, j->ticket);
}

static void run_here(forwarded_call *j, const session *s) {
    call *c = end_forwarded_call(j);
    client *caller = call_client(c);
    Mashzal__Request__CallCase which = c->request->call_case;
    bool tells = method_of(c)->route == ROUTE_BOTH && s && s->remote;
    if (tells)
        proxy_out_send(caller, owner_of(s), c->request, 0);
    dispatch_run(c);
    if (which == MASHZAL__REQUEST__CALL_HELLO)
        proxy_out_refresh(caller);
}

/// The session that decides where a call goes. If the hall lacks what it names, it is `unknown`.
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
static void count_jobs(cluster *cl) {
    cl->stamp++;
    LIST_EACH (session, s, &cl->registry->sessions, in_registry) {
        cluster_client **maker =
            s->durable || s->ends ? NULL : tfind(&s->maker, &cl->clients, cluster_by_number);
        if (maker)
            (*maker)->jobs = cl->stamp;
    }
}

/// NULL if there is none for now. A node that drains lets a client begin no new job, so that it
/// soon has nothing under way and can be sent to another node.
static cluster_node *choose_node(cluster *cl, const cluster_client *t) {
    if (cl->stage != RUNNING) {
        count_jobs(cl);
        if (t->jobs != cl->stamp)
            return NULL;
    }
    cluster_node *best = placement_least_loaded(cl);
    return best ? best : cl->self;
}

/// False if it has to wait.
static bool set_out(cluster *cl, forwarded_call *j) {
    const call *c = j->call;
    const cluster_client *t = cluster_client_find(call_client(c));
    if (cl->service->stopping || !cluster_is_ready(cl))
        return false;
    const rpc_method *method = method_of(c);
    bool unknown, is_guest = t->gateway;
    const session *s = subject_of(c, &unknown);
    if (!is_guest && !j->barrier && (unknown || method->reads == READS_LATEST))
        j->barrier = directory_want_barrier(cl);
    if (cl->barrier.passed < j->barrier)
        return false;
    cluster_node *to = s && s->remote && method->route != ROUTE_LOCAL ? owner_of(s) : cl->self;
    if (s && s->remote && method->route != ROUTE_LOCAL && to == cl->self)
        return false;
    if (!s && !unknown && !is_guest && method->route == ROUTE_ANY_NODE &&
        client_role(call_client(c), NULL) >= method->least)
        to = choose_node(cl, t);
    if (to == cl->self || (method->route == ROUTE_BOTH && !is_guest))
        run_here(j, s);
    else if (is_guest)
        fail(j, "the session has moved; try again");
    else if (to && link_is_sound(to) && link_has_room_for_call(to))
        forward(j, to, s);
    else
        return false;
    return true;
}

void cluster_route(call *c) {
    cluster *cl = cluster_of(call_client(c)->registry);
    cluster_client *t = cluster_client_of(call_client(c));
    if (!dispatch_may_wait(c, &c->job.error)) {
        call_end(c);
        return;
    }
    forwarded_call *j = must_allocate(1, sizeof *j);
    j->call = c;
    j->deadline = cluster_now(cl) + (uint64_t)cl->lease_seconds * LEASES_OF_PATIENCE * MILLISECONDS;
    list_append(&t->calls, &j->in_client);
    set_waiting(j, true);
    if (t->waiting == 1)
        set_out(cl, j);
}

static void take_turn(cluster *cl, cluster_client *t) {
    LIST_EACH (forwarded_call, j, &t->calls, in_client) {
        if (j->to || set_out(cl, j))
            continue;
        if (cluster_now(cl) < j->deadline)
            return;
        fail(j, "no node has the session now; try again");
    }
}

void route_go_on(cluster *cl) {
    if (cl->stirred)
        LIST_EACH (cluster_client, t, &cl->waiting, in_waiting)
            take_turn(cl, t);
    cl->stirred = false;
}

void route_take_answer(cluster_node *from, const Mashzal__Cluster__Answer *answer) {
    forwarded_call **found = tfind(&answer->ticket, &from->cluster->tickets, cluster_by_number);
    if (!found)
        return;
    call *c = end_forwarded_call(*found);
    if (answer->error)
        error_set(&c->job.error, answer->error < ERROR_CODE_COUNT ? answer->error : ERROR_SYSTEM,
                  "%s", answer->why);
    else if (answer->reply.len && !(c->reply = message_of_bytes(wire_bytes(answer->reply))))
        error_set(&c->job.error, ERROR_SYSTEM, "out of memory");
    token *granted =
        token_find_hash(&call_client(c)->registry->tokens, wire_bytes(answer->granted));
    if (granted)
        client_grant(call_client(c), granted);
    call_end(c);
}

void route_recall(cluster_node *other, bool never_begun) {
    LIST_EACH (forwarded_call, j, &other->calls, in_node) {
        if (never_begun)
            come_back(j);
        else
            fail(j, "the node that was doing this has gone out of reach");
    }
}

void route_abandon(cluster_client *t) {
    LIST_EACH (forwarded_call, j, &t->calls, in_client)
        fail(j, "the connection has closed");
}

void route_dismiss(cluster *cl, bool all) {
    Mashzal__Leaving leaving = MASHZAL__LEAVING__INIT;
    Mashzal__Event event = MASHZAL__EVENT__INIT;
    event.what_case = MASHZAL__EVENT__WHAT_LEAVING;
    event.leaving = &leaving;
    count_jobs(cl);
    LIST_EACH (client, c, &cl->registry->clients, in_clients) {
        cluster_client *t = cluster_client_of(c);
        // The examiner of a room's check comes in with the token of a session that is nowhere else.
        const session *own = client_only_session(c);
        if (c->connection->ending || (!all && (rpc_client_of(c)->calls.count > t->waiting ||
                                               t->jobs == cl->stamp || (own && !owner_of(own)))))
            continue;
        LIST_EACH (forwarded_call, j, &t->calls, in_client)
            if (j->to)
                fail(j, "the node is shutting down");
        if (rpc_client_of(c)->calls.count == t->waiting)
            connection_send_once(c->connection, message_of_event(&event));
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    }
}
