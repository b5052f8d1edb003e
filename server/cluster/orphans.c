#include "server/cluster/orphans.h"

#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/cluster/hooks.h"
#include "server/cluster/placement.h"
#include "server/cluster/store_queue.h"

typedef struct assignment {
    io_request request;
    record_key key;
    cluster_node *new_owner;
    size_t weight;
} assignment;

static void assign(io_request *request, io_thread *thread) {
    assignment *a = (assignment *)request;
    record_store_assign(store_queue_record_store(thread), a->key.text, a->new_owner->id,
                        &(error_info){0});
}

static void on_assigned(mailbox_entry *entry) {
    assignment *a = (assignment *)entry;
    a->new_owner->load -= a->weight;
    a->new_owner->cluster->assignments--;
    a->new_owner->cluster->io_requests--;
    free(a);
}

static size_t record_group_weight(const session *root) {
    size_t weight = cluster_session_of(root)->weight;
    if (room_of(root))
        LIST_EACH (pupil, p, &room_of(root)->pupils, in_room)
            weight += cluster_session_of(p->session)->weight;
    return weight;
}

void orphans_assign(cluster *cl) {
    if (!cl->orphans_likely || cl->assignments)
        return;
    cl->orphans_likely = false;
    LIST_EACH (session, s, &cl->registry->sessions, in_registry) {
        if (!s->remote || pupil_of(s) || owner_of(s)->state == NODE_ALIVE)
            continue;
        // The next call checks whether the assignment has worked.
        cl->orphans_likely = true;
        cluster_node *new_owner = placement_least_loaded(cl);
        if (!new_owner)
            return;
        assignment *a = must_allocate(1, sizeof *a);
        *a = (assignment){{.done = {.deliver = on_assigned}, .run = assign},
                          session_key(s->id),
                          new_owner,
                          record_group_weight(s)};
        new_owner->load += a->weight;
        cl->assignments++;
        cl->io_requests++;
        io_thread_submit(store_queue_thread(cl, a->key), &a->request);
    }
}
