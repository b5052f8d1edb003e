#include "server/cluster/node_lease.h"

#include <stdlib.h>

#include "server/cluster/directory.h"
#include "server/cluster/link.h"
#include "server/cluster/status_relay.h"
#include "server/session/persistence.h"
#include "server/util/log.h"

enum {
    RENEWALS_PER_LEASE = 10,
    USABLE_NANOSECONDS = 750000000, ///< Of each second of a lease.
};

typedef struct lease_request {
    io_request request;
    cluster_node *node;
    lease_renewal renewal;
    uint64_t revision; ///< For ending a lease: the revision to write over.
    bool ok;
    error_info error;
} lease_request;

static record_key lease_key(const cluster_node *n) {
    return key_of(NODE_PREFIX "%s", n->id);
}

static lease_request *request_for(cluster_node *n, void (*run)(io_request *, io_thread *),
                                  void (*done)(mailbox_entry *)) {
    lease_request *r = must_allocate(1, sizeof *r);
    *r = (lease_request){.request = {.done = {.deliver = done}, .run = run}, .node = n};
    n->cluster->io_requests++;
    return r;
}

static void end_request(mailbox_entry *entry) {
    lease_request *r = (lease_request *)entry;
    r->node->cluster->io_requests--;
    free(r);
}

// On the lease thread.

static void renew(io_request *request, io_thread *thread) {
    (void)thread;
    lease_request *r = (lease_request *)request;
    r->ok = backend_renew_lease(&r->node->cluster->backend, &r->renewal, &r->error);
}

static void empty_key(io_request *request, io_thread *thread) {
    (void)thread;
    lease_request *r = (lease_request *)request;
    jetstream_put(&r->node->cluster->backend.lease_connection, BUCKET_DIRECTORY,
                  lease_key(r->node).text, (bytes){0}, &r->revision, &r->error);
}

static void end_lease_of(cluster_node *n, uint64_t revision) {
    lease_request *r = request_for(n, empty_key, end_request);
    r->revision = revision;
    io_thread_submit(&n->cluster->lease_thread, &r->request);
}

// This node's lease.

void node_lease_begin(cluster *cl) {
    cl->self = node_find_or_add(cl, key_of("%s.%u", cl->address, ++cl->lease_count).text);
    cl->lease = LEASE_WANTED;
    cl->lease_written = false;
    cl->giving_up = false;
    cl->next_renewal = 0;
    directory_forget(cl);
}

/// Since its deadline the node has dropped its outgoing packets, so its links must be reset.
static void lapse_lease(cluster *cl) {
    cl->lease = LEASE_LAPSED;
    cl->figures.lease_lapses++;
    LOG_WARNING("the lease has lapsed; machines stand still and clients are turned away",
                TEXT_FIELD("node", cl->self->id));
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        link_reset(other);
}

static void check_deadline(cluster *cl) {
    if (cl->lease == LEASE_HELD && uv_hrtime() >= cl->lease_deadline)
        lapse_lease(cl);
}

static void lose_lease(cluster *cl) {
    if (cl->lease >= LEASE_LOST)
        return;
    cl->lease_deadline = 0;
    check_deadline(cl);
    cl->lease = LEASE_LOST;
    // With no more renewals, nothing would end the store's waiting.
    cl->giving_up = true;
    LOG_WARNING("the lease is lost; other nodes have the sessions",
                TEXT_FIELD("node", cl->self->id));
}

/// What waits in the links names revisions that are no more. The node is ready again when the
/// watch has brought its next renewal, and so all that is in the directory now.
static void recover_from_rollback(cluster *cl) {
    cl->figures.rollbacks++;
    cl->lease_deadline = 0;
    check_deadline(cl);
    directory_rewind(cl);
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        link_reset(other);
    cl->next_renewal = 0;
}

static void apply_outcome(cluster *cl, const lease_renewal *renewal) {
    cl->lease_written |= renewal->written;
    if (renewal->lease_seconds)
        cl->lease_seconds = renewal->lease_seconds;
    if (renewal->lost)
        lose_lease(cl);
    if (cl->lease >= LEASE_LOST)
        return;
    if (renewal->rolled_back)
        recover_from_rollback(cl);
    if (renewal->states_in_doubt)
        LIST_EACH (session, s, &cl->registry->sessions, in_registry)
            session_save_anew(s);
}

static void on_renewed(mailbox_entry *entry) {
    lease_request *r = (lease_request *)entry;
    cluster *cl = r->node->cluster;
    cl->renewing = false;
    apply_outcome(cl, &r->renewal);
    if (!r->ok && (r->error.code == ERROR_UNAUTHENTICATED || r->error.code == ERROR_BAD_SETTING))
        cluster_fail(cl, &r->error);
    else if (!r->ok && !cl->failure_logged)
        LOG_WARNING("waiting for NATS", TEXT_FIELD("error", r->error.message));
    cl->failure_logged = !r->ok;
    if (!r->ok)
        cl->next_renewal = 0;
    end_request(entry);
}

