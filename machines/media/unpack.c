#include "machines/media/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <iconv.h>
#include <stdlib.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/file.h"
#include "base/utf8.h"
#include "machines/media/sniff.h"

enum {
    MOST_FILES = 1024,
    MOST_ENTRIES = 4 * MOST_FILES,
    MOST_LAYERS = 3,
    PIECE = 64 << 10,
};

/// One file on its way through the layers.
typedef struct job {
    unpacked *list;
    size_t limit;
    size_t inflated; ///< Counts inner archives too, so that nesting cannot multiply the work.
    size_t entries;
    error_info *err;
} job;

static bool add_any(job *j, const char *name, bytes contents, unsigned layer);

static bool too_large(const job *j) {
    return error_raise(j->err, ERROR_TOO_LARGE, "it comes to more than the limit of %zu bytes",
                       j->limit);
}

/// A name that is not UTF-8 is taken as CP866, which Cyrillic DOS and Windows write into zips.
static char *copy_name(const char *path) {
    char converted[4 * MEDIA_NAME_BYTES] = {0};
    char *from = (char *)file_base_name(path);
    size_t from_size = strlen(from), room = sizeof converted - 1;
    const char *source = from;
    if (!utf8_valid(bytes_of_text(from))) {
        iconv_t converter = iconv_open("UTF-8", "CP866");
        if ((intptr_t)converter != -1) {
            iconv(converter, &from, &from_size, &(char *){converted}, &room);
            iconv_close(converter);
            source = converted;
        }
    }
    char *name = must_allocate(MEDIA_NAME_BYTES, 1);
    utf8_copy(name, MEDIA_NAME_BYTES, source);
    return name;
}

static bool add_plain(job *j, const char *name, bytes contents) {
    unpacked *list = j->list;
    if (contents.size > j->limit - list->total_bytes)
        return too_large(j);
    if (list->count == MOST_FILES)
        return error_raise(j->err, ERROR_TOO_LARGE, "it holds more than %d files", MOST_FILES);
    buffer copy = {0};
    buffer_add(&copy, contents.data, contents.size);
    if (!buffer_check(&copy, j->err))
        return false;
    if (!list->files)
        list->files = must_allocate(MOST_FILES, sizeof *list->files);
    list->files[list->count++] = (media_file){copy_name(name), buffer_bytes(&copy)};
    list->total_bytes += contents.size;
    return true;
}

/// Accounts for `size` more bytes in `out`.
static bool grow(job *j, buffer *out, size_t size) {
    out->size += size;
    j->inflated += size;
    return (out->size <= j->limit && j->inflated / MOST_LAYERS <= j->limit) || too_large(j);
}

// libarchive does not check a gzip's CRC, and zlib does.
static bool inflate_all(job *j, z_stream *z, buffer *out) {
    for (;;) {
        z->next_out = buffer_reserve(out, PIECE);
        z->avail_out = PIECE;
        if (!buffer_check(out, j->err))
            return false;
        int status = inflate(z, Z_NO_FLUSH);
        if (!grow(j, out, PIECE - z->avail_out))
            return false;
        if (status == Z_BUF_ERROR)
            return error_raise(j->err, ERROR_TRUNCATED_FILE, "the gzip file is cut short");
        if (status != Z_OK && status != Z_STREAM_END)
            return error_raise(j->err, ERROR_DAMAGED_FILE, "the gzip file is damaged (%s)",
                               z->msg ? z->msg : "unknown fault");
        if (status == Z_STREAM_END && (!z->avail_in || z->next_in[0] != 0x1F))
            return true;
        if (status == Z_STREAM_END)
            inflateReset(z);
    }
}

static bool add_gzip(job *j, const char *name, bytes contents, unsigned layer) {
    enum {
        GZIP_WINDOW_BITS = 16 + MAX_WBITS,
    };
    z_stream z = {.next_in = contents.data, .avail_in = contents.size};
    if (inflateInit2(&z, GZIP_WINDOW_BITS) != Z_OK)
        return error_raise(j->err, ERROR_SYSTEM, "out of memory");
    char *inner_name = copy_name(name);
    if (sniff_extension(inner_name, "gz"))
        inner_name[strlen(inner_name) - strlen(".gz")] = 0;
    buffer inner = {0};
    bool ok = inflate_all(j, &z, &inner) && add_any(j, inner_name, buffer_bytes(&inner), layer + 1);
    inflateEnd(&z);
    buffer_free(&inner);
    free(inner_name);
    return ok;
}

