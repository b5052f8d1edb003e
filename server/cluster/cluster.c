// Starting, the rounds, and the stages of a drain.
#include <search.h>
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/cluster/hooks.h"
#include "server/cluster/node.h"
#include "server/util/log.h"

enum {
    ROUND_MILLISECONDS = 100,
    LOOK_MILLISECONDS = 20, ///< Between two walks through all sessions, in a drain.
};

int cluster_by_number(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

void cluster_fail(cluster *cl, const error_info *err) {
    if (cl->failure.code)
        return;
    cl->failure = *err;
    cl->lease_deadline = 0;
    if (!cl->joined)
        return;
    LOG_WARNING("the node cannot go on", TEXT_FIELD("error", err->message));
    kill(getpid(), SIGTERM);
}

static void on_periodic_timer(uv_timer_t *timer) {
    cluster *cl = CONTAINER_OF(timer, cluster, rounds);
    lease_make_rounds(cl);
    if (cluster_is_ready(cl))
        placement_make_rounds(cl);
    cl->stirred = true;
}

/// Before the loop sleeps, so that all that one turn has to say to a node goes in one parcel.
static void end_turn(uv_prepare_t *turn) {
    cluster *cl = CONTAINER_OF(turn, cluster, turn);
    if (cluster_is_ready(cl)) {
        placement_take_up(cl);
        route_go_on(cl);
        relay_send_cards(cl);
        LIST_EACH (cluster_node, other, &cl->living, in_living)
            if (other != cl->self)
                link_flush(other);
    }
    directory_go_on(cl);
}

bool cluster_start(service *s, const cluster_options *o, cluster **made, error_info *err) {
    cluster *cl = *made = must_allocate(1, sizeof *cl);
    cl->service = s;
    cl->registry = &s->registry;
    cl->options = o;
    cluster_add_hooks(cl);
    s->clustered = true;
    // A session has one stream number on all nodes, so that a tick passes through as it is.
    s->registry.streams_by_id = true;
    s->registry.pool.lease_deadline = &cl->lease_deadline;
    // Clients of all nodes meet in one session, where their numbers tell them apart.
    s->last_client_id = randombytes_uniform(INT32_MAX);
    store_open_elsewhere(&s->store, placement_submit, cl, &s->mailbox);
    random_text(cl->address, ID_LENGTH);
    backend_init(&cl->backend, o, cl->address);
    link_listen(cl);
    cl->lease_seconds = backend_lease_seconds(o, o->replicas);
    lease_begin(cl);
    uv_timer_init(&s->loop, &cl->rounds);
    uv_prepare_init(&s->loop, &cl->turn);
    bool ok = io_thread_start(&cl->lease_thread, &s->mailbox, err) &&
              io_thread_start(&cl->link_thread, &s->mailbox, err) &&
              io_thread_start(&cl->sweep_thread, &s->mailbox, err);
    for (size_t i = 0; ok && i < STORE_THREADS; i++) {
        cl->store_threads[i].record_store.blob_store = &cl->backend.blobs;
        cl->store_threads[i].record_store.directory = &cl->backend.directory;
        cl->store_threads[i].record_store.giving_up = &cl->giving_up;
        ok = io_thread_start(&cl->store_threads[i].io_thread, &s->mailbox, err);
    }
    if (ok) {
        uv_timer_start(&cl->rounds, on_periodic_timer, 0, ROUND_MILLISECONDS);
        uv_prepare_start(&cl->turn, end_turn);
    } else {
        cluster_fail(cl, err);
    }
    return ok;
}

bool cluster_is_joining(const cluster *cl, error_info *err) {
    *err = cl->failure;
    return !cl->joined && !cl->failure.code && cl->stage == RUNNING;
}

const char *cluster_why_not_ready(const cluster *cl) {
    return cl->stage != RUNNING       ? "the node is draining"
           : !cluster_is_ready(cl)    ? "the node holds no lease; NATS may be out of reach"
           : cl->backend.disconnected ? "the node has lost a connection to NATS"
                                      : NULL;
}

cluster_figures cluster_report(const cluster *cl) {
    cluster_figures figures = cl->figures;
    figures.nodes = cl->living.count;
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        figures.queued_bytes += link_queued_bytes(other);
    return figures;
}

static void enter_stage(cluster *cl, unsigned seconds) {
    cl->stage++;
    cl->deadline = cluster_now(cl) + (uint64_t)seconds * MILLISECONDS;
}

static bool may_wait(const cluster *cl) {
    return cluster_is_ready(cl) && cluster_now(cl) < cl->deadline;
}

/// Transient sessions cannot move. Spectators' trials are not waited for.
static bool has_jobs(const cluster *cl) {
    LIST_EACH (session, s, &cl->registry->sessions, in_registry)
        if (!s->remote && !s->durable && !s->ends)
            return true;
    return false;
}

bool cluster_drain(cluster *cl) {
    if (cl->stage == RUNNING) {
        enter_stage(cl, cl->options->drain_seconds);
        cl->next_renewal = 0;
        lease_make_rounds(cl);
    }
    if (cl->stage == DRAINING) {
        if (cluster_now(cl) < cl->next_look)
            return false;
        cl->next_look = cluster_now(cl) + LOOK_MILLISECONDS;
        route_dismiss(cl, false);
        if (may_wait(cl) && (cl->service->calls || cl->registry->clients.count || has_jobs(cl)))
            return false;
        enter_stage(cl, cl->lease_seconds + cl->options->drain_seconds);
    }
    // Without NATS the sessions go on from their last saves, as after a crash.
    if (cl->stage == SAVING && !may_wait(cl))
        cl->giving_up = true;
    return true;
}

static bool all_have_heard(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        if (other != cl->self && !other->said_closed && !link_is_silent(other))
            return false;
    return true;
}

/// Calls that only wait here are never begun, and their senders are told so.
static bool guests_have_calls(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        LIST_EACH (cluster_client, t, &other->guests, in_gateway)
            if (rpc_client_of(t->client)->calls.count > t->waiting)
                return true;
    return false;
}

bool cluster_leave(cluster *cl) {
    if (cl->stage == SAVING) {
        if (guests_have_calls(cl) && may_wait(cl))
            return false;
        route_dismiss(cl, true);
        LIST_EACH (cluster_node, other, &cl->living, in_living)
            link_send(other, NOTE(0, CLOSING, closing, true));
        enter_stage(cl, cl->lease_seconds);
    }
    if (cl->stage == CLOSING) {
        if (may_wait(cl) && !all_have_heard(cl))
            return false;
        LIST_EACH (cluster_node, other, &cl->nodes, in_all)
            proxy_in_close_all(other);
        cl->giving_up = true;
        lease_end(cl);
        enter_stage(cl, 0);
    }
    return true;
}

static void take_last_entry(mailbox_entry *l) {
    CONTAINER_OF(l, cluster, last_entry)->stage = ENDED;
}

bool cluster_stop(cluster *cl) {
    if (cl->stage != RELEASING || cl->io_requests)
        return cl->stage == ENDED;
    cl->stage = ENDING;
    uv_close((uv_handle_t *)&cl->rounds, NULL);
    uv_close((uv_handle_t *)&cl->turn, NULL);
    io_thread_stop(&cl->lease_thread);
    io_thread_stop(&cl->link_thread);
    io_thread_stop(&cl->sweep_thread);
    for (size_t i = 0; i < STORE_THREADS; i++) {
        io_thread_stop(&cl->store_threads[i].io_thread);
        record_store_free(&cl->store_threads[i].record_store);
    }
    // Nothing is left for the loop to do that this could hold up.
    backend_close(&cl->backend);
    cl->last_entry.deliver = take_last_entry;
    mailbox_post(&cl->service->mailbox, &cl->last_entry);
    return false;
}

static void free_node(void *node) {
    buffer_free(&((cluster_node *)node)->link.inbox);
    buffer_free(&((cluster_node *)node)->link.outbox);
    relay_forget_skipped(node);
    free(node);
}

bool cluster_free(cluster *cl, error_info *err) {
    if (!cl)
        return true;
    bool ok = !cl->failure.code;
    if (!ok)
        *err = cl->failure;
    tdestroy(cl->nodes_by_id, free_node);
    free(cl);
    return ok;
}
