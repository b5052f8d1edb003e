#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/store/schema.h"

enum {
    COMPARED_BLOBS = 1024,
    SHRINK_STEP_PAGES = 1024,
    SPARE_PAGES = 256, ///< Up to so many free ones are left for the next writes.
};

typedef enum statement_id {
    PUT_RECORD,
    PUT_USE,
    HAS_BLOB,
    PUT_BLOB,
    DELETE_RECORDS,
    GET_KEYS,
    GET_RECORD,
    GET_USES,
    GET_BLOB,
    STATEMENT_COUNT
} statement_id;

// Keys are ASCII below '~'.
static const char *const statement_texts[STATEMENT_COUNT] = {
    [PUT_RECORD] = ("INSERT INTO records VALUES (?1, nullif(?2, ''), ?3, ?4) ON CONFLICT (key)"
                    " DO UPDATE SET parent = excluded.parent, body = excluded.body,"
                    " checksum = excluded.checksum"),
    [PUT_USE] = "INSERT OR IGNORE INTO uses VALUES (?1, ?2)",
    [HAS_BLOB] = "SELECT 1 FROM blobs WHERE hash = ?1 AND (?2 IS NULL OR data = ?2)",
    [PUT_BLOB] = "INSERT OR REPLACE INTO blobs VALUES (?1, ?2)",
    [DELETE_RECORDS] = "DELETE FROM records WHERE key >= ?1 AND key < ?1 || '~' AND key != ?2",
    [GET_KEYS] =
        "SELECT key, rowid FROM records WHERE key >= ?1 AND key < ?1 || '~' ORDER BY rowid",
    [GET_RECORD] = "SELECT parent, body, checksum FROM records WHERE rowid = ?1",
    [GET_USES] = "SELECT hash FROM uses WHERE key = ?1",
    [GET_BLOB] = "SELECT data FROM blobs WHERE hash = ?1",
};

struct database {
    sqlite3 *sql;
    sqlite3_stmt *statements[STATEMENT_COUNT];
    int folder_lock;
    bool shrinking;
    blob_set handed_out; ///< So that sessions which wake share their media in memory too.
    /// Blobs whose stored copy has been found sound, each at the place that its first bytes give.
    digest compared[COMPARED_BLOBS];
};

static void bind_key(sqlite3_stmt *s, int place, const record_key *key) {
    sqlite3_bind_text(s, place, key->text, -1, SQLITE_STATIC);
}

