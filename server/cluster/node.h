// What this node knows of the cluster, its nodes, and their sessions and clients. The files of this
// folder that run on the loop thread share it.
#pragma once

#include "server/cluster/backend.h"
#include "server/cluster/cluster.h"
#include "server/cluster/io_thread.h"
#include "server/cluster/record_store.h"
#include "server/cluster/sweep.h"
#include "server/rpc/service.h"
#include "server/store/keys.h"

enum {
    STORE_THREADS = 8,
    AWAKE_WEIGHT = 16,   ///< In a node's load, where a session that sleeps counts 1.
    MILLISECONDS = 1000, ///< In a second.
};

typedef struct cluster cluster;

/// Two streams of bytes between this node and another. See link.h.
typedef struct node_link {
    uint64_t epoch; ///< Counts the resets.
    buffer outbox, inbox;
    size_t outbox_start, inbox_start; ///< What lies before these has been sent, or handled.
    uint64_t sent, acknowledged;      ///< Offsets in the outgoing stream.
    /// Offsets in the incoming stream: how much has come, may be acknowledged, and has been.
    uint64_t received, accepted, reported;
    bool congested;                 ///< The other node takes less than there is to send.
    uint64_t last_sent, last_heard; ///< On the loop's clock.
} node_link;

/// A daemon under one lease. One that loses its lease comes back as another node. Nodes are freed
/// with the cluster.
typedef struct cluster_node {
    char id[NODE_ID_BYTES]; ///< First, as it is the key of `nodes_by_id`.
    cluster *cluster;
    enum {
        NODE_UNKNOWN, ///< A page or a packet has named it, but no lease of its has been seen.
        NODE_ALIVE,
        NODE_DEAD,
    } state;
    list_node in_all, in_live_nodes;

    // From its lease.
    unsigned workers, lease_seconds;
    bool draining;
    uint64_t revision;
    uint64_t renewed, next_expiry_attempt; ///< On the loop's clock.

    size_t load; ///< The weight of its sessions, and of those on their way to it.
    node_link link;
    bool closing;           ///< It has said that it takes no more calls.
    bool confirmed_closing; ///< It has confirmed that this node takes no more calls.
    list calls;             ///< Those that were forwarded to it, and have no answer yet.
    list proxies;           ///< Those of this node's clients on it.
    list proxies_in;        ///< Those of its clients on this node.
    void *proxies_in_by_id;
    uint64_t mark;         ///< `cluster.mark` when it was last offered a tick or a thumbnail.
    void *skipped_streams; ///< A tree of the ids of the sessions of which it has missed ticks.
} cluster_node;

/// The cluster's part of a session.
typedef struct cluster_session {
    session *session;
    cluster_node *owner;
    list_node in_queue; ///< In `changed` if it runs here, or else in one of the takeover lists.
    bool awake;         ///< For a remote session, as its owner last reported.
    size_t weight;      ///< What it adds to its owner's load.
    uint64_t mark;      ///< `cluster.mark` when a page last held it.
} cluster_session;

/// The cluster's part of a client, or of another node's client's proxy.
typedef struct cluster_client {
    uint64_t id; ///< First, as it is the key of `clients` or `proxies_in_by_id`.
    client *client;
    list calls;     ///< Its calls that wait or have been forwarded, oldest first.
    size_t waiting; ///< How many of those wait.
    list_node in_waiting;

    list proxies;            ///< Its proxies on other nodes.
    uint64_t reported_heard; ///< When they were last told that it still sends, on the loop's clock.
    uint64_t transient_mark; ///< `cluster.mark` when it was last found to have transient sessions.

    // For a proxy.
    cluster_node *gateway;
    list_node in_gateway;
    /// It sends nothing: the gateway makes its own events, and gets each tick once for all viewers.
    connection null_connection;
} cluster_client;

struct cluster {
    service *service;
    registry *registry;
    const cluster_options *options;
    cluster_node *self;
    list nodes;
    list live_nodes; ///< Those that hold a lease, this one included.
    void *nodes_by_id;
    cluster_figures figures;
    uint64_t mark;      ///< Counts up before each pass that marks what it visits.
    error_info failure; ///< Why the node has had to stop.

