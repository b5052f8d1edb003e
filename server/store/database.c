#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/phrase.h"

#define FILE_NAME "mashzal.db"

enum {
    APPLICATION_ID = 0x4D5A414C, ///< "MZAL"
    BUSY_MILLISECONDS = 5000,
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
};

typedef enum statement_id {
    PUT_RECORD,
    PUT_USE,
    HAS_BLOB,
    PUT_BLOB,
    DELETE_RECORDS,
    GET_RECORDS,
    GET_USES,
    GET_BLOB,
    STATEMENT_COUNT
} statement_id;

// Keys are ASCII below '~'.
static const char *const statement_texts[STATEMENT_COUNT] = {
    [PUT_RECORD] = ("INSERT INTO records VALUES (?1, nullif(?2, ''), ?3) ON CONFLICT (key)"
                    " DO UPDATE SET parent = excluded.parent, body = excluded.body"),
    [PUT_USE] = "INSERT OR IGNORE INTO uses VALUES (?1, ?2)",
    [HAS_BLOB] = "SELECT 1 FROM blobs WHERE hash = ?1",
    [PUT_BLOB] = "INSERT INTO blobs VALUES (?1, ?2)",
    [DELETE_RECORDS] = "DELETE FROM records WHERE key >= ?1 AND key < ?1 || '~' AND key != ?2",
    [GET_RECORDS] = ("SELECT key, body, ifnull(parent, '') FROM records"
                     " WHERE key >= ?1 AND key < ?1 || '~' ORDER BY rowid"),
    [GET_USES] = "SELECT hash FROM uses WHERE key = ?1",
    [GET_BLOB] = "SELECT data FROM blobs WHERE hash = ?1",
};

struct database {
    sqlite3 *sql;
    sqlite3_stmt *statements[STATEMENT_COUNT];
    int folder_lock;
    blob_set handed_out; ///< So that sessions which wake share their media in memory too.
};

/// After a commit has failed, only the log's file knows why.
static int system_cause(sqlite3 *sql) {
    int cause = 0;
    sqlite3_file *log = NULL;
    if (sqlite3_extended_errcode(sql) == SQLITE_IOERR_WRITE)
        sqlite3_file_control(sql, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (log && log->pMethods)
        log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &cause);
    return cause ? cause : sqlite3_system_errno(sql);
}

static bool sql_fault(sqlite3 *sql, error_info *err) {
    int code = sqlite3_errcode(sql), cause = system_cause(sql);
    if (code == SQLITE_FULL ||
        (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)))
        return error_raise(err, ERROR_DISK_FULL,
                           N_("the server's disk, or its store's quota, is full; free some space"));
    return error_raise(err, ERROR_SYSTEM, N_("the store: %s"), sqlite3_errmsg(sql));
}

static bool execute(sqlite3 *sql, const char *text, error_info *err) {
    return sqlite3_exec(sql, text, NULL, NULL, NULL) == SQLITE_OK || sql_fault(sql, err);
}

static bool query_number(sqlite3 *sql, const char *text, int64_t *number, error_info *err) {
    sqlite3_stmt *s = NULL;
    bool ok = (sqlite3_prepare_v2(sql, text, -1, &s, NULL) == SQLITE_OK &&
               sqlite3_step(s) == SQLITE_ROW) ||
              sql_fault(sql, err);
    *number = ok ? sqlite3_column_int64(s, 0) : 0;
    sqlite3_finalize(s);
    return ok;
}

static void bind_key(sqlite3_stmt *s, int place, const record_key *key) {
    sqlite3_bind_text(s, place, key->text, -1, SQLITE_STATIC);
}

static void bind_bytes(sqlite3_stmt *s, int place, bytes value) {
    sqlite3_bind_blob64(s, place, value.size ? (const void *)value.data : "", value.size,
                        SQLITE_STATIC);
}

static bytes column_bytes(sqlite3_stmt *s, int place) {
    const uint8_t *data = sqlite3_column_blob(s, place);
    return (bytes){data, sqlite3_column_bytes(s, place)};
}

/// Ends a statement, given the status of its last step.
static bool finish(database *d, sqlite3_stmt *s, int status, error_info *err) {
    bool ok = status == SQLITE_DONE || status == SQLITE_ROW || sql_fault(d->sql, err);
    sqlite3_reset(s);
    return ok;
}

static bool run(database *d, sqlite3_stmt *s, error_info *err) {
    return finish(d, s, sqlite3_step(s), err);
}

static bool put_blob(database *d, const record_key *user, const blob *b, error_info *err) {
    sqlite3_stmt *has = d->statements[HAS_BLOB], *put = d->statements[PUT_BLOB];
    sqlite3_stmt *use = d->statements[PUT_USE];
    bytes hash = {b->id.value, DIGEST_BYTES};
    bind_bytes(has, 1, hash);
    bind_bytes(put, 1, hash);
    bind_bytes(put, 2, blob_bytes(b));
    bind_key(use, 1, user);
    bind_bytes(use, 2, hash);
    int status = sqlite3_step(has);
    return finish(d, has, status, err) && (status == SQLITE_ROW || run(d, put, err)) &&
           run(d, use, err);
}

