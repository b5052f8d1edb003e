#include "server/classroom/check_process.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    ALARM_MILLISECONDS = 100,
};

typedef struct check_process {
    uv_process_t process;
    uv_timer_t alarm;
    check_request check_request;
    uint64_t deadline; ///< On the loop's clock.
    int error_output;  ///< The program's standard error.
    error_info outcome;
} check_process;

static void on_alarm_closed(uv_handle_t *alarm) {
    check_process *e = alarm->data;
    if (e->error_output >= 0)
        close(e->error_output);
    e->check_request.verdict(e->check_request.context, &e->outcome);
    free(e);
}

static void on_process_closed(uv_handle_t *process) {
    uv_close((uv_handle_t *)&((check_process *)process->data)->alarm, on_alarm_closed);
}

/// Warnings may come before the line that says what failed, and the screen after it.
static void read_error_output(check_process *e) {
    static const char source[] = "(standard input):"; // Not translated
    char text[8192] = "", *rest = text;
    const char *line = NULL;
    if (pread(e->error_output, text, sizeof text - 1, 0) > 0)
        while ((line = strtok_r(rest, "\n", &rest)) && strstr(line, ": warning: ")) {
        }
    line = line ? line : "the check ended without saying why";
    bool placed = strncmp(line, source, strlen(source)) == 0;
    if (placed)
        error_set(&e->outcome, ERROR_INVALID_ARGUMENT, "line %s", line + strlen(source));
    else
        error_set(&e->outcome, ERROR_INVALID_ARGUMENT, "%s", line);
}

static void on_exit_of(uv_process_t *process, int64_t status, int signal_number) {
    check_process *e = process->data;
    uv_timer_stop(&e->alarm);
    if ((status || signal_number) && !e->outcome.code)
        read_error_output(e);
    uv_close((uv_handle_t *)process, on_process_closed);
}

static void on_alarm(uv_timer_t *alarm) {
    check_process *e = alarm->data;
    if (uv_now(alarm->loop) >= e->deadline)
        error_set(&e->outcome, ERROR_TIMEOUT, "the check took more than %u seconds",
                  e->check_request.seconds);
    else if (!e->check_request.is_wanted(e->check_request.context))
        error_set(&e->outcome, ERROR_CANCELLED, "the check was called off");
    else
        return;
    uv_process_kill(&e->process, SIGKILL);
}

static void find_program(buffer *path) {
    char own[PATH_MAX];
    size_t size = sizeof own;
    const char *slash = uv_exepath(own, &size) == 0 ? strrchr(own, '/') : NULL;
    buffer_printf(path, "%.*smashzal", slash ? (int)(slash + 1 - own) : 0, own);
}

/// The token goes in the environment, which other users of the host cannot read.
static void spawn(check_process *e, uv_loop_t *loop, int script) {
    buffer path = {0}, server = {0}, secret = {0};
    find_program(&path);
    buffer_printf(&server, "MASHZAL_SERVER=%s", e->check_request.server);
    buffer_printf(&secret, "MASHZAL_TOKEN=%s", e->check_request.token);
    uv_stdio_container_t streams[] = {{.flags = UV_INHERIT_FD, .data.fd = script},
                                      {.flags = UV_IGNORE},
                                      {.flags = UV_INHERIT_FD, .data.fd = e->error_output}};
    uv_process_options_t how = {
        .exit_cb = on_exit_of,
        .file = buffer_text(&path),
        .args =
            (char *[]){"mashzal", "run", "--in-place", "--no-files", "--phrases", "-",
                       e->check_request.ignore_expectations ? "--ignore-expectations" : NULL, NULL},
        .env = (char *[]){(char *)buffer_text(&server), (char *)buffer_text(&secret), NULL},
        .stdio = streams,
        .stdio_count = COUNT_OF(streams)};
    int status = uv_spawn(loop, &e->process, &how);
    e->process.data = e;
    if (status == 0) {
        e->deadline = uv_now(loop) + (uint64_t)e->check_request.seconds * 1000;
        uv_timer_start(&e->alarm, on_alarm, ALARM_MILLISECONDS, ALARM_MILLISECONDS);
    } else {
        error_set(&e->outcome, ERROR_SYSTEM,
                  "checking needs the program mashzal beside mashzald: %s", uv_strerror(status));
        uv_close((uv_handle_t *)&e->process, on_process_closed);
    }
    buffer_free(&path);
    buffer_free(&server);
    buffer_free(&secret);
}

void check_process_start(uv_loop_t *loop, const check_request *wanted) {
    check_process *e = must_allocate(1, sizeof *e);
    e->check_request = *wanted;
    uv_timer_init(loop, &e->alarm);
    e->alarm.data = e;
    e->error_output = memfd_create("complaints", MFD_CLOEXEC);
    int script = memfd_create("script", MFD_CLOEXEC);
    if (e->error_output >= 0 && script >= 0 &&
        pwrite(script, wanted->script.data, wanted->script.size, 0) ==
            (ssize_t)wanted->script.size) {
        spawn(e, loop, script);
    } else {
        error_set(&e->outcome, ERROR_SYSTEM, "cannot start the check: %s", strerror(errno));
        uv_close((uv_handle_t *)&e->alarm, on_alarm_closed);
    }
    if (script >= 0)
        close(script);
}
