#include "cli/script_run.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "cli/artifacts.h"
#include "cli/files.h"
#include "cli/script.h"

enum {
    LARGEST_SCRIPT = 16 << 20,
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/// "PATH:LINE", valid until `out` next changes.
static const char *place(buffer *out, const script_run *run) {
    out->size = 0;
    buffer_printf(out, run->line ? "%s:%u" : "%s", run->name, run->line);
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

static void fail(script_run *run, job *j, const char *where) {
    mashzal_status status = failure_status(&j->error);
    run->server_lost |= status == MASHZAL_DISCONNECTED || status == MASHZAL_STALLED;
    run->status = job_exit_status(j);
    run->error = j->error;
    show_failure(j, where);
}

static bool find_session(job *j, const script *s) {
    if (j->options->in_place)
        return job_choose_session(j);
    return script_step(s, 0)->command->traits & STARTS_MACHINE || act_borrow_session(j);
}

static void run_steps(script_run *run, job *j, const script *s, const char *path) {
    buffer folder = folder_of(path), where = {0};
    j->folder = buffer_text(&folder);
    if (!find_session(j, s))
        fail(run, j, run->name);
    for (size_t i = 0; i < script_length(s) && run->status == EXIT_PASSED; i++) {
        const step *next = script_step(s, i);
        run->line = next->line;
        if (command_perform(next->command, j, &next->arguments, place(&where, run)))
            continue;
        if (!j->options->ignore_expectations || job_exit_status(j) != EXIT_FAILED)
            fail(run, j, buffer_text(&where));
    }
    j->folder = "";
    if (run->status == EXIT_FAILED)
        artifacts_write(j, path, buffer_text(&where));
    // A failure to close does not fail the script: the session ends with the connection.
    if (!j->options->in_place)
        act_end_session(j);
    buffer_free(&j->difference);
    buffer_free(&folder);
    buffer_free(&where);
}

static void read_and_run(script_run *run, job *j, const char *path) {
    const options *o = j->options;
    buffer contents = {0}, where = {0};
    script s = {.code_page = o->encoding,
                .machine = o->in_place               ? SCRIPT_KEEPS_MACHINE
                           : o->server && o->session ? SCRIPT_MAY_START_MACHINE
                                                     : SCRIPT_STARTS_MACHINE};
    if (!files_read(path, LARGEST_SCRIPT, &contents, &j->error)) {
        fail(run, j, "mashzal");
    } else if (!script_parse(&s, buffer_bytes(&contents), &j->error)) {
        run->line = s.bad_line;
        fail(run, j, place(&where, run));
    } else if (!job_connect(j, o->server)) {
        run->server_lost = true;
        fail(run, j, "mashzal");
    } else {
        run_steps(run, j, &s, path);
    }
    script_free(&s);
    buffer_free(&contents);
    buffer_free(&where);
}

static FILE *gather(char **text, size_t *size) {
    FILE *stream = open_memstream(text, size);
    if (!stream)
        abort();
    return stream;
}

script_run *script_run_execute(job *j, const char *path, unsigned flags) {
    script_run *run = must_allocate(1, sizeof *run);
    run->name = strcmp(path, "-") == 0 ? "(standard input)" : path;
    j->in_script = true;
    j->heading = flags & SCRIPT_RUN_HEADING ? run->name : NULL;
    if (flags & SCRIPT_RUN_CAPTURE) {
        j->out = gather(&run->out, &run->out_size);
        j->notes = gather(&run->notes, &run->notes_size);
    }
    double start = now();
    read_and_run(run, j, path);
    run->seconds = now() - start;
    if (flags & SCRIPT_RUN_CAPTURE) {
        fclose(j->out);
        fclose(j->notes);
    }
    j->out = stdout;
    j->notes = stderr;
    j->heading = NULL;
    return run;
}

void script_run_free(script_run *run) {
    free(run->out);
    free(run->notes);
    free(run);
}
