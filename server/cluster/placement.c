// Which node has which session: storing, placing, sharing out orphans and taking them up.
#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/cluster/node.h"
#include "server/session/persistence.h"
#include "server/session/records.h"
#include "server/store/database.h"
#include "server/util/log.h"

enum {
    LEASES_PER_SWEEP = 60,
    /// A longer lease does not put the sweep off beyond this...
    USUAL_SWEEP_SECONDS = 600,
    /// ...unless a node that still holds it could miss a tombstone.
    LEAST_LEASES_PER_SWEEP = 20,
};

// The store.

/// A lineage keeps to one lane, so its batches end in order.
static struct store_thread *thread_of(cluster *cl, record_key root) {
    return &cl->store_threads[key_hash(root.text) % STORE_THREADS];
}

static record_store *record_store_of(io_thread *l) {
    return &CONTAINER_OF(l, struct store_thread, io_thread)->record_store;
}

typedef struct storing {
    io_request request;
    cluster_node *writer;
    batch *batch;
    uint64_t revision;
} storing;

static void run_batch(io_request *request, io_thread *l) {
    storing *e = (storing *)request;
    error_info err;
    if (!record_store_run(record_store_of(l), e->batch, e->writer->id, &e->revision, &err))
        e->batch->error = err;
}

static bool has_changes(const batch *b) {
    LIST_EACH (batch_step, step, &b->steps, node)
        if (step->kind != STEP_GET)
            return true;
    return false;
}

static void on_stored(mailbox_entry *l) {
    storing *e = (storing *)l;
    cluster *cl = e->writer->cluster;
    // A batch that has waited through a rollback may have met a revision that is no more.
    uint64_t highest = cl->backend.status.highest[BUCKET_DIRECTORY];
    cl->known = GREATER(cl->known, LESSER(e->revision, highest));
    if (e->batch->error.code == ERROR_FORBIDDEN) {
        // The node must not go on running a session that it cannot save.
        if (e->writer == cl->self && has_changes(e->batch))
            lease_abandon(cl);
        cl->figures.fenced_writes++;
        e->batch->error.code = ERROR_UNAVAILABLE;
    }
    store_end_batch(&cl->service->store, e->batch);
    free(e);
}

void placement_submit(void *context, batch *b) {
    cluster *cl = context;
    storing *e = must_allocate(1, sizeof *e);
    *e = (storing){{.done = {.deliver = on_stored}, .run = run_batch}, cl->self, b, 0};
    cl->figures.store_batches += b->steps.count > 0;
    io_thread_submit(&thread_of(cl, b->group.root)->io_thread, &e->request);
}

// Loads.

void placement_weigh(session *s, bool awake) {
    cluster_session *b = cluster_session_of(s);
    owner_of(s)->load -= b->weight;
    b->awake = awake;
    b->weight = awake ? AWAKE_WEIGHT : 1;
    owner_of(s)->load += b->weight;
}

cluster_node *placement_least_loaded(cluster *cl) {
    cluster_node *best = NULL;
    LIST_EACH (cluster_node, n, &cl->living, in_living) {
        bool fit = n == cl->self ? cl->stage == RUNNING : !n->draining && link_is_sound(n);
        if (fit && (!best || (n->load + AWAKE_WEIGHT) * best->workers <
                                 (best->load + AWAKE_WEIGHT) * n->workers))
            best = n;
    }
    // Equals take turns.
    if (best) {
        list_remove(&best->in_living);
        list_append(&cl->living, &best->in_living);
    }
    return best;
}

static void set_remote(session *s, bool remote) {
    s->registry->remote += (size_t)remote - s->remote;
    s->remote = remote;
}

static void move(session *s, cluster_node *owner) {
    cluster_session *attached = cluster_session_of(s);
    if (attached) {
        attached->owner->load -= attached->weight;
    } else {
        attached = must_allocate(1, sizeof *attached);
        *attached = (cluster_session){.session = s, .weight = 1};
        s->attachments.slots[cluster_slot(s->registry)] = attached;
    }
    attached->owner = owner;
    owner->load += attached->weight;
}

void cluster_enter(session *s, bool anywhere) {
    cluster *cl = cluster_of(s->registry);
    cluster_node *owner = anywhere ? placement_least_loaded(cl) : NULL;
    move(s, owner ? owner : cl->self);
    set_remote(s, owner_of(s) != cl->self);
    placement_weigh(s, true);
}

void placement_set_owner(session *s, cluster_node *owner) {
    cluster *cl = owner->cluster;
    if (owner_of(s) == owner)
        return;
    move(s, owner);
    set_remote(s, true);
    cl->orphans_likely |= owner->standing != NODE_ALIVE;
    cl->stirred = true;
    if (owner == cl->self)
        list_append(&cl->arriving, &cluster_session_of(s)->in_queue);
    else
        proxy_out_resume(s);
}

void cluster_session_left(session *s) {
    owner_of(s)->load -= cluster_session_of(s)->weight;
    set_remote(s, false);
    list_remove(&cluster_session_of(s)->in_queue);
}

// Taking up. Reading a session's life takes that over too, which shuts the old owner out.

typedef struct arrival {
    batch batch;
    cluster *cluster;
    char root[ID_LENGTH + 1];
} arrival;

static void come_home(session *s) {
    cluster *cl = cluster_of(s->registry);
    list_remove(&cluster_session_of(s)->in_queue);
    set_remote(s, false);
    cl->figures.sessions_taken_over++;
    if (!s->durable) {
        session_close(s, "the node that ran it has gone");
        return;
    }
    LOG_INFO("session taken over", TEXT_FIELD("session", s->id));
    if (cluster_session_of(s)->awake)
        session_wake(s);
    session_changed(s);
    proxy_out_resume(s);
}

