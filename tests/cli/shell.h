// Runs mashzal from a shell, in the scratch folder, and keeps what it printed.
#pragma once

#include "harness/test_server.h"

/// What the last command printed.
static buffer out, errors;

static inline const char *printed(void) {
    return buffer_text(&out);
}

static inline const char *reported(void) {
    return buffer_text(&errors);
}

/// Runs a shell command with TMPDIR in the scratch folder, and asserts its exit status.
static inline void shell(int wanted, const char *text) {
    process p = process_start("mkdir -p tmp; export TMPDIR=$PWD/tmp; exec 2>errors\n%s", text);
    out.size = 0;
    int status = process_finish(&p, &out);
    buffer_free(&errors);
    errors = test_read_file(scratch_path("errors"));
    if (status != wanted)
        FAIL("%s\nended with %d, not %d:\n%s%s", text, status, wanted, printed(), reported());
}

static inline void write_text(const char *name, const char *text) {
    test_write_file(scratch_path(name), bytes_of_text(text));
}

static inline void script(int wanted, const char *text) {
    write_text("a.mz", text);
    shell(wanted, "mashzal run a.mz");
}

/// Line `index` of the output, from 0.
static inline short_text line(unsigned index) {
    const char *start = printed();
    for (; index && *start; start++)
        index -= *start == '\n';
    return short_text_of(formatted("%.*s", (int)strcspn(start, "\n"), start));
}

static inline void assert_nothing_is_left(void) {
    shell(0, "rmdir tmp");
}

/// The server that `command` talks to.
static test_server *server;

static inline void command(int wanted, const char *words) {
    shell(wanted, formatted("export MASHZAL_SERVER='%s'; mashzal %s", server->link, words));
}