static bool put_record(database *d, const record *r, error_info *err) {
    sqlite3_stmt *s = d->statements[PUT_RECORD];
    bind_key(s, 1, &r->key);
    bind_key(s, 2, &r->parent);
    bind_bytes(s, 3, buffer_bytes(&r->body));
    bool ok = buffer_check(&r->body, err) && run(d, s, err);
    for (size_t i = 0; ok && i < r->blobs.count; i++)
        ok = put_blob(d, &r->key, r->blobs.items[i], err);
    return ok;
}

/// One that is missing or damaged is left out, which shows when it is needed.
static bool get_blob(database *d, bytes hash, blob_set *to, error_info *err) {
    if (hash.size != DIGEST_BYTES)
        return true;
    const digest *id = (const digest *)hash.data;
    if (!blob_set_find(&d->handed_out, id)) {
        sqlite3_stmt *s = d->statements[GET_BLOB];
        bind_bytes(s, 1, hash);
        int status = sqlite3_step(s);
        bool ok =
            status != SQLITE_ROW || blob_set_add_copy(&d->handed_out, column_bytes(s, 0), err);
        if (!finish(d, s, status, err) || !ok)
            return false;
    }
    blob *found = blob_set_find(&d->handed_out, id);
    if (found)
        blob_set_add(to, found);
    return true;
}

static bool get_blobs(database *d, record *r, error_info *err) {
    sqlite3_stmt *s = d->statements[GET_USES];
    bind_key(s, 1, &r->key);
    int status = SQLITE_DONE;
    bool ok = true;
    while (ok && (status = sqlite3_step(s)) == SQLITE_ROW)
        ok = get_blob(d, column_bytes(s, 0), &r->blobs, err);
    return finish(d, s, status, err) && ok;
}

static bool get_records(database *d, const record_key *prefix, batch *b, error_info *err) {
    sqlite3_stmt *s = d->statements[GET_RECORDS];
    bind_key(s, 1, prefix);
    int status = SQLITE_DONE;
    bool ok = true;
    while (ok && (status = sqlite3_step(s)) == SQLITE_ROW) {
        record r = {.key = key_of("%s", sqlite3_column_text(s, 0)),
                    .parent = key_of("%s", sqlite3_column_text(s, 2))};
        bytes body = column_bytes(s, 1);
        buffer_add(&r.body, body.data, body.size);
        ok = batch_add_found(b, &r, buffer_check(&r.body, err) && get_blobs(d, &r, err), err);
    }
    return finish(d, s, status, err) && ok;
}

static bool run_step(database *d, batch *b, const batch_step *step, error_info *err) {
    if (step->kind == STEP_PUT)
        return put_record(d, &step->record, err);
    if (step->kind == STEP_GET)
        return get_records(d, &step->record.key, b, err);
    sqlite3_stmt *s = d->statements[DELETE_RECORDS];
    bind_key(s, 1, &step->record.key);
    bind_key(s, 2, &step->record.parent);
    return run(d, s, err);
}

static bool transact(database *d, batch *const *batches, size_t count, error_info *err) {
    bool ok = execute(d->sql, "BEGIN", err);
    for (size_t i = 0; i < count; i++)
        LIST_EACH (batch_step, step, &batches[i]->steps, node)
            ok = ok && run_step(d, batches[i], step, err);
    if (ok && execute(d->sql, "COMMIT", err))
        return true;
    sqlite3_exec(d->sql, "ROLLBACK", NULL, NULL, NULL);
    for (size_t i = 0; i < count; i++)
        batch_forget_found(batches[i]);
    return false;
}

bool database_run(database *d, batch *const *batches, size_t count, error_info *err) {
    blobs_forget_unused(&d->handed_out);
    if (transact(d, batches, count, err))
        return true;
    // A checkpoint lets the log's space be used again, so a delete gets through on a full disk.
    return err->code == ERROR_DISK_FULL &&
           sqlite3_wal_checkpoint_v2(d->sql, NULL, SQLITE_CHECKPOINT_RESTART, NULL, NULL) ==
               SQLITE_OK &&
           transact(d, batches, count, err);
}

static bool check_version(sqlite3 *sql, int64_t *version, error_info *err) {
    int64_t application, tables;
    if (!query_number(sql, "PRAGMA application_id", &application, err) ||
        !query_number(sql, "PRAGMA user_version", version, err) ||
        !query_number(sql, "SELECT count(*) FROM sqlite_schema", &tables, err))
        return false;
    if (*version < 0 || (tables && application != APPLICATION_ID))
        return error_raise(err, ERROR_UNKNOWN_FORMAT, FILE_NAME " is not a Mashzal store");
    if (*version > (int64_t)COUNT_OF(migrations))
        return error_raise(err, ERROR_NEWER_VERSION,
                           "the store has schema version %lld, and this release reads up to %zu; "
                           "update Mashzal",
                           (long long)*version, COUNT_OF(migrations));
    return true;
}

