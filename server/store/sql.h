// What all who use the store's SQLite file share.
#pragma once

#include <sqlite3.h>

#include "server/store/store.h"

#define STORE_FILE "mashzal.db"

/// Opens the store of a data folder, or with NULL one in memory. It refuses a file that has been
/// cut to nothing, which SQLite would take for a new one. Close `*sql` whatever the outcome.
bool sql_connect(sqlite3 **sql, const char *folder, int flags, error_info *err);

/// The same, for a store that must be there already.
bool sql_connect_existing(sqlite3 **sql, const char *folder, error_info *err);

/// Sets the error from the connection's last one, and is false.
bool sql_fault(sqlite3 *sql, error_info *err);

bool sql_execute(sqlite3 *sql, const char *text, error_info *err);
bool sql_query_number(sqlite3 *sql, const char *text, int64_t *number, error_info *err);

bytes sql_column_bytes(sqlite3_stmt *s, int place);

/// A key, with '?' for each byte that no sound key has.
record_key sql_column_key(sqlite3_stmt *s, int place);
