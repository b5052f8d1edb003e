#include "cli/artifacts.h"

#include <unistd.h>

#include "cli/files.h"
#include "cli/output.h"
#include "proto/wire.h"

static const char usual_folder[] = "mashzal-failures";

/// The script's whole path is repeated under the folder, so scripts of one name do not collide.
static buffer path_of(const char *folder, const char *script, const char *suffix) {
    buffer path = {0};
    buffer_printf(&path, "%s", *folder ? folder : ".");
    for (const char *part = strcmp(script, "-") == 0 ? "stdin" : script; *part;) {
        int size = (int)strcspn(part, "/");
        bool is_up = size == 2 && part[0] == '.' && part[1] == '.';
        if (size > 1 || (size == 1 && *part != '.'))
            buffer_printf(&path, "%s%.*s", *files_name(buffer_text(&path)) ? "/" : "", size,
                          is_up ? "__" : part);
        part += size + (part[size] != 0);
    }
    buffer_printf(&path, "%s", suffix);
    return path;
}

static bool take_screenshot(job *j, bytes *contents) {
    bool good = JOB_CALL(j, FILE, Screenshot, screenshot);
    *contents = good ? wire_bytes(j->reply->file->contents) : (bytes){0};
    return good;
}

static bool take_difference(job *j, bytes *contents) {
    *contents = buffer_bytes(&j->difference);
    return true;
}

static bool take_replay(job *j, bytes *contents) {
    bool good = JOB_CALL(j, FILE, ExportReplay, export_replay, .open_at_end = true);
    *contents = good ? wire_bytes(j->reply->file->contents) : (bytes){0};
    return good;
}

static const struct artifact {
    const char *what, *suffix;
    bool (*take)(job *j, bytes *contents);
} artifacts[] = {
    {"screenshot", ".failed.png", take_screenshot},
    {"difference", ".diff.png", take_difference},
    {"replay", ".mashplay", take_replay},
};

void artifacts_write(job *j, const char *script_path, const char *where) {
    const options *o = j->options;
    for (size_t i = 0; i < COUNT_OF(artifacts) && !o->no_artifacts && !o->no_files; i++) {
        const struct artifact *a = &artifacts[i];
        buffer path = path_of(o->artifacts ? o->artifacts : usual_folder, script_path, a->suffix);
        const char *name = buffer_text(&path);
        files_make_folders(name);
        bytes contents;
        bool good = a->take(j, &contents);
        if (good && !contents.size)
            unlink(name); // A file left by an earlier failure would mislead.
        else if (good && files_write(name, contents, &j->error))
            output_line(j->notes, "%s: %s: %s", where, a->what, name);
        else
            output_line(j->notes, "%s: warning: no %s: %s", where, a->what, j->error.message);
        buffer_free(&path);
    }
}
