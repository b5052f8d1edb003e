// Where a call is done: here, on the node that has its session, or on the least loaded one. A call
// that can go nowhere yet waits, and the client's later calls wait behind it.
#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/cluster/node.h"
#include "server/rpc/dispatch.h"

enum {
    LEASES_OF_PATIENCE = 3,
};

typedef enum way {
    WAY_OWNER,    ///< To the node that has the session, or here if it names none.
    WAY_HERE,     ///< The hall has all that it needs.
    WAY_BOTH,     ///< Here, and the owner is told.
    WAY_ANYWHERE, ///< To the least loaded node, unless it names a session.
    WAY_ROOM,     ///< To the node that has the room with its code.
} way;

#define CALL(NAME) [MASHZAL__REQUEST__CALL_##NAME]

/// A call that is `fresh` must see all that has been stored before it came, through any node.
static const struct routing {
    way way;
    bool fresh;
} routings[] = {
    CALL(HELLO) = {WAY_HERE, false},
    CALL(DESCRIBE_MACHINES) = {WAY_HERE, false},
    CALL(LIST_SESSIONS) = {WAY_HERE, true},
    CALL(LIST_ROOMS) = {WAY_HERE, true},
    CALL(LIST_ITEMS) = {WAY_HERE, true},
    CALL(ATTACH) = {WAY_BOTH, false},
    CALL(DETACH) = {WAY_BOTH, false},
    CALL(GET_ROOM) = {WAY_BOTH, true},
    CALL(CREATE_SESSION) = {WAY_ANYWHERE, true},
    CALL(OPEN_ROOM) = {WAY_ANYWHERE, true},
    CALL(VERIFY_REPLAY) = {WAY_ANYWHERE, false},
    CALL(FORK) = {WAY_ANYWHERE, true},
    CALL(JOIN_ROOM) = {WAY_ROOM, true},
    CALL(FETCH_ITEM) = {WAY_OWNER, true},
    CALL(DELETE_ITEM) = {WAY_OWNER, true},
    CALL(LOAD) = {WAY_OWNER, true},
    CALL(RESTORE_SNAPSHOT) = {WAY_OWNER, true},
    CALL(LIST_INVITATIONS) = {WAY_OWNER, true},
    CALL(REVOKE) = {WAY_OWNER, true},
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

static struct routing routing_of(const call *c) {
    size_t which = c->request->call_case;
    return which < COUNT_OF(routings) ? routings[which] : (struct routing){0};
}

cluster_client *cluster_client_of(client *c) {
    if (c->cluster_client)
        return c->cluster_client;
    cluster_client *t = c->cluster_client = must_allocate(1, sizeof *t);
    t->id = c->id;
    t->client = c;
    if (!tsearch(t, &c->registry->cluster->clients, cluster_by_number))
        abort();
    return t;
}

static void set_waiting(forwarded_call *j, bool waiting) {
    cluster_client *t = j->call->client->cluster_client;
    t->waiting += waiting ? 1 : -1;
    if (!t->waiting)
        list_remove(&t->in_waiting);
    else if (!t->in_waiting.owner)
        list_append(&t->client->registry->cluster->waiting, &t->in_waiting);
}

static participant *every_frame_participant(const forwarded_call *j) {
    const session *s = session_find(j->call->client->registry, j->every_frame_of);
    return s ? participant_find(j->call->client, s) : NULL;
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
    participant *part = every_frame && s ? participant_find(j->call->client, s) : NULL;
    snprintf(j->every_frame_of, sizeof j->every_frame_of, "%s", part ? s->id : "");
    if (part) {
        part->every_frame++;
        participant_resume(part);
    }
    cl->figures.forwarded_calls++;
    proxy_out_send(j->call->client, to, request, j->ticket);
}

static void run_here(forwarded_call *j, const session *s) {
    call *c = end_forwarded_call(j);
    client *caller = c->client;
    Mashzal__Request__CallCase which = c->request->call_case;
    bool tells = routing_of(c).way == WAY_BOTH && s && s->remote;
    if (tells)
        proxy_out_send(caller, owner_of(s), c->request, 0);
    dispatch_run(c);
    if (which == MASHZAL__REQUEST__CALL_HELLO)
        proxy_out_refresh(caller);
}

/// The session that decides where a call goes. If the hall lacks what it names, it is `unknown`.
static session *subject_of(const call *c, bool *unknown) {
    const Mashzal__Request *request = c->request;
    const call_entry *entry = call_find(request->call_case);
    *unknown = request->call_case == MASHZAL__REQUEST__CALL_HELLO && !request->hello->visitor &&
               !token_find(&c->client->registry->tokens, request->hello->token);
    if (routing_of(c).way == WAY_ROOM) {
        const room *rm = call_find_room(c);
        return rm ? rm->teacher_session : NULL;
    }
    if (!entry || entry->scope == SCOPE_SERVER)
        return NULL;
    session *s = dispatch_find_session(c);
    *unknown = !s && *request->session && c->client->grants.count;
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
    const cluster_client *t = c->client->cluster_client;
    if (cl->server->stopping || !cluster_is_ready(cl))
        return false;
    struct routing plan = routing_of(c);
    bool unknown, is_guest = t->gateway;
    const session *s = subject_of(c, &unknown);
    if (!is_guest && !j->barrier && (unknown || plan.fresh))
        j->barrier = directory_want_barrier(cl);
    if (cl->barrier.passed < j->barrier)
        return false;
    cluster_node *to = s && s->remote && plan.way != WAY_HERE ? owner_of(s) : cl->self;
    if (s && s->remote && plan.way != WAY_HERE && to == cl->self)
        return false;
    if (!s && !unknown && !is_guest && plan.way == WAY_ANYWHERE &&
        client_role(c->client, NULL) >= call_find(c->request->call_case)->least)
        to = choose_node(cl, t);
    if (to == cl->self || (plan.way == WAY_BOTH && !is_guest))
        run_here(j, s);
    else if (is_guest)
        fail(j, "the session has moved; try again");
    else if (to && link_is_sound(to))
        forward(j, to, s);
    else
        return false;
    return true;
}

void cluster_route(call *c) {
    cluster *cl = c->client->registry->cluster;
    cluster_client *t = cluster_client_of(c->client);
    if (!dispatch_may_wait(c, &c->job.error)) {
        call_end(c);
        return;
    }
    forwarded_call *j = must_allocate(1, sizeof *j);
    j->call = c;
    j->deadline =
        cluster_now(cl) + (uint64_t)cl->options->lease_seconds * LEASES_OF_PATIENCE * MILLISECONDS;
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
    token *granted = token_find_hash(&c->client->registry->tokens, wire_bytes(answer->granted));
    if (granted)
        client_grant(c->client, granted);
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
    LIST_EACH (client, c, &cl->server->clients, in_server) {
        cluster_client *t = cluster_client_of(c);
        // The examiner of a room's check comes in with the token of a session that is nowhere else.
        const session *own = client_only_session(c);
        if (c->connection->ending ||
            (!all && (c->calls.count > t->waiting || t->jobs == cl->stamp || (own && !own->owner))))
            continue;
        LIST_EACH (forwarded_call, j, &t->calls, in_client)
            if (j->to)
                fail(j, "the node is shutting down");
        if (c->calls.count == t->waiting)
            connection_send_once(c->connection, message_of_event(&event));
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    }
}
