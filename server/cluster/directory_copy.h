// The latest value of each key in the directory that this node has seen or written, from which the
// directory is put right if NATS loses writes. Threads may share it.
#pragma once

#include <pthread.h>

#include "server/store/store.h"

/// Set `lock`, and zero the rest.
typedef struct directory_copy {
    pthread_mutex_t lock;

    // Private.
    void *by_key;
    list values, tombstones; ///< The latter oldest first.
} directory_copy;

typedef struct directory_entry {
    record_key key;
    buffer value; ///< Empty for a tombstone.
    uint64_t revision;
} directory_entry;

/// These ignore a revision that is older than the copy's.
void directory_copy_note_written(directory_copy *c, const char *key, bytes value,
                                 uint64_t revision);
/// False if the watch has brought just this value before.
bool directory_copy_note_watched(directory_copy *c, const char *key, bytes value,
                                 uint64_t revision);

/// For after a rollback, when the key's revision may have gone back.
void directory_copy_set_revision(directory_copy *c, const char *key, uint64_t revision);

typedef bool directory_entry_visitor(void *context, const directory_entry *e, error_info *err);

/// Goes through the entries as they are now, tombstones first, until `visit` fails. The visitor may
/// block, and may change the copy.
bool directory_copy_each(directory_copy *c, directory_entry_visitor *visit, void *context,
                         error_info *err);

/// Forgets the tombstones from before this moment of uv_hrtime.
void directory_copy_expire(directory_copy *c, uint64_t moment);

/// Leaves it empty and ready.
void directory_copy_clear(directory_copy *c);
