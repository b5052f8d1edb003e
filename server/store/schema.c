#include "server/store/schema.h"

#include "server/util/log.h"

enum {
    APPLICATION_ID = 0x4D5A414C, ///< "MZAL"
    INCREMENTAL_VACUUM = 2,
};

/// Each leads from the version before it. The schema's version is the number that have been run.
static const char *const migrations[] = {
    "CREATE TABLE records (key TEXT NOT NULL UNIQUE,"
    "  parent TEXT REFERENCES records (key) ON DELETE CASCADE, body BLOB NOT NULL);"
    "CREATE INDEX records_by_parent ON records (parent);"
    "CREATE TABLE blobs (hash BLOB NOT NULL UNIQUE, data BLOB NOT NULL);"
    "CREATE TABLE uses (key TEXT NOT NULL REFERENCES records (key) ON DELETE CASCADE,"
    "  hash BLOB NOT NULL, PRIMARY KEY (key, hash)) WITHOUT ROWID;"
    "CREATE INDEX uses_by_hash ON uses (hash);"
    "CREATE TRIGGER last_use AFTER DELETE ON uses"
    "  WHEN NOT EXISTS (SELECT 1 FROM uses WHERE hash = old.hash)"
    "  BEGIN DELETE FROM blobs WHERE hash = old.hash; END;",

    "ALTER TABLE records ADD COLUMN checksum INTEGER NOT NULL DEFAULT 0;"
    "UPDATE records SET checksum = record_checksum(key, parent, body);",
};

bool schema_read_version(sqlite3 *sql, int64_t *version, error_info *err) {
    int64_t application, tables;
    if (!sql_query_number(sql, "PRAGMA application_id", &application, err) ||
        !sql_query_number(sql, "PRAGMA user_version", version, err) ||
        !sql_query_number(sql, "SELECT count(*) FROM sqlite_schema", &tables, err))
        return false;
    if (*version < 0 || (tables && application != APPLICATION_ID))
        return error_raise(err, ERROR_UNKNOWN_FORMAT, "mashzal.db is not a Mashzal store");
    if (*version > (int64_t)COUNT_OF(migrations))
        return error_raise(err, ERROR_NEWER_VERSION,
                           "the store has schema version %lld, and this release reads up to %zu; "
                           "update Mashzal",
                           (long long)*version, COUNT_OF(migrations));
    return true;
}

static void compute_checksum(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    const char *key = (const char *)sqlite3_value_text(values[0]);
    const char *parent = (const char *)sqlite3_value_text(values[1]);
    const uint8_t *body = sqlite3_value_blob(values[2]);
    uint64_t checksum = record_checksum(key ? key : "", parent ? parent : "",
                                        (bytes){body, sqlite3_value_bytes(values[2])});
    sqlite3_result_int64(context, (int64_t)checksum);
}

static bool migrate(sqlite3 *sql, int64_t version, error_info *err) {
    bool ok = sqlite3_create_function(sql, "record_checksum", 3, SQLITE_UTF8, NULL,
                                      compute_checksum, NULL, NULL) == SQLITE_OK ||
              sql_fault(sql, err);
    buffer text = {0};
    for (; ok && version < (int64_t)COUNT_OF(migrations); version++, text.size = 0) {
        buffer_printf(&text,
                      "BEGIN; %s PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
                      migrations[version], APPLICATION_ID, (int)version + 1);
        ok = buffer_check(&text, err) && sql_execute(sql, buffer_text(&text), err);
    }
    buffer_free(&text);
    return ok;
}

/// A file that was made unable to shrink must be rewritten once. That takes room for two more
/// copies of it; if there is none, it is tried again at the next start.
static void allow_shrinking(sqlite3 *sql, const char *folder) {
    error_info err;
    int64_t mode;
    char *text = sqlite3_mprintf("PRAGMA temp_store_directory = %Q; VACUUM", folder);
    if (!sql_query_number(sql, "PRAGMA auto_vacuum", &mode, &err) ||
        (mode != INCREMENTAL_VACUUM && !sql_execute(sql, text, &err)))
        LOG_WARNING("the store cannot give space back yet", TEXT_FIELD("error", err.message));
    sqlite3_exec(sql, "PRAGMA temp_store_directory = ''", NULL, NULL, NULL);
    sqlite3_free(text);
}

static bool limit_size(sqlite3 *sql, uint64_t most_bytes, error_info *err) {
    int64_t page_bytes;
    if (!sql_query_number(sql, "PRAGMA page_size", &page_bytes, err))
        return false;
    char *text = sqlite3_mprintf("PRAGMA max_page_count = %llu",
                                 (unsigned long long)(most_bytes / page_bytes));
    bool ok = sql_execute(sql, text, err);
    sqlite3_free(text);
    return ok;
}

bool schema_set_up(sqlite3 *sql, const char *folder, uint64_t most_bytes, error_info *err) {
    int64_t version;
    // Where SQLite wipes freed pages by default, deleting a medium would need as much room again.
    if (!schema_read_version(sql, &version, err) ||
        !sql_execute(sql,
                     "PRAGMA auto_vacuum = INCREMENTAL;"
                     "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                     "PRAGMA secure_delete = FAST; PRAGMA cell_size_check = ON;"
                     "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 16777216",
                     err))
        return false;
    // No checksum covers the indexes, and a damaged one hides records. Making them anew reads only
    // the keys. If that fails, the old ones stay.
    sqlite3_exec(sql, "REINDEX", NULL, NULL, NULL);
    if (!migrate(sql, version, err))
        return false;
    if (folder)
        allow_shrinking(sql, folder);
    return !most_bytes || limit_size(sql, most_bytes, err);
}
