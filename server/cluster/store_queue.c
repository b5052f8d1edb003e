#include "server/cluster/store_queue.h"

#include <stdlib.h>

#include "server/cluster/node_lease.h"
#include "server/store/database.h"

io_thread *store_queue_thread(cluster *cl, record_key root) {
    return &cl->store_threads[key_hash(root.text) % STORE_THREADS].io_thread;
}

record_store *store_queue_record_store(io_thread *thread) {
    return &CONTAINER_OF(thread, struct store_thread, io_thread)->record_store;
}

typedef struct batch_request {
    io_request request;
    cluster_node *writer;
    batch *batch;
    uint64_t revision;
} batch_request;

static void run_batch(io_request *request, io_thread *thread) {
    batch_request *r = (batch_request *)request;
    error_info err;
    if (!record_store_run(store_queue_record_store(thread), r->batch, r->writer->id, &r->revision,
                          &err))
        r->batch->error = err;
}

static bool has_changes(const batch *b) {
    LIST_EACH (batch_step, step, &b->steps, node)
        if (step->kind != STEP_GET)
            return true;
    return false;
}

static void on_stored(mailbox_entry *entry) {
    batch_request *r = (batch_request *)entry;
    cluster *cl = r->writer->cluster;
    // A batch that has waited through a rollback may have met a revision that is no more.
    uint64_t highest = cl->backend.status.highest[BUCKET_DIRECTORY];
    cl->known = GREATER(cl->known, LESSER(r->revision, highest));
    if (r->batch->error.code == ERROR_FORBIDDEN) {
        // The node must not go on running a session that it cannot save.
        if (r->writer == cl->self && has_changes(r->batch))
            node_lease_abandon(cl);
        cl->figures.fenced_writes++;
        r->batch->error.code = ERROR_UNAVAILABLE;
    }
    store_end_batch(&cl->service->store, r->batch);
    free(r);
}

void store_queue_submit(void *context, batch *b) {
    cluster *cl = context;
    batch_request *r = must_allocate(1, sizeof *r);
    *r = (batch_request){{.done = {.deliver = on_stored}, .run = run_batch}, cl->self, b, 0};
    cl->figures.store_batches += b->steps.count > 0;
    io_thread_submit(store_queue_thread(cl, b->group.root), &r->request);
}
