#include "cli/report.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/files.h"
#include "cli/json.h"
#include "cli/output.h"
#include "cli/script.h"

static const char clear_line[] = "\r\x1B[K";

/// Whether standard output is taken by a report, which then holds what the scripts print.
static bool report_is_output(const options *o) {
    return o->tap || (o->junit && strcmp(o->junit, "-") == 0);
}

// ---- TAP

static void tap_comments(const char *text) {
    while (*text) {
        int size = (int)strcspn(text, "\n");
        output_line(stdout, "# %.*s", size, text);
        text += size + (text[size] != 0);
    }
}

static void tap_add(void *the_report, const char *file, const script_run *run) {
    size_t number = ++((report *)the_report)->tap_count;
    buffer line = {0}, name = {0};
    buffer_printf(&name, "%s%s%s", file == run->name ? "" : file, file == run->name ? "" : ": ",
                  run->name);
    buffer_printf(&line, "%sok %zu - ", run->status ? "not " : "", number);
    // An unescaped # in the name could begin a directive such as "# SKIP".
    for (const char *c = buffer_text(&name); *c; c++)
        buffer_printf(&line, "%s%c", *c == '#' || *c == '\\' ? "\\" : "", *c);
    output_buffer(stdout, &line);
    buffer_free(&name);
    if (run->status) {
        puts("  ---");
        buffer_printf(&line, "  message: ");
        json_add_string(&line, run->error.message);
        output_buffer(stdout, &line);
        printf("  severity: %s\n  line: %u\n  ...\n", run->status == EXIT_FAILED ? "fail" : "error",
               run->line);
    }
    tap_comments(run->out);
    tap_comments(run->notes);
}

static void tap_plan(report *r, size_t count) {
    printf("1..%zu\n", count);
    r->has_plan = true;
}

/// If so, the number of tests is known only at the end. A pipe cannot be looked at beforehand.
static bool may_have_cases(const options *o, const string_list *scripts) {
    bool found = false;
    for (size_t i = 0; i < scripts->count && !found; i++) {
        const char *path = scripts->items[i];
        struct stat info;
        buffer contents = {0};
        script s = {.machine = SCRIPT_MAY_START_MACHINE,
                    .code_page = "CP866",
                    .path = o->no_files ? NULL : path};
        error_info ignored;
        found = strcmp(path, "-") == 0 || (stat(path, &info) == 0 && !S_ISREG(info.st_mode));
        if (!found && files_read(path, SCRIPT_MOST_BYTES, &contents, &ignored))
            script_parse(&s, buffer_bytes(&contents), &ignored);
        for (size_t k = 0; k < script_length(&s); k++)
            found |= script_step(&s, k)->command->traits & BEGINS_CASE;
        script_free(&s);
        buffer_free(&contents);
    }
    return found;
}

// ---- The interface to all formats

bool report_begin(report *r, const options *o, const string_list *scripts, error_info *err) {
    size_t total = scripts->count;
    const char *terminal = getenv("TERM");
    *r = (report){
        .options = o,
        .total = total,
        .on_terminal =
            total > 1 && isatty(STDERR_FILENO) && terminal && strcmp(terminal, "dumb") != 0,
    };
    if (o->tap && o->junit && strcmp(o->junit, "-") == 0)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "with --tap, give --junit a file");
    if (o->junit && !junit_begin(&r->junit, o->junit, err))
        return false;
    if (o->tap)
        puts("TAP version 13");
    if (o->tap && total > 1 && !may_have_cases(o, scripts))
        tap_plan(r, total);
    report_progress(r);
    return true;
}

unsigned report_run_flags(const report *r) {
    const options *o = r->options;
    return (r->total > 1 || o->tap || o->junit ? SCRIPT_RUN_CAPTURE : 0) |
           (r->total > 1 && !o->json && !report_is_output(o) ? SCRIPT_RUN_HEADING : 0);
}

void report_count(report *r, const script_run *run) {
    r->counts[run->status]++;
    r->worst = GREATER(r->worst, run->status);
}

static void hide_progress(report *r) {
    if (r->progress_shown)
        fputs(clear_line, stderr);
    r->progress_shown = false;
}

void report_progress(report *r) {
    if (!r->on_terminal)
        return;
    size_t failed = r->counts[EXIT_FAILED] + r->counts[EXIT_ERROR];
    fflush(stdout);
    fprintf(stderr, "%s%zu of %zu scripts done, %zu failed", clear_line,
            r->counts[EXIT_PASSED] + failed, r->total, failed);
    r->progress_shown = true;
}

void report_add(report *r, const script_run *run) {
    static const char *const verdicts[] = {"passed", "FAILED", "ERROR "};
    hide_progress(r);
    r->reported++;
    if (r->options->junit)
        junit_add(&r->junit, run);
    if (r->options->tap) {
        if (r->total == 1)
            tap_plan(r, script_run_result_count(run));
        script_run_each_result(run, tap_add, r);
    } else if (run->out) {
        if (!report_is_output(r->options))
            fwrite(run->out, 1, run->out_size, stdout);
        output_lines(stderr, run->notes);
        if (r->total > 1)
            output_line(stderr, "%s %s", verdicts[run->status], run->name);
    }
    fflush(stdout);
}

bool report_end(report *r, error_info *err) {
    hide_progress(r);
    if (r->options->tap && r->reported < r->total)
        puts("Bail out! There is no server.");
    else if (r->options->tap && !r->has_plan)
        tap_plan(r, r->tap_count);
    if (r->total > 1 && !r->options->tap)
        output_line(stderr, "%zu of %zu scripts passed", r->counts[EXIT_PASSED], r->total);
    return (!r->options->junit || junit_end(&r->junit, err)) && output_flush(stdout, err);
}
