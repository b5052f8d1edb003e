#include "server/store/check.h"

#include "mashzal.pb-c.h"
#include "server/store/keys.h"
#include "server/store/schema.h"
#include "server/util/arena.h"
#include "server/util/random_id.h"
#include "stored.pb-c.h"

typedef struct checker {
    sqlite3 *sql;
    FILE *out;
    size_t records, blobs, faults;
} checker;

/// The row that a query has found.
typedef void row_checker(checker *c, sqlite3_stmt *row);

static void print_text(FILE *out, const char *text) {
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' || *text == 0x7F ? '?' : *text, out);
}

/// Prints the name of the session or item that a record belongs to, if it can be found.
static void print_owner(checker *c, const char *key) {
    const char *slash = strchr(key, '/');
    bool is_item = key_after(key, item_key("")) || key_after(key, contents_key(""));
    record_key owner = key_of("%s%.*s", (is_item ? item_key("") : session_key("")).text, ID_LENGTH,
                              slash ? slash + 1 : "");
    sqlite3_stmt *s = NULL;
    sqlite3_prepare_v2(c->sql, "SELECT body FROM records WHERE key = ?1", -1, &s, NULL);
    sqlite3_bind_text(s, 1, owner.text, -1, SQLITE_STATIC);
    if (sqlite3_step(s) == SQLITE_ROW) {
        arena memory = {0};
        void *body = arena_unpack(&memory,
                                  is_item ? &mashzal__item__descriptor
                                          : &mashzal__stored__session_record__descriptor,
                                  sql_column_bytes(s, 0));
        fprintf(c->out, " (%s \"", is_item ? "item" : "session");
        print_text(c->out, is_item ? ((Mashzal__Item *)body)->name
                                   : ((Mashzal__Stored__SessionRecord *)body)->name);
        fputs("\")", c->out);
        arena_free(&memory);
    }
    sqlite3_finalize(s);
}

static void report(checker *c, const char *key, const char *fault) {
    c->faults++;
    fputs(key, c->out);
    print_owner(c, key);
    fputs(": ", c->out);
    print_text(c->out, fault);
    fputc('\n', c->out);
}

/// `parameter` is bound to ?1, unless it is empty.
static void check_rows(checker *c, const char *query, bytes parameter, row_checker *check) {
    sqlite3_stmt *s = NULL;
    int status = sqlite3_prepare_v2(c->sql, query, -1, &s, NULL);
    if (status == SQLITE_OK && parameter.size)
        sqlite3_bind_blob64(s, 1, parameter.data, parameter.size, SQLITE_STATIC);
    if (status == SQLITE_OK)
        while ((status = sqlite3_step(s)) == SQLITE_ROW)
            check(c, s);
    if (status != SQLITE_DONE)
        report(c, STORE_FILE, sqlite3_errstr(status));
    sqlite3_finalize(s);
}

static void check_structure(checker *c, sqlite3_stmt *row) {
    const char *finding = (const char *)sqlite3_column_text(row, 0);
    if (finding && strcmp(finding, "ok") != 0)
        report(c, STORE_FILE, finding);
}

static void check_record(checker *c, sqlite3_stmt *row) {
    c->records++;
    record_key key = sql_column_key(row, 0), parent = sql_column_key(row, 1);
    bool has_checksum = sqlite3_column_count(row) > 3;
    if (has_checksum && record_checksum(key.text, parent.text, sql_column_bytes(row, 2)) !=
                            (uint64_t)sqlite3_column_int64(row, 3))
        report(c, key.text, "its checksum is wrong");
}

static void report_fault(checker *c, sqlite3_stmt *row) {
    report(c, sql_column_key(row, 0).text, (const char *)sqlite3_column_text(row, 1));
}

static void check_blob(checker *c, sqlite3_stmt *row) {
    c->blobs++;
    digest actual = digest_of(sql_column_bytes(row, 1));
    bytes hash = sql_column_bytes(row, 0);
    if (hash.size != DIGEST_BYTES || !bytes_start_with(hash, actual.value, DIGEST_BYTES))
        check_rows(c,
                   "SELECT key, 'a ROM, tape or disk that it needs is damaged' FROM uses"
                   " WHERE hash = ?1",
                   hash, report_fault);
}

/// Each gives a key, and what is wrong with it.
static const char *const searches[] = {
    "SELECT key, 'the record that it belongs to is missing' FROM records"
    " WHERE parent NOT IN (SELECT key FROM records)",
    "SELECT key, 'a ROM, tape or disk that it needs is missing' FROM uses"
    " WHERE hash NOT IN (SELECT hash FROM blobs)",
    "SELECT key, 'its progress is missing' FROM records WHERE key GLOB 'session/*'"
    " AND 'progress/' || substr(key, 9) NOT IN (SELECT key FROM records)",
    "SELECT key, 'its contents are missing' FROM records WHERE key GLOB 'item/*'"
    " AND 'contents/' || substr(key, 6) NOT IN (SELECT key FROM records)",
};

static void check_all(checker *c, int64_t version) {
    const bytes none = {0};
    check_rows(c, "PRAGMA integrity_check", none, check_structure);
    check_rows(c,
               version >= SCHEMA_WITH_CHECKSUMS ? "SELECT key, parent, body, checksum FROM records"
                                                : "SELECT key, parent, body FROM records",
               none, check_record);
    check_rows(c, "SELECT hash, data FROM blobs", none, check_blob);
    for (size_t i = 0; i < COUNT_OF(searches); i++)
        check_rows(c, searches[i], none, report_fault);
    if (version < SCHEMA_WITH_CHECKSUMS)
        fputs("Its records have no checksums yet: the daemon adds them when it starts.\n", c->out);
}

bool check_data_folder(const char *folder, FILE *out, error_info *err) {
    checker c = {.out = out};
    int64_t version;
    bool ok =
        sql_connect_existing(&c.sql, folder, err) &&
        sql_execute(c.sql, "PRAGMA query_only = ON; PRAGMA cell_size_check = ON; BEGIN", err) &&
        schema_read_version(c.sql, &version, err);
    if (ok)
        check_all(&c, version);
    sqlite3_close(c.sql);
    if (ok && !c.faults)
        fprintf(out, "No damage in %zu records and %zu ROMs and media.\n", c.records, c.blobs);
    fflush(out);
    return ok && (!c.faults ||
                  error_raise(err, ERROR_DAMAGED_FILE, "the data folder %s is damaged", folder));
}
