#include "server/cluster/directory.h"

#include <stdlib.h>

#include "server/cluster/link.h"
#include "server/cluster/mirror.h"
#include "server/cluster/node_lease.h"

typedef struct change {
    mailbox_entry mailbox_entry;
    cluster_node *watcher;
    record_key key;
    uint64_t revision;
    size_t size;
    uint8_t value[];
} change;

static void update_progress(cluster *cl) {
    struct barrier *b = &cl->barrier;
    if (b->passed < b->begun && !b->asking && b->gaps == cl->gaps && cl->seen >= b->revision) {
        b->passed = b->begun;
        cl->gap_open = false;
        cl->retry_waiting = true;
    }
    cl->joined |= cluster_is_ready(cl);
    if (cl->gap_open)
        return;
    cl->complete = cl->seen;
    LIST_EACH (cluster_node, other, &cl->live_nodes, in_live_nodes)
        link_read(other);
}

static void apply(cluster *cl, const change *c) {
    if (c->revision != cl->seen + 1) {
        cl->gaps++;
        cl->gap_open = true;
    }
    cl->seen = c->revision;
    bytes value = {c->value, c->size};
    const char *node_id = key_after(c->key.text, key_of(NODE_PREFIX));
    if (node_id) {
        node_lease_on_change(cl, node_id, value, c->revision);
        return;
    }
    arena memory = {0};
    error_info err;
    const store_page *page = record_store_unpack(&memory, value, &err);
    cl->known = GREATER(cl->known, c->revision);
    if (!page)
        cluster_fail(cl, &err);
    else if (!cl->service->stopping && strcmp(page->writer, cl->self->id) != 0)
        mirror_page(cl, c->key.text, page);
    arena_free(&memory);
}

static void deliver_change(mailbox_entry *entry) {
    change *c = CONTAINER_OF(entry, change, mailbox_entry);
    cluster *cl = c->watcher->cluster;
    if (c->watcher == cl->self && cl->lease < LEASE_LOST && c->revision > cl->seen) {
        apply(cl, c);
        update_progress(cl);
    }
    free(c);
}

void directory_receive(void *self, const char *key, bytes value, uint64_t revision) {
    change *c = must_allocate(1, sizeof *c + value.size);
    *c = (change){{.deliver = deliver_change}, self, key_of("%s", key), revision, value.size};
    if (value.size)
        memcpy(c->value, value.data, value.size);
    mailbox_post(&c->watcher->cluster->service->mailbox, &c->mailbox_entry);
}

typedef struct revision_query {
    io_request request;
    cluster *cluster;
    uint64_t revision;
    bool answered;
} revision_query;

static void query_revision(io_request *request, io_thread *thread) {
    (void)thread;
    revision_query *q = (revision_query *)request;
    q->answered = jetstream_last_revision(&q->cluster->backend.lease_connection, BUCKET_DIRECTORY,
                                          &q->revision, &(error_info){0});
    if (!q->answered)
        nats_Sleep(20);
}

static void on_answered(mailbox_entry *entry) {
    revision_query *q = (revision_query *)entry;
    cluster *cl = q->cluster;
    cl->io_requests--;
    cl->barrier.asking = false;
    cl->barrier.revision = q->revision;
    // A query that fails counts as a gap, so that the barrier begins again.
    cl->gaps += !q->answered;
    update_progress(cl);
    free(q);
}

uint64_t directory_want_barrier(cluster *cl) {
    return cl->barrier.wanted = cl->barrier.begun + 1;
}

void directory_begin_barrier(cluster *cl) {
    struct barrier *b = &cl->barrier;
    bool under_way = b->passed < b->begun && b->gaps == cl->gaps;
    if (b->asking || under_way || cl->lease != LEASE_HELD ||
        (b->passed >= b->wanted && !cl->gap_open))
        return;
    b->begun++;
    b->asking = true;
    b->gaps = cl->gaps;
    revision_query *q = must_allocate(1, sizeof *q);
    *q = (revision_query){.request = {.done = {.deliver = on_answered}, .run = query_revision},
                          .cluster = cl};
    cl->io_requests++;
    io_thread_submit(&cl->lease_thread, &q->request);
}

void directory_rewind(cluster *cl) {
    cl->seen = cl->complete = cl->known = cl->seen_at_renewal = 0;
    cl->gaps++;
    cl->gap_open = true;
}

void directory_forget(cluster *cl) {
    directory_rewind(cl);
    cl->barrier = (struct barrier){0};
}
