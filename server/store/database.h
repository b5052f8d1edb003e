// The SQL behind the store. One thread at a time.
#pragma once

#include "server/store/store.h"

typedef struct database database;

typedef struct batch_step {
    list_node node;
    enum {
        STEP_PUT,
        STEP_DELETE, ///< `record.parent` is the key to spare.
        STEP_GET,
    } kind;
    record record;
    record_group group;
} batch_step;

/// Takes over a record that a backend has read, with the checksum and the number of blobs that were
/// stored with it. If it is damaged this fails, unless the batch `skips_damage`.
bool batch_add_found(batch *b, record *r, uint64_t checksum, size_t blob_count, error_info *err);
void batch_forget_found(batch *b);

/// Releases the blobs that no one else holds.
void blobs_forget_unused(blob_set *set);

bool database_exists(const char *folder);

/// Takes the folder for this process alone. `most_bytes` may be 0, for no limit.
database *database_open(const char *folder, uint64_t most_bytes, error_info *err);

/// Runs batches in one transaction. On failure none has changed anything or found anything.
bool database_run(database *d, batch *const *batches, size_t count, error_info *err);

/// Gives some free space back to the file system. True if there is more to give.
bool database_shrink(database *d);

/// Takes NULL.
void database_close(database *d);

/// Writes a consistent copy of a folder's store to a new file, even while a daemon uses it.
bool database_back_up(const char *folder, const char *path, error_info *err);
