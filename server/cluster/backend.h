// A node's connections to NATS, and all that its I/O threads share. It knows nothing of the loop.
#pragma once

#include "server/cluster/bucket_reader.h"
#include "server/cluster/rollback.h"

enum {
    NODE_ID_BYTES = 24,
};

typedef struct backend {
    jetstream_status status;
    /// Leases have a connection of their own, so that no large file delays them.
    jetstream lease_connection, store_connection;
    nats_client link_connection;
    blob_store blobs;
    directory_copy directory;
    /// Whether the last renewal found a connection closed or broken.
    atomic_bool disconnected;

    /// Set these after backend_init: where messages from other nodes come, and who takes them.
    record_key link_subject;
    natsMsgHandler on_link_message;
    void *link_context;

    // Private to the thread that renews.
    const cluster_options *options;
    natsSubscription *link_subscription;
    bucket_reader watch;
    bool watching;
    bucket_visitor *on_change;
    void *change_context;
    rollback_check check;
    char node[NODE_ID_BYTES];
    uint64_t connects; ///< Of the lease connection, when the server's version was read.
    unsigned release, replicas;
} backend;

/// `address` names the connections in NATS's monitoring. Nothing is connected yet.
void backend_init(backend *b, const cluster_options *o, const char *address);

/// When no other thread uses it. No callback runs after this.
void backend_close(backend *b);

/// How long a lease lasts on buckets with so many replicas.
unsigned backend_lease_seconds(const cluster_options *o, unsigned replicas);

typedef struct lease_renewal {
    const char *node; ///< With a new one, the backend forgets all that it knew.
    bool draining;
    /// Is called on a thread of libnats for the directory's revisions from `watch_from` on. An
    /// empty key stands for a page that it has been given before.
    bucket_visitor *on_change;
    void *context;
    uint64_t watch_from;
    bool restart_watch; ///< The watch seems to have stopped.

    // The outcome. All of it counts even if the renewal has failed.
    unsigned lease_seconds; ///< 0 while that is not known.
    bool written;           ///< The node's key is, or has been, in the store.
    bool lost;              ///< Others have ended the lease.
    /// The directory has been repaired, and is no longer watched. Revisions start afresh.
    bool rolled_back;
    bool states_in_doubt; ///< The states of live sessions must be saved anew.
} lease_renewal;

/// Writes the node's lease, and sees to all that it stands for: every connection is open, the store
/// is as the node knows it, and the directory is watched. It blocks. For one thread.
bool backend_renew_lease(backend *b, lease_renewal *r, error_info *err);