static bool zip_fault(const job *j, struct archive *zip) {
    const char *reason = archive_error_string(zip);
    return error_raise(j->err, ERROR_DAMAGED_FILE, "the zip file is damaged (%s)",
                       reason ? reason : "unknown fault");
}

static bool is_litter(const char *path) {
    const char *name = file_base_name(path);
    return strncmp(name, "._", 2) == 0 || strcmp(name, ".DS_Store") == 0 ||
           strcasecmp(name, "Thumbs.db") == 0;
}

static bool add_member(job *j, struct archive *zip, struct archive_entry *entry, unsigned layer) {
    const char *path = archive_entry_pathname(entry);
    path = path ? path : "";
    if (++j->entries > MOST_ENTRIES)
        return error_raise(j->err, ERROR_TOO_LARGE, "it holds more than %d files", MOST_FILES);
    if (archive_entry_filetype(entry) != AE_IFREG || is_litter(path))
        return true;
    if (archive_entry_is_encrypted(entry))
        return error_raise(j->err, ERROR_UNSUPPORTED, "the zip file has a password");
    buffer member = {0};
    bool ok = true;
    for (la_ssize_t size = 1; ok && size > 0;) {
        uint8_t *room = buffer_reserve(&member, PIECE);
        size = room ? archive_read_data(zip, room, PIECE) : 0;
        ok = buffer_check(&member, j->err) &&
             (size < 0 ? zip_fault(j, zip) : grow(j, &member, size));
    }
    ok = ok && add_any(j, path, buffer_bytes(&member), layer + 1);
    buffer_free(&member);
    return ok;
}

static bool add_zip(job *j, bytes contents, unsigned layer) {
    if (!memmem(contents.data, contents.size, "PK\5\6", 4))
        return error_raise(j->err, ERROR_TRUNCATED_FILE, "the zip file is cut short");
    struct archive *zip = archive_read_new();
    if (!zip)
        return error_raise(j->err, ERROR_SYSTEM, "out of memory");
    archive_read_support_format_zip(zip);
    bool ok = archive_read_open_memory(zip, contents.data, contents.size) == ARCHIVE_OK ||
              zip_fault(j, zip);
    while (ok) {
        struct archive_entry *entry;
        int status = archive_read_next_header(zip, &entry);
        if (status == ARCHIVE_EOF)
            break;
        ok = status >= ARCHIVE_WARN ? add_member(j, zip, entry, layer) : zip_fault(j, zip);
    }
    archive_read_free(zip);
    return ok;
}

static bool add_any(job *j, const char *name, bytes contents, unsigned layer) {
    bool gzip = bytes_start_with(contents, "\x1F\x8B\x08", 3);
    bool zip = bytes_start_with(contents, "PK\3\4", 4) || bytes_start_with(contents, "PK\5\6", 4);
    if (!gzip && !zip)
        return !contents.size || add_plain(j, name, contents);
    if (layer == MOST_LAYERS)
        return error_raise(j->err, ERROR_UNSUPPORTED, "archives are nested more than %d deep",
                           MOST_LAYERS);
    return gzip ? add_gzip(j, name, contents, layer) : add_zip(j, contents, layer);
}

bool unpack_add(unpacked *list, const char *name, bytes contents, size_t size_limit,
                error_info *err) {
    job j = {.list = list, .limit = size_limit, .err = err};
    bool ok = contents.size <= size_limit ? add_any(&j, name, contents, 0) : too_large(&j);
    if (!ok && *name)
        error_prefix(err, file_base_name(name));
    return ok;
}

void unpack_free(unpacked *list) {
    for (size_t i = 0; i < list->count; i++) {
        free((char *)list->files[i].name);
        free((uint8_t *)list->files[i].contents.data);
    }
    free(list->files);
    *list = (unpacked){0};
}