static bool set_up(database *d, uint64_t most_bytes, error_info *err) {
    int64_t version, page_bytes;
    sqlite3_busy_timeout(d->sql, BUSY_MILLISECONDS);
    // Where SQLite wipes freed pages by default, deleting a medium would need as much room again.
    bool ok = check_version(d->sql, &version, err) &&
              execute(d->sql,
                      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                      "PRAGMA secure_delete = FAST;"
                      "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 16777216",
                      err);
    buffer text = {0};
    for (; ok && version < (int64_t)COUNT_OF(migrations); version++, text.size = 0) {
        buffer_printf(&text,
                      "BEGIN; %s PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
                      migrations[version], APPLICATION_ID, (int)version + 1);
        ok = buffer_check(&text, err) && execute(d->sql, buffer_text(&text), err);
    }
    if (ok && most_bytes && query_number(d->sql, "PRAGMA page_size", &page_bytes, err)) {
        buffer_printf(&text, "PRAGMA max_page_count = %llu",
                      (unsigned long long)(most_bytes / page_bytes));
        ok = execute(d->sql, buffer_text(&text), err);
    }
    buffer_free(&text);
    for (size_t i = 0; ok && i < STATEMENT_COUNT; i++)
        ok = sqlite3_prepare_v2(d->sql, statement_texts[i], -1, &d->statements[i], NULL) ==
                 SQLITE_OK ||
             sql_fault(d->sql, err);
    return ok;
}

static bool lock_folder(database *d, const char *folder, error_info *err) {
    char *path = must_copy_text(folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        mkdir(path, 0777);
    }
    free(path);
    if (mkdir(folder, 0700) == 0 || errno == EEXIST)
        d->folder_lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (d->folder_lock < 0)
        return error_raise(err, ERROR_SYSTEM, "%s", strerror(errno));
    return flock(d->folder_lock, LOCK_EX | LOCK_NB) == 0 ||
           error_raise(err, ERROR_SYSTEM, "another mashzald uses it; choose another with --data");
}

static bool connect_to(sqlite3 **sql, const char *folder, int flags, error_info *err) {
    buffer path = {0};
    buffer_printf(&path, "%s%s", folder ? folder : "", folder ? "/" FILE_NAME : ":memory:");
    int status = sqlite3_open_v2(buffer_text(&path), sql, flags | SQLITE_OPEN_NOMUTEX, NULL);
    buffer_free(&path);
    return status == SQLITE_OK || sql_fault(*sql, err);
}

database *database_open(const char *folder, uint64_t most_bytes, error_info *err) {
    database *d = must_allocate(1, sizeof *d);
    d->folder_lock = -1;
    if ((!folder || lock_folder(d, folder, err)) &&
        connect_to(&d->sql, folder, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, err) &&
        set_up(d, most_bytes, err))
        return d;
    error_set(err, err->code, "the data folder %s: %s", folder ? folder : "in memory",
              err->message);
    database_close(d);
    return NULL;
}

void database_close(database *d) {
    if (!d)
        return;
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        sqlite3_finalize(d->statements[i]);
    sqlite3_close(d->sql);
    blob_set_free(&d->handed_out);
    if (d->folder_lock >= 0)
        close(d->folder_lock);
    free(d);
}

bool database_exists(const char *folder) {
    sqlite3 *sql = NULL;
    bool exists = connect_to(&sql, folder, SQLITE_OPEN_READWRITE, &(error_info){0});
    sqlite3_close(sql);
    return exists;
}

bool database_back_up(const char *folder, const char *path, error_info *err) {
    sqlite3 *sql = NULL;
    if (!connect_to(&sql, folder, SQLITE_OPEN_READWRITE, err)) {
        sqlite3_close(sql);
        return error_raise(err, ERROR_NOT_FOUND, "the data folder %s holds no store", folder);
    }
    int copy = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    bool ok = copy >= 0 || error_raise(err, ERROR_SYSTEM, "%s: %s", path, strerror(errno));
    char *text = sqlite3_mprintf("VACUUM INTO %Q", path);
    sqlite3_busy_timeout(sql, BUSY_MILLISECONDS);
    ok = ok && execute(sql, text, err) &&
         (fsync(copy) == 0 || error_raise(err, ERROR_SYSTEM, "%s: %s", path, strerror(errno)));
    if (copy >= 0)
        close(copy);
    if (copy >= 0 && !ok)
        unlink(path);
    sqlite3_free(text);
    sqlite3_close(sql);
    return ok;
}
