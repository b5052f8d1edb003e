// Blobs in JetStream, in pieces that NATS can carry, under the keys HASH.0, HASH.1 and so on.
// Piece 0 is written last and erased first, so a blob is whole if it is there. These calls block.
#pragma once

#include <pthread.h>

#include "cluster.pb-c.h"
#include "cores/blob.h"
#include "server/cluster/jetstream.h"

enum {
    BLOB_STORE_HASH_LETTERS = 2 * DIGEST_BYTES,
};

/// Threads may share it.
typedef struct blob_store {
    jetstream *jetstream;
    pthread_mutex_t lock;
    blob_set handed_out; ///< So that sessions which wake share their media in memory too.
} blob_store;

typedef struct blob_store_key {
    char text[BLOB_STORE_HASH_LETTERS + 24];
} blob_store_key;

blob_store_key blob_store_key_of(const digest *id, size_t piece);

/// If the blob is there already, it only gets a new revision, which keeps the sweep off it.
bool blob_store_put(blob_store *v, const digest *id, bytes contents, error_info *err);

/// Adds a blob to a set. One that is missing or damaged is left out.
bool blob_store_get(blob_store *v, const Mashzal__Cluster__Blob *wanted, blob_set *to,
                    error_info *err);
