// A connection to NATS, and the key-value buckets in JetStream. Every call here may block, so none
// is for the loop or a worker. Threads may share a bus.
//
// ERROR_UNAVAILABLE means that trying again may help: NATS is out of reach, or someone else has
// written first. A write that failed so may have been made all the same.
#pragma once

#include <nats/nats.h>
#include <pthread.h>

#include "base/buffer.h"
#include "server/cluster/options.h"
#include "server/util/random_id.h"

typedef enum bucket {
    BUCKET_DIRECTORY, ///< Leases, and the pages that every node watches.
    BUCKET_STATES,    ///< A page for each session, with its Recording and its Progress.
    BUCKET_BLOBS,
    BUCKETS,
} bucket;

#define NODE_PREFIX "node."
#define ANY_REVISION UINT64_MAX

/// A zeroed bus is closed.
typedef struct jetstream {
    natsConnection *connection;
    jsCtx *jetstream;
} jetstream;

/// Once it has connected, it mends itself. Close it whatever the outcome.
bool jetstream_connect(jetstream *b, const cluster_options *o, const char *name, error_info *err);
void jetstream_close(jetstream *b);

uint64_t jetstream_reconnections(jetstream *b);

/// Ends libnats' threads, when all buses are closed.
void jetstream_close_library(void);

/// Makes those that are missing.
bool jetstream_make_buckets(jetstream *b, const cluster_options *o, error_info *err);

/// Reads from the bucket's leader, so never an old value. `*revision` is 0 if there is none.
bool jetstream_get(jetstream *b, bucket in, const char *key, buffer *value, uint64_t *revision,
                   error_info *err);

/// Writes if the key is at `*revision`, and gives the new one.
bool jetstream_put(jetstream *b, bucket in, const char *key, bytes value, uint64_t *revision,
                   error_info *err);

/// Removes one revision without a trace. False if it is not there, or no longer the latest.
bool jetstream_erase(jetstream *b, bucket in, uint64_t revision);

bool jetstream_last_revision(jetstream *b, bucket in, uint64_t *revision, error_info *err);

/// Whether a node holds a lease.
bool jetstream_is_alive(jetstream *b, const char *node, bool *alive, error_info *err);

typedef void jetstream_visitor(void *context, const char *key, bytes value, uint64_t revision);

/// Goes through a bucket. It may miss keys that change meanwhile. Values may be left out.
bool jetstream_list(jetstream *b, bucket in, bool with_values, jetstream_visitor *visit,
                    void *context, error_info *err);

/// Set `lock`, and zero the rest.
typedef struct jetstream_feed {
    pthread_mutex_t lock;

    // Private.
    natsInbox *inbox;
    natsSubscription *subscription;
    bucket bucket;
    char consumer[ID_LENGTH + 1];
    uint64_t taken;
    jetstream_visitor *visit;
    void *context;
} jetstream_feed;

/// Has `visit` called, on a thread of libnats, for each of the directory's revisions from `first`
/// on that is still the latest of its key. If one is lost, no more come until this is called again.
bool jetstream_watch(jetstream *b, jetstream_feed *f, uint64_t first, jetstream_visitor *visit,
                     void *context, error_info *err);
void jetstream_feed_free(jetstream_feed *f);

/// Turns a status of libnats into an error. True for NATS_OK.
bool jetstream_check(natsStatus status, error_info *err);

static inline bytes jetstream_payload(const natsMsg *m) {
    return (bytes){(const uint8_t *)natsMsg_GetData(m), natsMsg_GetDataLength(m)};
}
