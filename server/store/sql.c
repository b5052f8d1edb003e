#include "server/store/sql.h"

#include <errno.h>
#include <sys/stat.h>

#include "base/phrase.h"

enum {
    BUSY_MILLISECONDS = 5000,
    MOST_BYTES_OF_NEW_FILE = 1, ///< To SQLite.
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

bool sql_fault(sqlite3 *sql, error_info *err) {
    int code = sqlite3_errcode(sql), cause = system_cause(sql);
    if (code == SQLITE_FULL ||
        (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)))
        return error_raise(err, ERROR_DISK_FULL,
                           N_("the server's disk, or its store's quota, is full; free some space"));
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the store is damaged (%s); run mashzald --check, and restore a backup",
                           sqlite3_errmsg(sql));
    return error_raise(err, ERROR_SYSTEM, N_("the store: %s"), sqlite3_errmsg(sql));
}

bool sql_execute(sqlite3 *sql, const char *text, error_info *err) {
    return sqlite3_exec(sql, text, NULL, NULL, NULL) == SQLITE_OK || sql_fault(sql, err);
}

bool sql_query_number(sqlite3 *sql, const char *text, int64_t *number, error_info *err) {
    sqlite3_stmt *s = NULL;
    bool ok = (sqlite3_prepare_v2(sql, text, -1, &s, NULL) == SQLITE_OK &&
               sqlite3_step(s) == SQLITE_ROW) ||
              sql_fault(sql, err);
    *number = ok ? sqlite3_column_int64(s, 0) : 0;
    sqlite3_finalize(s);
    return ok;
}

bytes sql_column_bytes(sqlite3_stmt *s, int place) {
    const uint8_t *data = sqlite3_column_blob(s, place);
    return (bytes){data, sqlite3_column_bytes(s, place)};
}

record_key sql_column_key(sqlite3_stmt *s, int place) {
    record_key key = NO_KEY;
    bytes text = sql_column_bytes(s, place);
    for (size_t i = 0; i < LESSER(text.size, KEY_BYTES - 1); i++)
        key.text[i] = (char)(text.data[i] > ' ' && text.data[i] < '~' ? text.data[i] : '?');
    return key;
}

/// SQLite deletes the log of a file that is empty or missing, so this must come before it looks.
static bool check_file(const char *path, error_info *err) {
    struct stat file, log;
    buffer log_path = {0};
    buffer_printf(&log_path, "%s-wal", path);
    bool has_log = stat(buffer_text(&log_path), &log) == 0 && log.st_size;
    buffer_free(&log_path);
    if (stat(path, &file) != 0)
        return !has_log ||
               error_raise(err, ERROR_DAMAGED_FILE,
                           "mashzal.db is missing, but its log is there; restore a backup, or "
                           "empty the folder to start with nothing");
    return file.st_size > MOST_BYTES_OF_NEW_FILE ||
           error_raise(err, ERROR_DAMAGED_FILE,
                       "mashzal.db has been cut to %lld bytes; restore a backup, or empty the "
                       "folder to start with nothing",
                       (long long)file.st_size);
}

bool sql_connect(sqlite3 **sql, const char *folder, int flags, error_info *err) {
    buffer path = {0};
    buffer_printf(&path, "%s%s", folder ? folder : "", folder ? "/" STORE_FILE : ":memory:");
    bool ok =
        (!folder || check_file(buffer_text(&path), err)) &&
        (sqlite3_open_v2(buffer_text(&path), sql, flags | SQLITE_OPEN_NOMUTEX, NULL) == SQLITE_OK ||
         sql_fault(*sql, err));
    buffer_free(&path);
    if (ok)
        sqlite3_busy_timeout(*sql, BUSY_MILLISECONDS);
    return ok;
}

bool sql_connect_existing(sqlite3 **sql, const char *folder, error_info *err) {
    if (sql_connect(sql, folder, SQLITE_OPEN_READWRITE, err))
        return true;
    if (err->code != ERROR_DAMAGED_FILE)
        error_set(err, ERROR_NOT_FOUND, "the data folder %s holds no store", folder);
    return false;
}
