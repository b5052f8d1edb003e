#include "server/cluster/cluster.h"

#include <search.h>
#include <sodium.h>
#include <stdlib.h>

#include "server/cluster/directory.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/node_lease.h"
#include "server/cluster/orphans.h"
#include "server/cluster/proxy_in.h"
#include "server/cluster/route.h"
#include "server/cluster/status_relay.h"
#include "server/cluster/store_queue.h"
#include "server/cluster/sweep_timer.h"
#include "server/cluster/takeover.h"
#include "server/cluster/tick_relay.h"

enum {
    TIMER_MILLISECONDS = 100,
    DRAIN_CHECK_MILLISECONDS = 20, ///< Between two walks through all sessions, in a drain.
};

static void on_periodic_timer(uv_timer_t *timer) {
    cluster *cl = CONTAINER_OF(timer, cluster, periodic_timer);
    node_lease_on_timer(cl);
    if (cluster_is_ready(cl)) {
        bool coordinates = !cl->gap_open && node_lease_is_coordinator(cl);
        takeover_retry_delayed(cl);
        if (coordinates)
            orphans_assign(cl);
        sweep_timer_check(cl, coordinates);
    }
    cl->retry_waiting = true;
}

/// Before the loop sleeps, so that all that one iteration has for a node goes in one packet.
static void on_before_poll(uv_prepare_t *before_poll) {
    cluster *cl = CONTAINER_OF(before_poll, cluster, before_poll);
    if (cluster_is_ready(cl)) {
        takeover_begin_pending(cl);
        route_retry_waiting(cl);
        status_relay_send_changed(cl);
        LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
            if (other != cl->self)
                link_flush(other);
    }
    directory_begin_barrier(cl);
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
    store_open_elsewhere(&s->store, store_queue_submit, cl, &s->mailbox);
    random_text(cl->address, ID_LENGTH);
    backend_init(&cl->backend, o, cl->address);
    link_listen(cl);
    cl->lease_seconds = backend_lease_seconds(o, o->replicas);
    node_lease_begin(cl);
    uv_timer_init(&s->loop, &cl->periodic_timer);
    uv_prepare_init(&s->loop, &cl->before_poll);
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
        uv_timer_start(&cl->periodic_timer, on_periodic_timer, 0, TIMER_MILLISECONDS);
        uv_prepare_start(&cl->before_poll, on_before_poll);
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
    figures.nodes = cl->live_nodes.count;
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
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
static bool has_transient_sessions(const cluster *cl) {
    LIST_EACH (session, s, &cl->registry->sessions, in_registry)
        if (!s->remote && !s->durable && !s->ends)
            return true;
    return false;
}

bool cluster_drain(cluster *cl) {
    if (cl->stage == RUNNING) {
        enter_stage(cl, cl->options->drain_seconds);
        cl->next_renewal = 0;
        node_lease_on_timer(cl);
    }
    if (cl->stage == DRAINING) {
        if (cluster_now(cl) < cl->next_drain_check)
            return false;
        cl->next_drain_check = cluster_now(cl) + DRAIN_CHECK_MILLISECONDS;
        route_disconnect_clients(cl, false);
        if (may_wait(cl) &&
            (cl->service->calls || cl->registry->clients.count || has_transient_sessions(cl)))
            return false;
        enter_stage(cl, cl->lease_seconds + cl->options->drain_seconds);
    }
    // Without NATS the sessions go on from their last saves, as after a crash.
    if (cl->stage == SAVING && !may_wait(cl))
        cl->giving_up = true;
    return true;
}

static bool all_confirmed_closing(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        if (other != cl->self && !other->confirmed_closing && !link_is_silent(other))
            return false;
    return true;
}

/// Calls that only wait do not count. They are never begun, and their gateways retry them.
static bool proxies_have_calls(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        LIST_EACH (cluster_client, cc, &other->proxies_in, in_gateway)
            if (rpc_client_of(cc->client)->calls.count > cc->waiting)
                return true;
    return false;
}

bool cluster_leave(cluster *cl) {
    if (cl->stage == SAVING) {
        if (proxies_have_calls(cl) && may_wait(cl))
            return false;
        route_disconnect_clients(cl, true);
        LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
            link_send(other, LINK_MESSAGE(0, CLOSING, closing, true));
        enter_stage(cl, cl->lease_seconds);
    }
    if (cl->stage == CLOSING) {
        if (may_wait(cl) && !all_confirmed_closing(cl))
            return false;
        LIST_EACH (cluster_node, other, &cl->nodes, in_all)
            proxy_in_close_all(other);
        cl->giving_up = true;
        node_lease_release(cl);
        enter_stage(cl, 0);
    }
    return true;
}

static void on_last_entry(mailbox_entry *entry) {
    CONTAINER_OF(entry, cluster, last_entry)->stage = ENDED;
}

bool cluster_stop(cluster *cl) {
    if (cl->stage != RELEASING || cl->io_requests)
        return cl->stage == ENDED;
    cl->stage = ENDING;
    uv_close((uv_handle_t *)&cl->periodic_timer, NULL);
    uv_close((uv_handle_t *)&cl->before_poll, NULL);
    io_thread_stop(&cl->lease_thread);
    io_thread_stop(&cl->link_thread);
    io_thread_stop(&cl->sweep_thread);
    for (size_t i = 0; i < STORE_THREADS; i++) {
        io_thread_stop(&cl->store_threads[i].io_thread);
        record_store_free(&cl->store_threads[i].record_store);
    }
    // This blocks, but the loop has nothing left to do.
    backend_close(&cl->backend);
    cl->last_entry.deliver = on_last_entry;
    mailbox_post(&cl->service->mailbox, &cl->last_entry);
    return false;
}

static void free_node(void *node) {
    buffer_free(&((cluster_node *)node)->link.inbox);
    buffer_free(&((cluster_node *)node)->link.outbox);
    tick_relay_forget_skipped(node);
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