static void bind_bytes(sqlite3_stmt *s, int place, bytes value) {
    sqlite3_bind_blob64(s, place, value.size ? (const void *)value.data : "", value.size,
                        SQLITE_STATIC);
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

static digest *compared_place(database *d, const digest *id) {
    return &d->compared[(id->value[0] << 8 | id->value[1]) % COMPARED_BLOBS];
}

/// A stored copy is compared once before new records rely on it, and replaced if it is damaged.
static bool put_blob(database *d, const record_key *user, const blob *b, error_info *err) {
    sqlite3_stmt *has = d->statements[HAS_BLOB], *put = d->statements[PUT_BLOB];
    sqlite3_stmt *use = d->statements[PUT_USE];
    bytes hash = {b->id.value, DIGEST_BYTES};
    bind_bytes(has, 1, hash);
    digest *compared = compared_place(d, &b->id);
    if (memcmp(compared, &b->id, sizeof b->id) == 0)
        sqlite3_bind_null(has, 2);
    else
        bind_bytes(has, 2, blob_bytes(b));
    bind_bytes(put, 1, hash);
    bind_bytes(put, 2, blob_bytes(b));
    bind_key(use, 1, user);
    bind_bytes(use, 2, hash);
    int status = sqlite3_step(has);
    if (status == SQLITE_ROW)
        *compared = b->id;
    return finish(d, has, status, err) && (status == SQLITE_ROW || run(d, put, err)) &&
           run(d, use, err);
}

static bool put_record(database *d, const record *r, error_info *err) {
    sqlite3_stmt *s = d->statements[PUT_RECORD];
    bind_key(s, 1, &r->key);
    bind_key(s, 2, &r->parent);
    bind_bytes(s, 3, buffer_bytes(&r->body));
    uint64_t checksum = record_checksum(r->key.text, r->parent.text, buffer_bytes(&r->body));
    sqlite3_bind_int64(s, 4, (int64_t)checksum);
    bool ok = buffer_check(&r->body, err) && run(d, s, err);
    for (size_t i = 0; ok && i < r->blobs.count; i++)
        ok = put_blob(d, &r->key, r->blobs.items[i], err);
    return ok;
}

/// Ends a statement that reads one row. Damage to that row is no failure: it just is not there.
static bool finish_row(database *d, sqlite3_stmt *s, int status, error_info *err) {
    return finish(d, s, status == SQLITE_CORRUPT ? SQLITE_DONE : status, err);
}

/// One that is missing or damaged is left out.
static bool get_blob(database *d, bytes hash, blob_set *to, error_info *err) {
    if (hash.size != DIGEST_BYTES)
        return true;
    const digest *id = (const digest *)hash.data;
    if (!blob_set_find(&d->handed_out, id)) {
        sqlite3_stmt *s = d->statements[GET_BLOB];
        bind_bytes(s, 1, hash);
        int status = sqlite3_step(s);
        bool ok =
            status != SQLITE_ROW || blob_set_add_copy(&d->handed_out, sql_column_bytes(s, 0), err);
        if (!finish_row(d, s, status, err) || !ok)
            return false;
    }
    blob *found = blob_set_find(&d->handed_out, id);
    if (found)
        blob_set_add(to, found);
    else
        *compared_place(d, id) = (digest){0};
    return true;
}

/// `*named` counts those that the record should have.
static bool get_blobs(database *d, record *r, size_t *named, error_info *err) {
    sqlite3_stmt *s = d->statements[GET_USES];
    bind_key(s, 1, &r->key);
    int status = SQLITE_DONE;
    bool ok = true;
    for (; ok && (status = sqlite3_step(s)) == SQLITE_ROW; ++*named)
        ok = get_blob(d, sql_column_bytes(s, 0), &r->blobs, err);
    return finish(d, s, status, err) && ok;
}

static bool get_record(database *d, record_key key, int64_t row, batch *b, error_info *err) {
    sqlite3_stmt *s = d->statements[GET_RECORD];
    sqlite3_bind_int64(s, 1, row);
    record r = {.key = key};
    uint64_t checksum = 0;
    size_t blob_count = 0;
    int status = sqlite3_step(s);
    if (status == SQLITE_ROW) {
        r.parent = sql_column_key(s, 0);
        bytes body = sql_column_bytes(s, 1);
        buffer_add(&r.body, body.data, body.size);
        checksum = sqlite3_column_int64(s, 2);
    }
    if (finish_row(d, s, status, err) && get_blobs(d, &r, &blob_count, err))
        return batch_add_found(b, &r, checksum, blob_count, err);
    record_free(&r);
    return false;
}

/// Each row is read by itself, so that a damaged one does not hide those after it.
static bool get_records(database *d, const record_key *prefix, batch *b, error_info *err) {
    sqlite3_stmt *s = d->statements[GET_KEYS];
    bind_key(s, 1, prefix);
    int status = SQLITE_DONE;
    bool ok = true;
    while (ok && (status = sqlite3_step(s)) == SQLITE_ROW)
        ok = get_record(d, sql_column_key(s, 0), sqlite3_column_int64(s, 1), b, err);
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
    bool ok = sql_execute(d->sql, "BEGIN", err);
    for (size_t i = 0; i < count; i++)
        LIST_EACH (batch_step, step, &batches[i]->steps, node)
            ok = ok && run_step(d, batches[i], step, err);
    if (ok && sql_execute(d->sql, "COMMIT", err))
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

bool database_shrink(database *d) {
    error_info ignored;
    int64_t free_pages;
    if (!sql_query_number(d->sql, "PRAGMA freelist_count", &free_pages, &ignored) ||
        free_pages <= (d->shrinking ? 0 : SPARE_PAGES))
        return d->shrinking = false;
    char text[64];
    snprintf(text, sizeof text, "PRAGMA incremental_vacuum(%d)", SHRINK_STEP_PAGES);
    int64_t left;
    d->shrinking = sql_execute(d->sql, text, &ignored) &&
                   sql_query_number(d->sql, "PRAGMA freelist_count", &left, &ignored) && left &&
                   left < free_pages;
    // The file gets shorter when the log is copied into it. Emptying the log would wait for a
    // reader, such as a backup, that keeps part of it from being copied.
    int logged, copied;
    if (!d->shrinking &&
        sqlite3_wal_checkpoint_v2(d->sql, NULL, SQLITE_CHECKPOINT_PASSIVE, &logged, &copied) ==
            SQLITE_OK &&
        logged == copied)
        sqlite3_wal_checkpoint_v2(d->sql, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    return d->shrinking;
}

static bool prepare_statements(database *d, error_info *err) {
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        if (sqlite3_prepare_v2(d->sql, statement_texts[i], -1, &d->statements[i], NULL) !=
            SQLITE_OK)
            return sql_fault(d->sql, err);
    return true;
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

database *database_open(const char *folder, uint64_t most_bytes, error_info *err) {
    database *d = must_allocate(1, sizeof *d);
    d->folder_lock = -1;
    if ((!folder || lock_folder(d, folder, err)) &&
        sql_connect(&d->sql, folder, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, err) &&
        schema_set_up(d->sql, folder, most_bytes, err) && prepare_statements(d, err))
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
    error_info err;
    bool exists = sql_connect_existing(&sql, folder, &err) || err.code == ERROR_DAMAGED_FILE;
    sqlite3_close(sql);
    return exists;
}

bool database_back_up(const char *folder, const char *path, error_info *err) {
    sqlite3 *sql = NULL;
    if (!sql_connect_existing(&sql, folder, err)) {
        sqlite3_close(sql);
        return false;
    }
    int copy = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    bool ok = copy >= 0 || error_raise(err, ERROR_SYSTEM, "%s: %s", path, strerror(errno));
    char *text = sqlite3_mprintf("VACUUM INTO %Q", path);
    ok = ok && sql_execute(sql, text, err) &&
         (fsync(copy) == 0 || error_raise(err, ERROR_SYSTEM, "%s: %s", path, strerror(errno)));
    if (copy >= 0)
        close(copy);
    if (copy >= 0 && !ok)
        unlink(path);
    sqlite3_free(text);
    sqlite3_close(sql);
    return ok;
}
