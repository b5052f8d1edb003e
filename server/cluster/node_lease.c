// Leases. A node writes its key again and again, each time over the revision before. Another that
// has seen one revision stand for a whole lease empties the key, over that revision, and no renewal
// can succeed after that. The holder counts from before it wrote and stops a quarter early, so it
// is silent before anyone can take over, and no two clocks need agree on more than their pace.
#include <search.h>
#include <stdlib.h>

#include "server/cluster/node.h"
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
    uint64_t revision; ///< That is to be emptied.
    bool ok;
    error_info error;
} lease_request;

static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

cluster_node *node_named(cluster *cl, const char *id) {
    cluster_node wanted = {.cluster = cl};
    snprintf(wanted.id, sizeof wanted.id, "%s", id);
    cluster_node **found = tfind(&wanted, &cl->nodes_by_id, by_id);
    if (found)
        return *found;
    cluster_node *made = must_allocate(1, sizeof *made);
    *made = wanted;
    if (!tsearch(made, &cl->nodes_by_id, by_id))
        abort();
    list_append(&cl->nodes, &made->in_all);
    return made;
}

static record_key lease_key(const cluster_node *n) {
    return key_of(NODE_PREFIX "%s", n->id);
}

static lease_request *request_for(cluster_node *n, void (*run)(io_request *, io_thread *),
                                  void (*done)(mailbox_entry *)) {
    lease_request *e = must_allocate(1, sizeof *e);
    *e = (lease_request){.request = {.done = {.deliver = done}, .run = run}, .node = n};
    n->cluster->io_requests++;
    return e;
}

static void end_request(mailbox_entry *l) {
    lease_request *e = (lease_request *)l;
    e->node->cluster->io_requests--;
    free(e);
}

// On the lease thread.

static void renew(io_request *request, io_thread *l) {
    (void)l;
    lease_request *e = (lease_request *)request;
    e->ok = backend_renew_lease(&e->node->cluster->backend, &e->renewal, &e->error);
}

static void empty_key(io_request *request, io_thread *l) {
    (void)l;
    lease_request *e = (lease_request *)request;
    jetstream_put(&e->node->cluster->backend.lease_connection, BUCKET_DIRECTORY,
                  lease_key(e->node).text, (bytes){0}, &e->revision, &e->error);
}

static void end_lease_of(cluster_node *n, uint64_t revision) {
    lease_request *e = request_for(n, empty_key, end_request);
    e->revision = revision;
    io_thread_submit(&n->cluster->lease_thread, &e->request);
}

// This node's lease.

void lease_begin(cluster *cl) {
    cl->self = node_named(cl, key_of("%s.%u", cl->address, ++cl->incarnations).text);
    cl->lease = LEASE_WANTED;
    cl->lease_written = false;
    cl->giving_up = false;
    cl->next_renewal = 0;
    directory_forget(cl);
}

/// The curfew has silenced the node already, so its links have gaps.
static void lapse(cluster *cl) {
    cl->lease = LEASE_LAPSED;
    cl->figures.lease_lapses++;
    LOG_WARNING("the lease has lapsed; machines stand still and clients are turned away",
                TEXT_FIELD("node", cl->self->id));
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        link_reset(other);
}

static void check_deadline(cluster *cl) {
    if (cl->lease == LEASE_HELD && uv_hrtime() >= cl->lease_deadline)
        lapse(cl);
}

static void lose(cluster *cl) {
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
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        link_reset(other);
    cl->next_renewal = 0;
}

static void take_outcome(cluster *cl, const lease_renewal *r) {
    cl->lease_written |= r->written;
    if (r->lease_seconds)
        cl->lease_seconds = r->lease_seconds;
    if (r->lost)
        lose(cl);
    if (cl->lease >= LEASE_LOST)
        return;
    if (r->rolled_back)
        recover_from_rollback(cl);
    if (r->states_in_doubt)
        LIST_EACH (session, s, &cl->registry->sessions, in_registry)
            session_save_anew(s);
}

static void on_renewed(mailbox_entry *l) {
    lease_request *e = (lease_request *)l;
    cluster *cl = e->node->cluster;
    cl->renewing = false;
    take_outcome(cl, &e->renewal);
    if (!e->ok && (e->error.code == ERROR_UNAUTHENTICATED || e->error.code == ERROR_BAD_SETTING))
        cluster_fail(cl, &e->error);
    else if (!e->ok && !cl->complained)
        LOG_WARNING("waiting for NATS", TEXT_FIELD("error", e->error.message));
    cl->complained = !e->ok;
    if (!e->ok)
        cl->next_renewal = 0;
    end_request(l);
}

static void begin_renewal(cluster *cl) {
    lease_request *e = request_for(cl->self, renew, on_renewed);
    e->renewal = (lease_renewal){
        .node = cl->self->id,
        .draining = cl->stage != RUNNING,
        .on_change = directory_receive,
        .context = cl->self,
        .watch_from = cl->seen + 1,
        // Nothing has come since the last renewal, not even that itself.
        .restart_watch = cl->seen == cl->seen_at_renewal,
    };
    cl->seen_at_renewal = cl->seen;
    cl->renewing = true;
    cl->next_renewal = cluster_now(cl) +
                       LESSER(cl->lease_seconds * MILLISECONDS / RENEWALS_PER_LEASE, MILLISECONDS);
    io_thread_submit(&cl->lease_thread, &e->request);
}

