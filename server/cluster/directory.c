// Following the directory, and knowing how far.
//
// A bucket keeps only the latest revision of a key. A gap in the revisions so means that a page has
// been skipped in favour of a later form that is yet to come. A barrier asks for the bucket's last
// revision, and has passed once that has come with no new gap.
#include <stdlib.h>

#include "server/cluster/node.h"

typedef struct change {
    mailbox_entry mailbox_entry;
    cluster_node *watcher;
    record_key key;
    uint64_t revision;
    size_t size;
    uint8_t value[];
} change;

static void settle(cluster *cl) {
    struct barrier *b = &cl->barrier;
    if (b->passed < b->begun && !b->asking && b->gaps == cl->gaps && cl->seen >= b->revision) {
        b->passed = b->begun;
        cl->gap_open = false;
        cl->stirred = true;
    }
    cl->joined |= cluster_is_ready(cl);
    if (cl->gap_open)
        return;
    cl->settled = cl->seen;
    LIST_EACH (cluster_node, other, &cl->living, in_living)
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
        lease_take_beat(cl, node_id, value, c->revision);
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

static void deliver_change(mailbox_entry *l) {
    change *c = CONTAINER_OF(l, change, mailbox_entry);
    cluster *cl = c->watcher->cluster;
    if (c->watcher == cl->self && cl->lease < LEASE_LOST && c->revision > cl->seen) {
        apply(cl, c);
        settle(cl);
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

typedef struct question {
    io_request request;
    cluster *cluster;
    uint64_t revision;
    bool answered;
} question;

static void ask(io_request *request, io_thread *l) {
    (void)l;
    question *q = (question *)request;
    q->answered = jetstream_last_revision(&q->cluster->backend.lease_connection, BUCKET_DIRECTORY,
                                          &q->revision, &(error_info){0});
    if (!q->answered)
        nats_Sleep(20);
}

static void on_answered(mailbox_entry *l) {
    question *q = (question *)l;
    cluster *cl = q->cluster;
    cl->io_requests--;
    cl->barrier.asking = false;
    cl->barrier.revision = q->revision;
    // No answer counts as a gap, so that it is asked again.
    cl->gaps += !q->answered;
    settle(cl);
    free(q);
}

uint64_t directory_want_barrier(cluster *cl) {
    return cl->barrier.wanted = cl->barrier.begun + 1;
}

void directory_go_on(cluster *cl) {
    struct barrier *b = &cl->barrier;
    bool under_way = b->passed < b->begun && b->gaps == cl->gaps;
    if (b->asking || under_way || cl->lease != LEASE_HELD ||
        (b->passed >= b->wanted && !cl->gap_open))
        return;
    b->begun++;
    b->asking = true;
    b->gaps = cl->gaps;
    question *q = must_allocate(1, sizeof *q);
    *q = (question){.request = {.done = {.deliver = on_answered}, .run = ask}, .cluster = cl};
    cl->io_requests++;
    io_thread_submit(&cl->lease_thread, &q->request);
}

void directory_rewind(cluster *cl) {
    cl->seen = cl->settled = cl->known = cl->seen_at_renewal = 0;
    cl->gaps++;
    cl->gap_open = true;
}

void directory_forget(cluster *cl) {
    directory_rewind(cl);
    cl->barrier = (struct barrier){0};
}
