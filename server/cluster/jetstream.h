// A connection to NATS, and the key-value buckets in JetStream. Every call here may block, so none
// is for the loop or a worker. Threads may share a bus.
//
// ERROR_UNAVAILABLE means that trying again may help: NATS is out of reach, or someone else has
// written first. A write that failed so may have been made all the same.
#pragma once

#include <nats/nats.h>
#include <pthread.h>

#include "server/auth/token.h"
#include "server/app/options.h"

typedef enum bucket {
    BUCKET_DIRECTORY, ///< Leases, and the pages that every node watches.
    BUCKET_LIVES,     ///< A page for each session, with its Recording and its Progress.
    BUCKET_BLOBS,
    BUCKETS,
} bucket;

#define NODE_PREFIX "node."
#define ANY_REVISION UINT64_MAX

/// A zeroed bus is closed.
typedef struct bus {
    natsConnection *connection;
    jsCtx *jetstream;
} bus;

/// Once it has connected, it mends itself. Close it whatever the outcome.
bool bus_connect(bus *b, const cluster_options *o, const char *name, error_info *err);
void bus_close(bus *b);

uint64_t bus_reconnections(bus *b);

/// Ends libnats' threads, when all buses are closed.
void bus_close_library(void);

/// Makes those that are missing.
bool bus_make_buckets(bus *b, const options *o, error_info *err);

/// Reads from the bucket's leader, so never an old value. `*revision` is 0 if there is none.
bool bus_get(bus *b, bucket in, const char *key, buffer *value, uint64_t *revision,
             error_info *err);

/// Writes if the key is at `*revision`, and gives the new one.
bool bus_put(bus *b, bucket in, const char *key, bytes value, uint64_t *revision, error_info *err);

/// Removes one revision without a trace. False if it is not there, or no longer the latest.
bool bus_erase(bus *b, bucket in, uint64_t revision);

bool bus_last_revision(bus *b, bucket in, uint64_t *revision, error_info *err);

/// Whether a node holds a lease.
bool bus_is_alive(bus *b, const char *node, bool *alive, error_info *err);

typedef void bus_visitor(void *context, const char *key, bytes value, uint64_t revision);

/// Goes through a bucket. It may miss keys that change meanwhile. Values may be left out.
bool bus_list(bus *b, bucket in, bool with_values, bus_visitor *visit, void *context,
              error_info *err);

/// Set `lock`, and zero the rest.
typedef struct bus_feed {
    pthread_mutex_t lock;

    // Private.
    natsInbox *inbox;
    natsSubscription *subscription;
    bucket bucket;
    char consumer[ID_LENGTH + 1];
    uint64_t taken;
    bus_visitor *visit;
    void *context;
} bus_feed;

/// Has `visit` called, on a thread of libnats, for each of the directory's revisions from `first`
/// on that is still the latest of its key. If one is lost, no more come until this is called again.
bool bus_watch(bus *b, bus_feed *f, uint64_t first, bus_visitor *visit, void *context,
               error_info *err);
void bus_feed_free(bus_feed *f);

/// Turns a status of libnats into an error. True for NATS_OK.
bool bus_check(natsStatus status, error_info *err);

static inline bytes bus_payload(const natsMsg *m) {
    return (bytes){(const uint8_t *)natsMsg_GetData(m), natsMsg_GetDataLength(m)};
}
