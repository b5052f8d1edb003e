// The store's records in JetStream. These calls block, and wait for as long as NATS is out of
// reach.
//
// Records that change together are one page, under one key. A session's Recording and Progress are
// a page in the bucket of states; the other records of a group are a page in the directory.
//
// The fence: a page names its owner, and is only ever written over the revision that was read. It
// gets a new owner only when the old one's lease has been ended, which is final. So from the moment
// that a new owner has a page, every write of the old one is refused.
//
// A batch that spans pages is not atomic. States are written first, so no session is without one.
#pragma once

#include "server/cluster/blob_store.h"
#include "server/cluster/directory_copy.h"
#include "server/store/store.h"
#include "server/util/arena.h"

enum {
    PAGE_VERSION = 1,
    CACHED_PAGES = 2048,
};

typedef Mashzal__Cluster__Page store_page;
typedef Mashzal__Cluster__Entry page_entry;

/// For one thread. Set the first three members, and zero the rest.
typedef struct record_store {
    blob_store *blob_store;
    const atomic_bool *giving_up; ///< Ends all waiting.
    directory_copy *directory;    ///< Is told of the pages that are written. It may be NULL.

    /// The states that were last written, which spares reading them.
    struct cached_page {
        record_key key;
        buffer value;
        uint64_t revision;
        uint64_t rollbacks; ///< As in jetstream_status, at that time.
        bool has_its_blobs;
    } cache[CACHED_PAGES];
} record_store;

void record_store_free(record_store *s);

/// Runs a batch for the node `me`. Reading a state takes it over from an owner that has no lease.
/// A refusal by the fence is ERROR_FORBIDDEN. `*revision` rises to that of the directory's pages.
bool record_store_run(record_store *s, batch *b, const char *me, uint64_t *revision,
                      error_info *err);

/// Gives a page of the directory to `new_owner`, unless its owner has a lease.
bool record_store_assign(record_store *s, const char *key, const char *new_owner, error_info *err);

/// An empty value is a page with no entries. NULL for one that this release cannot read.
store_page *record_store_unpack(arena *memory, bytes value, error_info *err);

/// Whether an entry fits its checksum. One whose body is a blob is checked when that is read.
bool record_store_is_sound(const page_entry *e);
