// A node of a cluster, as the rest of the daemon sees it. docs/internals/cluster-design.md tells
// how it works.
//
// Every node has every session, room, token and item in its registry, so access, listings and
// viewers work as on a single box. A session that runs on another node is `remote`: it has
// participants here, but no machine. A single box calls none of this. Loop thread only.
#pragma once

#include "server/cluster/options.h"
#include "server/rpc/service.h"

struct cluster;

/// Adds its hooks to the service, opens the store, and begins to join. Stop the cluster, which is
/// put in `*made`, whatever the outcome.
bool cluster_start(service *s, const cluster_options *o, struct cluster **made, error_info *err);

/// Whether it is still joining. If it has given up, `err` says why.
bool cluster_is_joining(const struct cluster *cl, error_info *err);

/// Why the node takes no clients now, or NULL.
const char *cluster_why_not_ready(const struct cluster *cl);

/// The stages of stopping. Each is called until it returns true: before the sessions are saved,
/// after that, and when all clients have gone.
bool cluster_drain(struct cluster *cl);
bool cluster_leave(struct cluster *cl);
bool cluster_stop(struct cluster *cl);

/// After the loop has ended. It takes NULL. False if the node stopped because it had to.
bool cluster_free(struct cluster *cl, error_info *err);

typedef struct cluster_figures {
    size_t nodes;
    uint64_t forwarded_calls, relayed_ticks, sent_bytes, sent_packets, store_batches;
    uint64_t sessions_taken_over, lease_lapses, fenced_writes, link_resets;
    uint64_t queued_bytes, skipped_ticks, rollbacks;
} cluster_figures;

cluster_figures cluster_report(const struct cluster *cl);
