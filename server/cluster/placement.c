#include "server/cluster/placement.h"

#include <stdlib.h>

#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/proxy_out.h"

void placement_set_awake(session *s, bool awake) {
    cluster_session *attached = cluster_session_of(s);
    owner_of(s)->load -= attached->weight;
    attached->awake = awake;
    attached->weight = awake ? AWAKE_WEIGHT : 1;
    owner_of(s)->load += attached->weight;
}

cluster_node *placement_least_loaded(cluster *cl) {
    cluster_node *best = NULL;
    LIST_EACH (cluster_node, n, &cl->live_nodes, in_live_nodes) {
        bool fit = n == cl->self ? cl->stage == RUNNING : !n->draining && link_is_usable(n);
        if (fit && (!best || (n->load + AWAKE_WEIGHT) * best->workers <
                                 (best->load + AWAKE_WEIGHT) * n->workers))
            best = n;
    }
    // It goes to the back of the list, so that nodes with equal loads take turns.
    if (best) {
        list_remove(&best->in_live_nodes);
        list_append(&cl->live_nodes, &best->in_live_nodes);
    }
    return best;
}

void placement_set_remote(session *s, bool remote) {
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

void placement_add_session(session *s, bool anywhere) {
    cluster *cl = cluster_of(s->registry);
    cluster_node *owner = anywhere ? placement_least_loaded(cl) : NULL;
    move(s, owner ? owner : cl->self);
    placement_set_remote(s, owner_of(s) != cl->self);
    placement_set_awake(s, true);
}

void placement_set_owner(session *s, cluster_node *owner) {
    cluster *cl = owner->cluster;
    if (owner_of(s) == owner)
        return;
    move(s, owner);
    placement_set_remote(s, true);
    cl->orphans_likely |= owner->state != NODE_ALIVE;
    cl->retry_waiting = true;
    if (owner == cl->self)
        list_append(&cl->takeovers_pending, &cluster_session_of(s)->in_queue);
    else
        proxy_out_resume(s);
}

void placement_remove_session(session *s) {
    owner_of(s)->load -= cluster_session_of(s)->weight;
    placement_set_remote(s, false);
    list_remove(&cluster_session_of(s)->in_queue);
}

session *placement_session_of_node(const cluster_node *from, const char *id) {
    session *s = session_find(from->cluster->registry, id);
    return s && owner_of(s) == from ? s : NULL;
}
