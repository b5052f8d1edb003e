#include "base/file.h"

#include <errno.h>

bool file_read_stream(FILE *file, const char *name, size_t most, buffer *out, error_info *err) {
    enum {
        PIECE = 64 << 10,
    };
    size_t start = out->size;
    for (size_t got = PIECE; got == PIECE && out->size - start <= most; out->size += got) {
        uint8_t *room = buffer_reserve(out, PIECE);
        got = room ? fread(room, 1, PIECE, file) : 0;
    }
    if (ferror(file))
        return error_raise(err, ERROR_SYSTEM, "%s: %s", name, strerror(errno));
    if (out->size - start > most)
        return error_raise(err, ERROR_TOO_LARGE, "%s: it is larger than the limit of %zu bytes",
                           name, most);
    return buffer_check(out, err);
}

bool file_read(const char *path, size_t most, buffer *out, error_info *err) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return error_raise(err, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s: %s", path,
                           strerror(errno));
    bool ok = file_read_stream(file, path, most, out, err);
    fclose(file);
    return ok;
}

const char *file_base_name(const char *path) {
    for (const char *next = path; *next; next++)
        if (*next == '/' || *next == '\\')
            path = next + 1;
    return path;
}

void file_add_safe_name(buffer *out, const char *text) {
    for (const char *at = text; *at; at++) {
        bool stray_dot = *at == '.' && (!at[1] || at[1] == '.');
        bool harmless = (uint8_t)*at >= ' ' && !strchr("/\\:*?\"<>|", *at) && !stray_dot;
        buffer_add_u8(out, harmless ? *at : '_');
    }
}
