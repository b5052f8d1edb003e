// The store's records in JetStream. These calls block, and wait for as long as NATS is out of
// reach.
//
// Records that change together are one page, under one key. A session's Recording and Progress are
// a page in the bucket of lives; the other records of a lineage are a page in the directory.
//
// The fence: a page names its owner, and is only ever written over the revision that was read. It
// gets a new owner only when the old one's lease has been ended, which is final. So from the moment
// that a new owner has a page, every write of the old one is refused.
//
// A batch that spans pages is not atomic. Lives are written first, so no session is without one.
#pragma once

#include "server/cluster/blob_store.h"
#include "server/store/store.h"
#include "server/util/arena.h"

enum {
    PAGE_VERSION = 1,
    RECORD_STORE_MEMORY = 2048,
};

typedef Mashzal__Cluster__Page store_page;
typedef Mashzal__Cluster__Entry page_entry;

/// For one thread. Set the first two members, and zero the rest.
typedef struct record_store {
    blob_store *blob_store;
    const atomic_bool *giving_up; ///< Ends all waiting.

    /// The lives that were last written, which spares reading them.
    struct remembered {
        record_key key;
        buffer value;
        uint64_t revision;
    } memory[RECORD_STORE_MEMORY];
} record_store;

void record_store_free(record_store *s);

/// Runs a batch for the node `me`. Reading a life takes it over from an owner that has no lease.
/// A refusal by the fence is ERROR_FORBIDDEN. `*revision` rises to that of the directory's pages.
bool record_store_run(record_store *s, batch *b, const char *me, uint64_t *revision,
                      error_info *err);

/// Gives a page of the directory to `heir`, unless its owner has a lease.
bool record_store_assign(record_store *s, const char *key, const char *heir, error_info *err);

/// An empty value is a page with no entries. NULL for one that this release cannot read.
store_page *record_store_unpack(arena *memory, bytes value, error_info *err);

// sweep.c

/// The last revision of each bucket at some moment.
typedef struct horizon {
    uint64_t revisions[BUCKETS];
} horizon;

/// Erases the lives and blobs that nothing names, and the marks of deleted keys, but nothing newer
/// than `*since`, which it then moves to the present. `keys` are those of all sessions and items,
/// as they were some time after `*since`.
bool record_store_sweep(jetstream *b, const record_key *keys, size_t count, horizon *since,
                        const atomic_bool *giving_up, error_info *err);
