// A node of a cluster, as the rest of the daemon sees it. docs/cluster.md tells how it works.
//
// Every node has every session, room, token and item in its hall, so access, listings and viewers
// work as on a single box. A session that runs on another node is `remote`: it has seats here, but
// no machine. On a single box `hall.cluster` is NULL, and none of this is called. Loop thread only.
#pragma once

#include "server/cluster/options.h"
#include "server/session/registry.h"

struct call;
struct cluster;
struct server;

// The node's life.

/// Sets `hall.cluster`, opens the store, and begins to join. Stop it whatever the outcome.
bool cluster_start(struct server *s, const cluster_options *o, error_info *err);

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
    uint64_t forwarded_calls, relayed_ticks, sent_bytes, sent_parcels, store_batches;
    uint64_t sessions_taken_over, lease_lapses, fenced_writes, link_resets;
} cluster_figures;

cluster_figures cluster_report(const struct cluster *cl);

/// Copies the data folder `o->import` into the cluster. It needs no loop.
bool cluster_import(const cluster_options *o, error_info *err);

// Clients.

/// Takes a call over: starts it, forwards it, or lets it wait.
void cluster_route(struct call *c);
/// A call has ended, and is about to be answered.
void cluster_answer(struct call *c);
void cluster_client_drained(client *c);
void cluster_client_closed(client *c);

// Sessions.

/// Makes a new session known to all nodes once it is stored. With `anywhere` it goes to the least
/// loaded node, and may so be away; else it stays here.
void cluster_enter(session *s, bool anywhere);
void cluster_session_changed(session *s);
void cluster_session_left(session *s);

/// For a session that is away.
void cluster_ask_for_keyframe(session *s);

/// These pass a picture to the nodes whose clients want it, once to each.
void cluster_relay_tick(session *s, message *packed, tick_kind kind);
void cluster_relay_thumbnail(session *s);
