#include "cli/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

enum {
    NEW_FILE_MODE = 0666,
};

static bool is_standard(const char *path) {
    return strcmp(path, "-") == 0;
}

static bool cannot_write(const char *path, error_info *err) {
    return error_raise(err, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

bool files_read(const char *path, size_t limit, buffer *out, error_info *err) {
    return is_standard(path) ? file_read_stream(stdin, "standard input", limit, out, err)
                             : file_read(path, limit, out, err);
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
        return fill(stdout, contents) || cannot_write("standard output", err);
    struct stat old;
    bool exists = lstat(path, &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || access(path, W_OK) != 0))
        return fill(fopen(path, "wbe"), contents) || cannot_write(path, err);

    buffer name = {0};
    buffer_printf(&name, "%.*s.mashzal-%d", (int)(files_name(path) - path), path, (int)gettid());
    const char *spare = buffer_text(&name);
    int descriptor = open(spare, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                          exists ? old.st_mode & ACCESSPERMS : NEW_FILE_MODE);
    bool good =
        (descriptor >= 0 && fill(fdopen(descriptor, "wb"), contents) && rename(spare, path) == 0) ||
        cannot_write(path, err);
    if (!good && descriptor >= 0)
        unlink(spare);
    buffer_free(&name);
    return good;
}

void files_make_folders(const char *path) {
    char *folder = must_copy_text(path);
    for (char *slash = strchr(folder, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(folder, ACCESSPERMS);
        *slash = '/';
    }
    free(folder);
}

const char *files_extension(const char *path) {
    const char *dot = strrchr(files_name(path), '.');
    return dot ? dot + 1 : "";
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

bool files_find(const char *folder, const char *extension, string_list *found, error_info *err) {
    struct dirent **entries;
    int count = scandir(folder, &entries, is_visible, versionsort);
    if (count < 0)
        return error_raise(err, ERROR_SYSTEM, "%s: %s", folder, strerror(errno));
    bool good = true;
    for (int i = 0; i < count; i++) {
        buffer path = {0};
        buffer_printf(&path, "%s%s%s", folder, *files_name(folder) ? "/" : "", entries[i]->d_name);
        struct stat info;
        if (lstat(buffer_text(&path), &info) == 0 && S_ISDIR(info.st_mode))
            good = good && files_find(buffer_text(&path), extension, found, err);
        else if (strcasecmp(files_extension(entries[i]->d_name), extension) == 0)
            string_list_add(found, buffer_text(&path), path.size);
        buffer_free(&path);
        free(entries[i]);
    }
    free(entries);
    return good;
}

const char *files_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
