// Connects the cluster to what sessions, clients and calls do, and finds its part of each.
#pragma once

#include "server/cluster/node.h"

void cluster_add_hooks(cluster *cl);

/// The index of the cluster's pointer in the attachments of the registry, sessions and clients.
size_t cluster_slot(const registry *reg);

static inline cluster *cluster_of(const registry *reg) {
    return reg->attachments.slots[cluster_slot(reg)];
}

/// NULL for a session that no other node knows of.
static inline cluster_session *cluster_session_of(const session *s) {
    return s->attachments.slots[cluster_slot(s->registry)];
}

static inline cluster_node *owner_of(const session *s) {
    const cluster_session *attached = cluster_session_of(s);
    return attached ? attached->owner : NULL;
}

/// NULL for a client that has made no call yet, or has closed.
static inline cluster_client *cluster_client_find(const client *c) {
    return c->attachments.slots[cluster_slot(c->registry)];
}

/// Finds the cluster's part of a client, or makes it.
cluster_client *cluster_client_get(client *c);

static inline void cluster_client_set(client *c, cluster_client *attached) {
    c->attachments.slots[cluster_slot(c->registry)] = attached;
}
