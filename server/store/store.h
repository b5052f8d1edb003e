// What outlasts the process: records under keys, in SQLite. The store has a thread of its own, so
// no disk wait reaches a frame. docs/storage.md gives the schema and the keys.
#pragma once

#include "cores/blob.h"
#include "server/arena.h"
#include "server/mailbox.h"

enum {
    KEY_BYTES = 64,
};

typedef struct record_key {
    char text[KEY_BYTES];
} record_key;

PRINTF_LIKE(1, 2) record_key key_of(const char *format, ...);

#define NO_KEY ((record_key){""})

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

/// Changes that are made all together or not at all, and reads. A zeroed batch is empty.
typedef struct batch {
    /// Delivered when the changes are safe on disk, or have failed. Batches end in order.
    letter done;
    error_info error;
    list steps;
    buffer found; ///< Of `record`: what the reads found, oldest first for each.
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

/// Leaves it empty and ready, with its letter.
void batch_clear(batch *b);

typedef struct store {
    size_t pending;    ///< Batches not yet delivered. Loop thread only.
    uint64_t failures; ///< Batches that have failed. The same.

    // Private.
    struct database *database;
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

/// `memory` is emptied after each call.
typedef void record_reader(void *context, const record *r, arena *memory);

/// Reads records on the caller's thread, oldest first. Only before the first store_submit.
bool store_read_each(store *s, record_key prefix, record_reader *read, void *context,
                     error_info *err);

/// Runs a batch on the same terms.
bool store_run_now(store *s, batch *b, error_info *err);

/// Loop thread only.
void store_submit(store *s, batch *b);

/// No batch may be pending.
void store_close(store *s);
