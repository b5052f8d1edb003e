#include "cli/script_run.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "cli/artifacts.h"
#include "cli/files.h"
#include "cli/script.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/// "PATH:LINE", valid until `out` next changes.
static const char *place(buffer *out, const script_run *run, const char *included) {
    out->size = 0;
    buffer_printf(out, run->line ? "%s:%u" : "%s", included ? included : run->name, run->line);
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

/// Runs the steps from `index` on, up to a failure. Returns the index of the next case.
static size_t run_until_case(script_run *run, job *j, const script *s, size_t index,
                             const char *path) {
    buffer where = {0};
    for (; index < script_length(s) && !(script_step(s, index)->command->traits & BEGINS_CASE);
         index++) {
        const step *next = script_step(s, index);
        if (run->status)
            continue;
        run->line = next->line;
        const char *own_folder = j->folder;
        buffer folder = next->included ? folder_of(next->included) : (buffer){0};
        j->folder = next->included ? buffer_text(&folder) : own_folder;
        bool done =
            command_perform(next->command, j, &next->arguments, place(&where, run, next->included));
        if (!done && (!j->options->ignore_expectations || job_exit_status(j) != EXIT_FAILED))
            fail(run, j, buffer_text(&where));
        j->folder = own_folder;
        buffer_free(&folder);
    }
    if (run->status == EXIT_FAILED && path) {
        const char *folder = j->folder;
        j->folder = "";
        artifacts_write(j, path, buffer_text(&where));
        j->folder = folder;
    }
    buffer_free(&where);
    return index;
}

/// The script as a whole keeps its first failure, and the worst status.
static size_t run_case(script_run *run, job *j, const script *s, size_t index, const char *path) {
    const char *name = script_step(s, index)->arguments.text;
    script_run part = {.name = run->name};
    double start = now();
    index = run_until_case(&part, j, s, index + 1, run->status ? NULL : path);
    if (part.status)
        output_line(j->notes, "%s: the case \"%s\" failed", run->name, name);
    if (part.status && !run->status) {
        run->line = part.line;
        run->error = part.error;
    }
    run->status = GREATER(run->status, part.status);
    run->server_lost |= part.server_lost;
    fflush(j->out);
    fflush(j->notes);
    case_run result = {must_copy_text(name), part.status,   now() - start,  part.line,
                       part.error,           run->out_size, run->notes_size};
    buffer_add(&run->cases, &result, sizeof result);
    return index;
}

static void run_steps(script_run *run, job *j, const script *s, const char *path) {
    buffer folder = folder_of(path);
    j->folder = buffer_text(&folder);
    if (!find_session(j, s))
        fail(run, j, run->name);
    j->call_cycles = 0;
    size_t next = run->status ? script_length(s) : run_until_case(run, j, s, 0, path);
    // Cases need all that comes before the first of them.
    for (bool ready = !run->status; ready && next < script_length(s) && !run->server_lost;)
        next = run_case(run, j, s, next, path);
    j->folder = "";
    // A failure to close does not fail the script: the session ends with the connection.
    if (!j->options->in_place)
        act_end_session(j);
    buffer_free(&j->difference);
    buffer_free(&folder);
}

static void read_and_run(script_run *run, job *j, const char *path) {
    const options *o = j->options;
    buffer contents = {0}, where = {0}, folder = folder_of(path);
    script s = {.code_page = o->encoding,
                .path = o->no_files ? NULL : buffer_text(&folder),
                .machine = o->in_place               ? SCRIPT_KEEPS_MACHINE
                           : o->server && o->session ? SCRIPT_MAY_START_MACHINE
                                                     : SCRIPT_STARTS_MACHINE};
    if (!files_read(path, SCRIPT_MOST_BYTES, &contents, &j->error)) {
        fail(run, j, "mashzal");
    } else if (!script_parse(&s, buffer_bytes(&contents), &j->error)) {
        run->line = s.bad_line;
        fail(run, j, place(&where, run, s.bad_included));
    } else if (!job_connect(j, o->server)) {
        run->server_lost = true;
        fail(run, j, "mashzal");
    } else {
        run_steps(run, j, &s, path);
    }
    script_free(&s);
    buffer_free(&folder);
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

static size_t case_count(const script_run *run) {
    return run->cases.size / sizeof(case_run);
}

size_t script_run_result_count(const script_run *run) {
    return GREATER(case_count(run), 1);
}

static char *copy_part(const char *text, size_t start, size_t end) {
    return memcpy(must_allocate(end - start + 1, 1), text + start, end - start);
}

void script_run_each_result(const script_run *run,
                            void (*report)(void *context, const char *file,
                                           const script_run *result),
                            void *context) {
    const case_run *cases = (const case_run *)run->cases.data;
    if (!case_count(run))
        report(context, run->name, run);
    for (size_t i = 0; i < case_count(run); i++) {
        const case_run *c = &cases[i];
        script_run result = {c->name,
                             c->status,
                             c->seconds,
                             c->line,
                             c->error,
                             .out = copy_part(run->out, i ? c[-1].out_end : 0, c->out_end),
                             .notes = copy_part(run->notes, i ? c[-1].notes_end : 0, c->notes_end)};
        report(context, run->name, &result);
        free(result.out);
        free(result.notes);
    }
}

void script_run_free(script_run *run) {
    for (size_t i = 0; i < case_count(run); i++)
        free(((case_run *)run->cases.data)[i].name);
    buffer_free(&run->cases);
    free(run->out);
    free(run->notes);
    free(run);
}