static void on_arrived(mailbox_entry *l) {
    arrival *a = CONTAINER_OF(l, arrival, batch.done);
    cluster *cl = a->cluster;
    session *root = session_find(cl->registry, a->root);
    if (root && a->batch.error.code) {
        LOG_WARNING("cannot take a session over", TEXT_FIELD("session", root->id),
                    TEXT_FIELD("error", a->batch.error.message));
        list_append(&cl->delayed, &cluster_session_of(root)->in_queue);
    } else if (root) {
        size_t count;
        const record *found = batch_found(&a->batch, &count);
        for (size_t i = 0; i < count; i++)
            session_unpack_status(cl->registry, &found[i]);
        if (room_of(root))
            LIST_EACH (pupil, p, &room_of(root)->pupils, in_room)
                come_home(p->session);
        come_home(root);
        cl->stirred = true;
    }
    batch_clear(&a->batch);
    free(a);
}

void placement_take_up(cluster *cl) {
    LIST_DRAIN (cluster_session, b, &cl->arriving, in_queue) {
        session *s = b->session;
        if (!s->open)
            list_append(&cl->delayed, &b->in_queue);
        if (!s->open || pupil_of(s))
            continue;
        arrival *a = must_allocate(1, sizeof *a);
        *a = (arrival){.batch = {.done = {.deliver = on_arrived}, .group = session_record_group(s)},
                       .cluster = cl};
        memcpy(a->root, s->id, sizeof a->root);
        batch_get(&a->batch, progress_key(s->id));
        if (room_of(s))
            LIST_EACH (pupil, p, &room_of(s)->pupils, in_room)
                batch_get(&a->batch, progress_key(p->session->id));
        store_submit(&cl->service->store, &a->batch);
    }
}

// Orphans.

typedef struct assignment {
    io_request request;
    record_key key;
    cluster_node *heir;
    size_t weight;
} assignment;

static void assign(io_request *request, io_thread *l) {
    assignment *e = (assignment *)request;
    record_store_assign(record_store_of(l), e->key.text, e->heir->id, &(error_info){0});
}

static void on_assigned(mailbox_entry *l) {
    assignment *e = (assignment *)l;
    e->heir->load -= e->weight;
    e->heir->cluster->assignments--;
    e->heir->cluster->io_requests--;
    free(e);
}

static size_t record_group_weight(const session *root) {
    size_t weight = cluster_session_of(root)->weight;
    if (room_of(root))
        LIST_EACH (pupil, p, &room_of(root)->pupils, in_room)
            weight += cluster_session_of(p->session)->weight;
    return weight;
}

static void share_out_orphans(cluster *cl) {
    cl->orphans_likely = false;
    LIST_EACH (session, s, &cl->registry->sessions, in_registry) {
        if (!s->remote || pupil_of(s) || owner_of(s)->standing == NODE_ALIVE)
            continue;
        // The next round sees whether it has worked.
        cl->orphans_likely = true;
        cluster_node *heir = placement_least_loaded(cl);
        if (!heir)
            return;
        assignment *e = must_allocate(1, sizeof *e);
        *e = (assignment){{.done = {.deliver = on_assigned}, .run = assign},
                          session_key(s->id),
                          heir,
                          record_group_weight(s)};
        heir->load += e->weight;
        cl->assignments++;
        cl->io_requests++;
        io_thread_submit(&thread_of(cl, e->key)->io_thread, &e->request);
    }
}

// Garbage.

typedef struct sweeping {
    io_request request;
    cluster *cluster;
    size_t count;
    record_key keys[];
} sweeping;

static uint64_t sweep_interval(const cluster *cl) {
    uint64_t lease = cl->lease_seconds;
    uint64_t seconds = LESSER(lease * LEASES_PER_SWEEP, USUAL_SWEEP_SECONDS);
    return GREATER(seconds, lease * LEAST_LEASES_PER_SWEEP) * MILLISECONDS;
}

static void sweep(io_request *request, io_thread *l) {
    (void)l;
    sweeping *e = (sweeping *)request;
    cluster *cl = e->cluster;
    error_info err;
    if (!sweep_run(&cl->backend.store_connection, e->keys, e->count, &cl->swept, &cl->giving_up,
                   &err))
        LOG_WARNING("the sweep of the store failed", TEXT_FIELD("error", err.message));
}

static void on_swept(mailbox_entry *l) {
    cluster *cl = ((sweeping *)l)->cluster;
    cl->next_sweep = cluster_now(cl) + sweep_interval(cl);
    cl->io_requests--;
    free(l);
}

static void begin_sweep(cluster *cl) {
    const list *items = &cl->service->library.items;
    size_t most = cl->registry->sessions.count + items->count;
    sweeping *e = must_allocate(1, sizeof *e + most * sizeof(record_key));
    *e = (sweeping){.request = {.done = {.deliver = on_swept}, .run = sweep}, .cluster = cl};
    LIST_EACH (session, s, &cl->registry->sessions, in_registry)
        e->keys[e->count++] = session_key(s->id);
    LIST_EACH (item, it, items, node)
        e->keys[e->count++] = item_key(it->info->id);
    cl->next_sweep = UINT64_MAX;
    cl->io_requests++;
    io_thread_submit(&cl->sweep_thread, &e->request);
}

void placement_make_rounds(cluster *cl) {
    list_move_all(&cl->arriving, &cl->delayed);
    if (!cl->next_sweep)
        cl->next_sweep = cluster_now(cl) + sweep_interval(cl);
    if (cl->gap_open || !lease_is_first(cl))
        return;
    if (cl->orphans_likely && !cl->assignments)
        share_out_orphans(cl);
    if (cluster_now(cl) >= cl->next_sweep)
        begin_sweep(cl);
}
