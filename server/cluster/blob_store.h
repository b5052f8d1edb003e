// Blobs in JetStream, in pieces that NATS can carry, under the keys HASH.0, HASH.1 and so on.
// Piece 0 is written last and erased first, so a blob is whole if it is there. These calls block.
//
// A blob that is there is not written again: nats-server 2.9 can lose a key that has two revisions,
// and no release overwrites the bytes of a revision that has been replaced. Who wants to use it
// again and who wants to erase it settle that through its *claim*, the key HASH in the bucket of
// states. An empty claim says that the blob was in use at that revision. Any other names the
// revision of piece 0 that is being erased.
#pragma once

#include "cluster.pb-c.h"
#include "cores/blob.h"
#include "server/cluster/jetstream.h"
#include "server/util/list.h"

enum {
    BLOB_HASH_LETTERS = 2 * DIGEST_BYTES,
};

/// Threads may share it. Set the first two members, and zero the rest.
typedef struct blob_store {
    jetstream *jetstream;
    pthread_mutex_t lock;

    // Private.
    blob_set handed_out; ///< So that sessions which wake share their media in memory too.
    digest damaged[64]; ///< Blobs to be written again, each at the place that its first byte gives.
    list retained;      ///< Oldest first.
    size_t retained_bytes;
} blob_store;

void blob_store_free(blob_store *s);

typedef struct blob_key {
    char text[BLOB_HASH_LETTERS + 24];
} blob_key;

blob_key blob_store_key(const digest *id, size_t piece);

/// Afterwards the blob is there, and safe from the sweep until the one after the next.
bool blob_store_put(blob_store *s, const digest *id, bytes contents, error_info *err);

/// Adds a blob to a set. One that is missing or damaged is left out.
bool blob_store_get(blob_store *s, const Mashzal__Cluster__Blob *wanted, blob_set *to,
                    error_info *err);

/// Erases that revision of a first piece, unless the blob has been claimed after `claimed_before`,
/// a revision of the bucket of states.
bool blob_store_erase_first_piece(jetstream *js, const char *key, uint64_t revision,
                                  uint64_t claimed_before, error_info *err);

// No running machine holds a snapshot or a medium of the library. So they stay in memory for a
// while after they are stored, in case NATS loses them.

/// The oldest make way beyond 64 MiB.
void blob_store_retain(blob_store *s, const digest *id, bytes contents);
/// Lets go of those that were retained before this moment of uv_hrtime.
void blob_store_release_older(blob_store *s, uint64_t moment);
/// Puts those that the store lacks, through a connection of the caller's.
bool blob_store_rewrite_retained(blob_store *s, jetstream *js, error_info *err);
