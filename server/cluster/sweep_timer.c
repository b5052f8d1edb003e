#include "server/cluster/sweep_timer.h"

#include <stdlib.h>

#include "server/util/log.h"

enum {
    LEASES_PER_SWEEP = 60,
    /// A longer lease does not put the sweep off beyond this...
    USUAL_SWEEP_SECONDS = 600,
    /// ...unless a node that still holds it could miss a tombstone.
    LEAST_LEASES_PER_SWEEP = 20,
};

typedef struct sweep_request {
    io_request request;
    cluster *cluster;
    size_t count;
    record_key keys[];
} sweep_request;

static uint64_t sweep_interval(const cluster *cl) {
    uint64_t lease = cl->lease_seconds;
    uint64_t seconds = LESSER(lease * LEASES_PER_SWEEP, USUAL_SWEEP_SECONDS);
    return GREATER(seconds, lease * LEAST_LEASES_PER_SWEEP) * MILLISECONDS;
}

static void sweep(io_request *request, io_thread *thread) {
    (void)thread;
    sweep_request *r = (sweep_request *)request;
    cluster *cl = r->cluster;
    error_info err;
    if (!sweep_run(&cl->backend.store_connection, r->keys, r->count, &cl->swept, &cl->giving_up,
                   &err))
        LOG_WARNING("the sweep of the store failed", TEXT_FIELD("error", err.message));
}

static void on_swept(mailbox_entry *entry) {
    cluster *cl = ((sweep_request *)entry)->cluster;
    cl->next_sweep = cluster_now(cl) + sweep_interval(cl);
    cl->io_requests--;
    free(entry);
}

static void begin_sweep(cluster *cl) {
    const list *items = &cl->service->library.items;
    size_t most = cl->registry->sessions.count + items->count;
    sweep_request *r = must_allocate(1, sizeof *r + most * sizeof(record_key));
    *r = (sweep_request){.request = {.done = {.deliver = on_swept}, .run = sweep}, .cluster = cl};
    LIST_EACH (session, s, &cl->registry->sessions, in_registry)
        r->keys[r->count++] = session_key(s->id);
    LIST_EACH (item, it, items, node)
        r->keys[r->count++] = item_key(it->info->id);
    cl->next_sweep = UINT64_MAX;
    cl->io_requests++;
    io_thread_submit(&cl->sweep_thread, &r->request);
}

void sweep_timer_check(cluster *cl, bool may_sweep) {
    if (!cl->next_sweep)
        cl->next_sweep = cluster_now(cl) + sweep_interval(cl);
    if (may_sweep && cluster_now(cl) >= cl->next_sweep)
        begin_sweep(cl);
}
