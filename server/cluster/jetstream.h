// The cluster's key-value buckets in JetStream. Every call here may block, so none is for the loop
// or a worker. Threads may share a connection.
//
// ERROR_UNAVAILABLE means that trying again may help: NATS is out of reach, or someone else has
// written first. A write that failed so may have been made all the same.
#pragma once

#include "server/cluster/nats_client.h"

typedef enum bucket {
    BUCKET_DIRECTORY, ///< Leases, and the pages that every node watches.
    BUCKET_STATES,    ///< A page for each session, with its Recording and its Progress.
    BUCKET_BLOBS,
    BUCKETS,
} bucket;

#define NODE_PREFIX "node."
#define ANY_REVISION UINT64_MAX

/// What all connections of one process know about the store. It starts zeroed.
typedef struct jetstream_status {
    /// Counts the moments at which NATS may have restarted, and so may have lost writes.
    _Atomic uint64_t interruptions;
    /// How many of them have been looked into. See rollback.h.
    _Atomic uint64_t verified;
    _Atomic uint64_t highest[BUCKETS]; ///< The highest revisions that have been written or read.
    atomic_bool write_lost;            ///< A revision has been seen to go back.
    _Atomic uint64_t rollbacks;        ///< Revisions from before the last of these mean nothing.
    atomic_bool old_server;            ///< It is older than RECOMMENDED_NATS.
} jetstream_status;

typedef struct jetstream {
    nats_client client;
    jetstream_status *status;
    /// If set, its requests fail for as long as an interruption has not been verified.
    bool needs_verified_store;
} jetstream;

/// Then open `js->client`.
void jetstream_init(jetstream *js, jetstream_status *status, const cluster_options *o,
                    const char *name);

/// The most replicas that any bucket has, or will be made with.
bool jetstream_count_replicas(jetstream *js, const cluster_options *o, unsigned *replicas,
                              error_info *err);

/// Makes those that are missing.
bool jetstream_make_buckets(jetstream *js, const cluster_options *o, error_info *err);

/// Reads from the bucket's leader. `*revision` is 0 if the key is not there. `value` may be NULL.
bool jetstream_get(jetstream *js, bucket in, const char *key, buffer *value, uint64_t *revision,
                   error_info *err);

/// Writes if the key is at `*revision`, and gives the new one.
bool jetstream_put(jetstream *js, bucket in, const char *key, bytes value, uint64_t *revision,
                   error_info *err);

/// Removes one revision, whose bytes stay on NATS's disk. It succeeds too if that is gone already.
bool jetstream_delete(jetstream *js, bucket in, uint64_t revision, error_info *err);

/// Like jetstream_delete, but NATS overwrites the bytes, and waits for its disk.
bool jetstream_erase(jetstream *js, bucket in, uint64_t revision, error_info *err);

bool jetstream_last_revision(jetstream *js, bucket in, uint64_t *revision, error_info *err);

/// Whether a node holds a lease.
bool jetstream_is_alive(jetstream *js, const char *node, bool *alive, error_info *err);

/// Raises `status->highest`.
void jetstream_note_revision(jetstream_status *status, bucket in, uint64_t revision);

/// To be called when a key has an older revision than it is known to have had. Returns false.
bool jetstream_report_lost_write(jetstream_status *status, error_info *err);

// For other requests to JetStream.

typedef struct jetstream_name {
    char text[160];
} jetstream_name;

jetstream_name jetstream_stream(bucket in);
jetstream_name jetstream_subject(bucket in, const char *key);

/// If this succeeds, make the request with `js->client.context` and pass its outcome to the next.
bool jetstream_begin_request(jetstream *js, error_info *err);
bool jetstream_end_request(jetstream *js, natsStatus status, jsErrCode code, error_info *err);
