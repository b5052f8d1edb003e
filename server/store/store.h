// What outlasts the process: records under keys, in SQLite or, for a cluster, in JetStream. The
// store has threads of its own, so no disk wait reaches a frame. docs/internals/storage.md gives
// schema and keys.
#pragma once

#include "cores/blob.h"
#include "server/util/mailbox.h"

enum {
    KEY_BYTES = 64,
};

typedef struct record_key {
    char text[KEY_BYTES];
} record_key;

PRINTF_LIKE(1, 2) record_key key_of(const char *format, ...);

#define NO_KEY ((record_key){""})

uint32_t key_hash(const char *key);

/// A record that has no parent, with its descendants. A cluster keeps them together.
typedef struct record_group {
    record_key root;
    const char *owner; ///< The id of the node that alone may change them, or NULL for any.
} record_group;

/// A zeroed record is empty.
typedef struct record {
    record_key key;
    /// The record that this one cannot be without, if any. Deleting that deletes this too.
    record_key parent;
    buffer body;
    /// Large contents that the body names. Each is stored once, for as long as any record has it.
    blob_set blobs;
} record;

void record_copy(record *to, const record *from);
void record_free(record *r);

/// Of its body and its blobs together.
uint64_t record_size(const record *r);

/// What is stored beside a record, to find damage by. It is never 0. Blobs are known by their
/// hashes.
uint64_t record_checksum(const char *key, const char *parent, bytes body);

/// Changes that are made all together or not at all, and reads. A zeroed batch is empty.
typedef struct batch {
    /// Delivered when the changes are safe on disk, or have failed.
    mailbox_entry done;
    error_info error;
    /// Set it before adding steps: they belong to it. Batches that end with the same end in order.
    record_group group;
    /// A read that meets damage fails the batch with ERROR_DAMAGED_FILE, unless this is set. Then a
    /// damaged record is left out, and one whose blobs are damaged comes without them.
    bool skips_damage;
    list steps;
    buffer damaged; ///< Of `record_key`: those that were left out, or lack blobs.
    buffer found;   ///< Of `record`: what the reads found, oldest first for each.
} batch;

/// Adds a record, or replaces its body. It takes `r` over, and leaves it empty.
void batch_put(batch *b, record *r);
/// Deletes the records whose keys begin with `prefix`, but for the one called `except`.
void batch_delete(batch *b, record_key prefix, record_key except);
/// Reads the records whose keys begin with `prefix`.
void batch_get(batch *b, record_key prefix);

static inline record *batch_found(const batch *b, size_t *count) {
    *count = b->found.size / sizeof(record);
    return (record *)b->found.data;
}

/// Leaves it empty and ready, with its `done`.
void batch_clear(batch *b);

/// Takes a batch on the loop thread, and later passes it to store_end_batch there.
typedef void store_runner(void *context, batch *b);

typedef struct store {
    size_t pending;    ///< Batches not yet delivered. Loop thread only.
    uint64_t failures; ///< Batches that have failed. Loop thread only.

    // Private.
    struct database *database;
    store_runner *run_elsewhere;
    void *context;
    mailbox *mailbox;
    pthread_t thread;
    bool started, stopping;
    pthread_mutex_t lock;
    pthread_cond_t work;
    list queue;
} store;

/// Opens or makes the store in a data folder; with NULL, one in memory. Close it whatever the
/// outcome.
bool store_open(store *s, const char *folder, uint64_t most_bytes, mailbox *box, error_info *err);

/// Opens a store that has no database of its own.
void store_open_elsewhere(store *s, store_runner *run, void *context, mailbox *box);
void store_end_batch(store *s, batch *b);

typedef void record_reader(void *context, const record *r);

/// Reads the sound records on the caller's thread, oldest first. Only before the first
/// store_submit.
bool store_read_each(store *s, record_key prefix, record_reader *read, void *context,
                     error_info *err);

/// Runs a batch before the loop does. A store that is elsewhere turns the loop meanwhile.
bool store_run_now(store *s, batch *b, error_info *err);

/// Loop thread only.
void store_submit(store *s, batch *b);

/// No batch may be pending.
void store_close(store *s);
