#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE_BYTES = 64 << 10,
    NEW_FILE_MODE = 0666,
};

static bool is_standard(const char *path) {
    return strcmp(path, "-") == 0;
}

static bool cannot(const char *verb, const char *path, error_info *err) {
    return error_raise(err, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "cannot %s %s: %s",
                       verb, path, strerror(errno));
}

bool files_read(const char *path, size_t limit, buffer *out, error_info *err) {
    FILE *file = is_standard(path) ? stdin : fopen(path, "rbe");
    if (!file)
        return cannot("read", path, err);
    for (uint8_t *room; out->size <= limit && (room = buffer_reserve(out, PIECE_BYTES)) != NULL;) {
        size_t size = fread(room, 1, PIECE_BYTES, file);
        out->size += size;
        if (size < PIECE_BYTES)
            break;
    }
    bool good = !ferror(file) || cannot("read", path, err);
    if (file != stdin)
        fclose(file);
    if (good && out->size > limit)
        return error_raise(err, ERROR_TOO_LARGE, "%s is too large: the limit is %zu bytes", path,
                           limit);
    return good && buffer_check(out, err);
}

/// Closes the file, which may be NULL.
static bool fill(FILE *file, bytes contents) {
    if (!file)
        return false;
    bool written = !contents.size || fwrite(contents.data, contents.size, 1, file) == 1;
    return (file == stdout ? fflush(file) : fclose(file)) == 0 && written;
}

bool files_write(const char *path, bytes contents, error_info *err) {
    if (is_standard(path) && isatty(STDOUT_FILENO))
        return error_raise(err, ERROR_INVALID_ARGUMENT, "this is not text; send it to a file");
    if (is_standard(path))
        return fill(stdout, contents) || cannot("write", "standard output", err);
    struct stat old;
    bool exists = lstat(path, &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || access(path, W_OK) != 0))
        return fill(fopen(path, "wbe"), contents) || cannot("write", path, err);

    buffer name = {0};
    buffer_printf(&name, "%.*s.mashzal-%d", (int)(files_name(path) - path), path, (int)getpid());
    const char *spare = buffer_text(&name);
    int descriptor = open(spare, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                          exists ? old.st_mode & ACCESSPERMS : NEW_FILE_MODE);
    bool good =
        (descriptor >= 0 && fill(fdopen(descriptor, "wb"), contents) && rename(spare, path) == 0) ||
        cannot("write", path, err);
    if (!good && descriptor >= 0)
        unlink(spare);
    buffer_free(&name);
    return good;
}

const char *files_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