    // Shared with other threads.
    backend backend;
    io_thread lease_thread, link_thread, sweep_thread;
    struct store_thread {
        io_thread io_thread;
        record_store record_store;
    } store_threads[STORE_THREADS];
    /// The moment of uv_hrtime from which another node may have taken over.
    _Atomic uint64_t lease_deadline;
    atomic_bool giving_up; ///< Store requests no longer wait for NATS.
    size_t io_requests;    ///< Those under way, besides batches and packets. For the loop only.

    // node_lease.c
    char address[ID_LENGTH + 1]; ///< Names this process. Its node ids are ADDRESS.LEASE_COUNT.
    unsigned lease_count;
    enum {
        LEASE_WANTED,
        LEASE_HELD,
        LEASE_LAPSED, ///< Its deadline has passed, but it may still be renewed.
        LEASE_LOST,
        LEASE_RELEASED,
    } lease;
    bool joined; ///< The node has been ready at least once.
    bool renewing, failure_logged;
    bool lease_written; ///< The store has, or has had, this node's key.
    unsigned lease_seconds;
    uint64_t next_renewal;    ///< On the loop's clock.
    uint64_t seen_at_renewal; ///< `seen` when the last renewal began.

    // directory.c
    uint64_t seen;     ///< The latest revision that the watch has brought.
    uint64_t complete; ///< The latest revision up to which no page is missing.
    uint64_t known;    ///< The latest revision that anything in memory stems from.
    uint64_t gaps;     ///< How many there have been in the watch's revisions.
    bool gap_open;     ///< No barrier has passed since the last gap.
    struct barrier {
        uint64_t wanted, begun, passed; ///< Barriers are numbered from 1.
        bool asking;                    ///< The bucket's last revision has not come back yet.
        uint64_t revision;              ///< That last revision.
        uint64_t gaps;                  ///< `gaps` when the barrier began.
    } barrier;

    // status_relay.c and takeover.c: lists of cluster_session
    list changed, takeovers_pending, takeovers_delayed;

    // orphans.c
    bool orphans_likely;
    size_t assignments; ///< Those that are being stored.

    // sweep_timer.c
    sweep_horizon swept;
    uint64_t next_sweep; ///< On the loop's clock.

    // route.c
    void *clients; ///< A tree of this node's own cluster_clients.
    void *tickets; ///< A tree of the calls that have been forwarded.
    list waiting;  ///< The cluster_clients that have calls which wait.
    uint64_t last_ticket;
    bool retry_waiting; ///< Something has changed that may let those calls start.

    // cluster.c
    uv_timer_t periodic_timer;
    uv_prepare_t before_poll;
    uint64_t deadline, next_drain_check; ///< For the present stage, on the loop's clock.
    enum {
        RUNNING,
        DRAINING,  ///< Calls and transient sessions are given time to end.
        SAVING,    ///< Sessions are saved.
        CLOSING,   ///< The other nodes confirm that they will send no more calls.
        RELEASING, ///< The lease is given up.
        ENDING,    ///< The threads have stopped, and what they have posted is delivered.
        ENDED,
    } stage;
    mailbox_entry last_entry; ///< Is delivered after all that the threads have posted.
};

static inline uint64_t cluster_now(const cluster *cl) {
    return uv_now(cl->registry->loop);
}

static inline bool cluster_is_ready(const cluster *cl) {
    return cl->lease == LEASE_HELD && cl->barrier.passed && uv_hrtime() < cl->lease_deadline;
}

/// Finds the node with that id, or adds it as NODE_UNKNOWN.
cluster_node *node_find_or_add(cluster *cl, const char *id);

/// For tsearch trees of structs that begin with a uint64_t.
int compare_leading_numbers(const void *a, const void *b);

/// Stops the daemon, which then exits with this error.
void cluster_fail(cluster *cl, const error_info *err);
