// The store's tables, and the steps that bring an older file up to date.
#pragma once

#include "server/store/sql.h"

enum {
    SCHEMA_WITH_CHECKSUMS = 2, ///< The first version whose records have one.
};

/// Refuses a file that is not a store, or that a newer release has written. A new one has version
/// 0.
bool schema_read_version(sqlite3 *sql, int64_t *version, error_info *err);

/// Sets a connection up for the daemon, and migrates its file. `folder` is NULL for one in memory,
/// and `most_bytes` 0 for no limit.
bool schema_set_up(sqlite3 *sql, const char *folder, uint64_t most_bytes, error_info *err);
