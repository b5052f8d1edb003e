#include "server/classroom/export_files.h"

#include <archive.h>
#include <archive_entry.h>
#include <time.h>

#include "base/file.h"

static void add_cell(buffer *out, const char *text) {
    buffer_add_u8(out, '"');
    // A spreadsheet would take it for a formula, quoted or not.
    if (*text && strchr("=+-@\t\r\n", *text))
        buffer_add_u8(out, '\'');
    for (; *text; text++)
        buffer_fill(out, *text, *text == '"' ? 2 : 1);
    buffer_add_u8(out, '"');
}

void csv_add_row(buffer *out, const char *const cells[], size_t count) {
    if (!out->size)
        buffer_printf(out, "\xEF\xBB\xBF");
    for (size_t i = 0; i < count; i++) {
        add_cell(out, cells[i]);
        buffer_printf(out, "%s", i + 1 < count ? "," : "\r\n");
    }
}

static la_ssize_t take_output(struct archive *a, void *file, const void *data, size_t size) {
    (void)a;
    buffer_add(file, data, size);
    return (la_ssize_t)size;
}

static bool check(const zip *z, bool ok, error_info *err) {
    const char *why = z->archive && !ok ? archive_error_string(z->archive) : NULL;
    return ok ? buffer_check(&z->file, err)
              : error_raise(err, ERROR_SYSTEM, "cannot make the zip: %s", why ? why : "no memory");
}

static bool begin(zip *z) {
    if (z->archive)
        return true;
    // Snapshots and screenshots are compressed already.
    z->archive = archive_write_new();
    return z->archive && archive_write_set_format_zip(z->archive) == ARCHIVE_OK &&
           archive_write_zip_set_compression_store(z->archive) == ARCHIVE_OK &&
           archive_write_set_bytes_per_block(z->archive, 0) == ARCHIVE_OK &&
           archive_write_open(z->archive, &z->file, NULL, take_output, NULL) == ARCHIVE_OK;
}

static bool write_member(zip *z, const char *path, bytes contents) {
    struct archive_entry *entry = archive_entry_new();
    if (!entry)
        return false;
    archive_entry_set_pathname_utf8(entry, path);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_mtime(entry, time(NULL), 0);
    archive_entry_set_size(entry, (la_int64_t)contents.size);
    bool ok = archive_write_header(z->archive, entry) == ARCHIVE_OK &&
              (!contents.size || archive_write_data(z->archive, contents.data, contents.size) >= 0);
    archive_entry_free(entry);
    return ok;
}

bool zip_add(zip *z, size_t number, const char *owner, const char *name, bytes contents,
             error_info *err) {
    buffer path = {0};
    buffer_printf(&path, "%02zu ", number);
    file_add_safe_name(&path, owner);
    buffer_printf(&path, "/%s", name);
    bool ok = begin(z) && !path.failed && write_member(z, buffer_text(&path), contents);
    buffer_free(&path);
    return check(z, ok, err);
}

bool zip_finish(zip *z, error_info *err) {
    return check(z, begin(z) && archive_write_close(z->archive) == ARCHIVE_OK, err);
}

void zip_free(zip *z) {
    archive_write_free(z->archive);
    buffer_free(&z->file);
}
