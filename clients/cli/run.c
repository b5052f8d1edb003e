#include "cli/run.h"

#include <sys/stat.h>

#include "cli/files.h"
#include "cli/output.h"
#include "cli/private_daemon.h"
#include "cli/script.h"
#include "lib/failure.h"

enum {
    LARGEST_SCRIPT = 16 << 20,
};

typedef struct runner {
    job *job;
    buffer private_link;
    bool several;
    bool server_lost; ///< So the scripts that are left need not be tried.
} runner;

static const char *name_of(const char *path) {
    return strcmp(path, "-") == 0 ? "(standard input)" : path;
}

/// "PATH:LINE", valid until `out` next changes.
static const char *place(buffer *out, const char *path, unsigned line) {
    out->size = 0;
    buffer_printf(out, line ? "%s:%u" : "%s", name_of(path), line);
    return buffer_text(out);
}

/// A script that comes through a pipe has no folder, so its paths start from the current one.
static buffer folder_of(const char *path) {
    buffer folder = {0};
    struct stat info;
    if (stat(path, &info) == 0 && S_ISREG(info.st_mode) && strcmp(path, "/dev/stdin") != 0)
        buffer_add(&folder, path, files_name(path) - path);
    return folder;
}

/// The server is reached only when a script has turned out to need it.
static bool connect_once(runner *r) {
    job *j = r->job;
    if (j->client)
        return true;
    if (j->options->server)
        return job_connect(j, j->options->server, j->options->token);
    return private_daemon_start(j->options->roms, &r->private_link, &j->error) &&
           job_connect(j, buffer_text(&r->private_link), NULL);
}

static enum exit_status fail(runner *r, const char *where) {
    show_failure(r->job, where);
    mashzal_status status = failure_status(&r->job->error);
    if (status == MASHZAL_DISCONNECTED || status == MASHZAL_STALLED)
        r->server_lost = true;
    return job_exit_status(r->job);
}

static enum exit_status run_steps(runner *r, const script *s, const char *path) {
    job *j = r->job;
    buffer folder = folder_of(path), where = {0};
    j->folder = buffer_text(&folder);
    j->heading = r->several && !j->options->json ? name_of(path) : NULL;
    enum exit_status status = EXIT_PASSED;
    for (size_t i = 0; i < script_length(s) && status == EXIT_PASSED; i++) {
        const step *next = script_step(s, i);
        if (!command_perform(next->command, j, &next->arguments, place(&where, path, next->line)))
            status = fail(r, buffer_text(&where));
    }
    // A failure here spoils nothing that the script found; the session is transient.
    act_end_session(j);
    j->folder = "";
    j->heading = NULL;
    buffer_free(&folder);
    buffer_free(&where);
    return status;
}

static enum exit_status run_script(runner *r, const char *path) {
    job *j = r->job;
    buffer contents = {0}, where = {0};
    script s = {0};
    enum exit_status status;
    if (!files_read(path, LARGEST_SCRIPT, &contents, &j->error)) {
        status = fail(r, "mashzal");
    } else if (!script_parse(&s, buffer_bytes(&contents), &j->error)) {
        status = fail(r, place(&where, path, s.bad_line));
    } else if (!connect_once(r)) {
        status = fail(r, "mashzal");
        r->server_lost = true;
    } else {
        status = run_steps(r, &s, path);
    }
    script_free(&s);
    buffer_free(&contents);
    buffer_free(&where);
    return status;
}

enum exit_status run_scripts(job *j, const words *paths) {
    static const char *const verdicts[] = {"passed", "FAILED", "ERROR "};
    runner r = {.job = j, .several = paths->count > 1};
    j->in_script = true;
    if (j->options->server && j->options->roms) {
        error_set(&j->error, ERROR_INVALID_ARGUMENT,
                  "--roms is for a private daemon, but --server or MASHZAL_SERVER names a server");
        return fail(&r, "mashzal");
    }

    enum exit_status worst = EXIT_PASSED;
    size_t passed = 0;
    for (size_t i = 0; i < paths->count && !r.server_lost; i++) {
        enum exit_status status = run_script(&r, paths->items[i]);
        worst = GREATER(worst, status);
        passed += status == EXIT_PASSED;
        if (r.several)
            output_line(stderr, "%s %s", verdicts[status], name_of(paths->items[i]));
    }
    if (r.several)
        output_line(stderr, "%zu of %zu scripts passed", passed, paths->count);

    mashzal_free(j->client);
    j->client = NULL;
    if (!private_daemon_stop(&j->error))
        worst = fail(&r, "mashzal");
    buffer_free(&r.private_link);
    return worst;
}