static void begin_renewal(cluster *cl) {
    lease_request *r = request_for(cl->self, renew, on_renewed);
    r->renewal = (lease_renewal){
        .node = cl->self->id,
        .draining = cl->stage != RUNNING,
        .on_change = directory_receive,
        .context = cl->self,
        .watch_from = cl->seen + 1,
        // A watch that works would have brought at least the last renewal.
        .restart_watch = cl->seen == cl->seen_at_renewal,
    };
    cl->seen_at_renewal = cl->seen;
    cl->renewing = true;
    cl->next_renewal = cluster_now(cl) +
                       LESSER(cl->lease_seconds * MILLISECONDS / RENEWALS_PER_LEASE, MILLISECONDS);
    io_thread_submit(&cl->lease_thread, &r->request);
}

/// The store waits for the renewal that looks into an interruption, so that is made at once.
static bool is_renewal_due(const cluster *cl) {
    const jetstream_status *status = &cl->backend.status;
    return cluster_now(cl) >= cl->next_renewal || status->verified != status->interruptions;
}

/// A renewal counts when it comes back through the watch. So a node that holds a lease also hears
/// of revoked tokens.
static void extend_lease(cluster *cl, const Mashzal__Cluster__Lease *lease) {
    check_deadline(cl);
    uint64_t until = lease->sent + (uint64_t)lease->lease_seconds * USABLE_NANOSECONDS;
    if (cl->lease >= LEASE_LOST || cl->failure.code || until <= uv_hrtime())
        return;
    cl->lease_deadline = until;
    if (cl->lease == LEASE_HELD)
        return;
    LOG_INFO("lease held", TEXT_FIELD("node", cl->self->id));
    cl->lease = LEASE_HELD;
    directory_want_barrier(cl);
    // If NATS was out of reach, the others could not renew either. Their time starts afresh.
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        other->renewed = cluster_now(cl);
}

void node_lease_release(cluster *cl) {
    if (cl->lease_written && cl->lease != LEASE_LOST)
        end_lease_of(cl->self, ANY_REVISION);
    cl->lease = LEASE_RELEASED;
}

void node_lease_abandon(cluster *cl) {
    if (cl->lease >= LEASE_LOST)
        return;
    lose_lease(cl);
    end_lease_of(cl->self, ANY_REVISION);
}

// The others' leases.

static void mark_dead(cluster_node *n) {
    n->state = NODE_DEAD;
    list_remove(&n->in_live_nodes);
    link_reset(n);
    n->cluster->orphans_likely = true;
}

void node_lease_on_change(cluster *cl, const char *id, bytes value, uint64_t revision) {
    cluster_node *n = node_find_or_add(cl, id);
    if (!value.size) {
        if (n == cl->self)
            lose_lease(cl);
        else if (n->state == NODE_ALIVE)
            LOG_INFO("node gone", TEXT_FIELD("node", n->id));
        mark_dead(n);
        return;
    }
    arena memory = {0};
    const Mashzal__Cluster__Lease *lease =
        arena_unpack(&memory, &mashzal__cluster__lease__descriptor, value);
    n->workers = GREATER(lease->workers, 1);
    n->draining = lease->draining;
    n->lease_seconds = lease->lease_seconds;
    n->revision = revision;
    uv_update_time(cl->registry->loop);
    n->renewed = cluster_now(cl);
    if (n->state != NODE_ALIVE) {
        LOG_INFO("node seen", TEXT_FIELD("node", n->id));
        n->state = NODE_ALIVE;
        n->link.last_heard = n->renewed;
        list_append(&cl->live_nodes, &n->in_live_nodes);
        cl->known = GREATER(cl->known, revision);
        status_relay_send_all(n);
    }
    if (n == cl->self)
        extend_lease(cl, lease);
    arena_free(&memory);
}

static void end_expired_leases(cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes) {
        uint64_t silence = cluster_now(cl) - other->renewed;
        if (other == cl->self || other->next_expiry_attempt > cluster_now(cl) ||
            silence < (uint64_t)other->lease_seconds * MILLISECONDS)
            continue;
        other->next_expiry_attempt = cluster_now(cl) + MILLISECONDS;
        end_lease_of(other, other->revision);
    }
}

/// Whatever the node has in memory may be stale. When the last call has ended, it starts afresh.
static void rejoin(cluster *cl) {
    LIST_EACH (cluster_node, n, &cl->live_nodes, in_live_nodes)
        mark_dead(n);
    registry_forget(cl->registry);
    if (cl->service->calls || cl->service->store.pending || cl->registry->runners ||
        cl->io_requests)
        return;
    library_free(&cl->service->library);
    LIST_EACH (cluster_node, n, &cl->nodes, in_all) {
        n->state = NODE_UNKNOWN;
        n->link.epoch = 0;
    }
    cl->swept = (sweep_horizon){0};
    node_lease_begin(cl);
}

void node_lease_on_timer(cluster *cl) {
    check_deadline(cl);
    // Clients that are disconnected may find another node.
    if (cl->lease != LEASE_HELD)
        LIST_EACH (client, c, &cl->registry->clients, in_clients)
            connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    if (cl->lease == LEASE_LOST && cl->stage == RUNNING)
        rejoin(cl);
    if (cl->lease < LEASE_LOST && !cl->renewing && !cl->failure.code && is_renewal_due(cl))
        begin_renewal(cl);
    if (cluster_is_ready(cl))
        end_expired_leases(cl);
}

bool node_lease_is_coordinator(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        if (!other->draining && !link_is_silent(other) && strcmp(other->id, cl->self->id) < 0)
            return false;
    return cl->stage == RUNNING;
}