/// The store waits for the renewal that looks into an interruption, so that is made at once.
static bool is_renewal_due(const cluster *cl) {
    const jetstream_status *status = &cl->backend.status;
    return cluster_now(cl) >= cl->next_renewal || status->verified != status->interruptions;
}

/// A renewal counts when it comes back through the watch. So a node that holds a lease also hears
/// of revoked tokens.
static void extend(cluster *cl, const Mashzal__Cluster__Beat *said) {
    check_deadline(cl);
    uint64_t until = said->sent + (uint64_t)said->lease_seconds * USABLE_NANOSECONDS;
    if (cl->lease >= LEASE_LOST || cl->failure.code || until <= uv_hrtime())
        return;
    cl->lease_deadline = until;
    if (cl->lease == LEASE_HELD)
        return;
    LOG_INFO("lease held", TEXT_FIELD("node", cl->self->id));
    cl->lease = LEASE_HELD;
    directory_want_barrier(cl);
    // If NATS was away, it was so for the others too.
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        other->renewed = cluster_now(cl);
}

void lease_end(cluster *cl) {
    if (cl->lease_written && cl->lease != LEASE_LOST)
        end_lease_of(cl->self, ANY_REVISION);
    cl->lease = LEASE_RELEASED;
}

void lease_abandon(cluster *cl) {
    if (cl->lease >= LEASE_LOST)
        return;
    lose(cl);
    end_lease_of(cl->self, ANY_REVISION);
}

// The others' leases.

static void bury(cluster_node *n) {
    n->standing = NODE_DEAD;
    list_remove(&n->in_living);
    link_reset(n);
    n->cluster->orphans_likely = true;
}

void lease_take_beat(cluster *cl, const char *id, bytes value, uint64_t revision) {
    cluster_node *n = node_named(cl, id);
    if (!value.size) {
        if (n == cl->self)
            lose(cl);
        else if (n->standing == NODE_ALIVE)
            LOG_INFO("node gone", TEXT_FIELD("node", n->id));
        bury(n);
        return;
    }
    arena memory = {0};
    const Mashzal__Cluster__Beat *said =
        arena_unpack(&memory, &mashzal__cluster__beat__descriptor, value);
    n->workers = GREATER(said->workers, 1);
    n->draining = said->draining;
    n->lease_seconds = said->lease_seconds;
    n->revision = revision;
    uv_update_time(cl->registry->loop);
    n->renewed = cluster_now(cl);
    if (n->standing != NODE_ALIVE) {
        LOG_INFO("node seen", TEXT_FIELD("node", n->id));
        n->standing = NODE_ALIVE;
        n->link.last_heard = n->renewed;
        list_append(&cl->living, &n->in_living);
        cl->known = GREATER(cl->known, revision);
        relay_send_all_cards(n);
    }
    if (n == cl->self)
        extend(cl, said);
    arena_free(&memory);
}

static void end_leases_run_out(cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->living, in_living) {
        uint64_t silence = cluster_now(cl) - other->renewed;
        if (other == cl->self || other->deposing > cluster_now(cl) ||
            silence < (uint64_t)other->lease_seconds * MILLISECONDS)
            continue;
        other->deposing = cluster_now(cl) + MILLISECONDS;
        end_lease_of(other, other->revision);
    }
}

/// Whatever the node has in memory may be stale. When the last call has ended, it starts afresh.
static void start_again(cluster *cl) {
    LIST_EACH (cluster_node, n, &cl->living, in_living)
        bury(n);
    registry_forget(cl->registry);
    if (cl->service->calls || cl->service->store.pending || cl->registry->runners ||
        cl->io_requests)
        return;
    library_free(&cl->service->library);
    LIST_EACH (cluster_node, n, &cl->nodes, in_all) {
        n->standing = NODE_UNKNOWN;
        n->link.epoch = 0;
    }
    cl->swept = (sweep_horizon){0};
    lease_begin(cl);
}

void lease_make_rounds(cluster *cl) {
    check_deadline(cl);
    // They may find another node.
    if (cl->lease != LEASE_HELD)
        LIST_EACH (client, c, &cl->registry->clients, in_clients)
            connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    if (cl->lease == LEASE_LOST && cl->stage == RUNNING)
        start_again(cl);
    if (cl->lease < LEASE_LOST && !cl->renewing && !cl->failure.code && is_renewal_due(cl))
        begin_renewal(cl);
    if (cluster_is_ready(cl))
        end_leases_run_out(cl);
}

bool lease_is_first(const cluster *cl) {
    LIST_EACH (cluster_node, other, &cl->living, in_living)
        if (!other->draining && !link_is_silent(other) && strcmp(other->id, cl->self->id) < 0)
            return false;
    return cl->stage == RUNNING;
}
