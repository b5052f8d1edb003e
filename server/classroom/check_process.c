#include "server/classroom/check_process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    ALARM_MILLISECONDS = 100,
};

// uv_spawn forks on the loop thread, which stands still while the daemon's page tables are copied.
// So the program is started by posix_spawn, from libuv's pool of threads.
typedef struct check_process {
    uv_work_t starting;
    uv_signal_t child_ended;
    uv_timer_t alarm;
    check_request check_request;
    pid_t pid;
    uint64_t deadline; ///< On the loop's clock.
    int error_output;  ///< The program's standard error.
    error_info outcome;
    char *server; ///< A copy, since another thread starts the program.
} check_process;

static void on_alarm_closed(uv_handle_t *alarm) {
    check_process *e = alarm->data;
    if (e->error_output >= 0)
        close(e->error_output);
    e->check_request.verdict(e->check_request.context, &e->outcome);
    free(e->server);
    free(e);
}

static void on_signal_closed(uv_handle_t *child_ended) {
    uv_close((uv_handle_t *)&((check_process *)child_ended->data)->alarm, on_alarm_closed);
}

static void finish(check_process *e) {
    uv_timer_stop(&e->alarm);
    uv_close((uv_handle_t *)&e->child_ended, on_signal_closed);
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

static void on_child_ended(uv_signal_t *child_ended, int number) {
    (void)number;
    check_process *e = child_ended->data;
    int status;
    if (waitpid(e->pid, &status, WNOHANG) != e->pid)
        return;
    if (status && !e->outcome.code)
        read_error_output(e);
    finish(e);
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
    kill(e->pid, SIGKILL);
}

static void find_program(buffer *path) {
    char own[PATH_MAX];
    size_t size = sizeof own;
    const char *slash = uv_exepath(own, &size) == 0 ? strrchr(own, '/') : NULL;
    buffer_printf(path, "%.*smashzal", slash ? (int)(slash + 1 - own) : 0, own);
}

/// Returns an errno value, or 0.
static int spawn_with(check_process *e, const char *path, char *environment[], int script) {
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_adddup2(&streams, script, STDIN_FILENO);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&streams, e->error_output, STDERR_FILENO);
    char *option = e->check_request.ignore_expectations ? "--ignore-expectations" : NULL;
    char *arguments[] = {"mashzal",   "run", "--in-place", "--no-files",
                         "--phrases", "-",   option,       NULL};
    int status = posix_spawn(&e->pid, path, &streams, NULL, arguments, environment);
    posix_spawn_file_actions_destroy(&streams);
    return status;
}

/// The token goes in the environment, which other users of the host cannot read.
static void spawn(check_process *e, int script) {
    buffer path = {0}, server = {0}, secret = {0};
    find_program(&path);
    buffer_printf(&server, "MASHZAL_SERVER=%s", e->server);
    buffer_printf(&secret, "MASHZAL_TOKEN=%s", e->check_request.token);
    char *environment[] = {(char *)buffer_text(&server), (char *)buffer_text(&secret), NULL};
    int status = spawn_with(e, buffer_text(&path), environment, script);
    if (status != 0)
        error_set(&e->outcome, ERROR_SYSTEM,
                  "checking needs the program mashzal beside mashzald: %s", uv_strerror(-status));
    buffer_free(&path);
    buffer_free(&server);
    buffer_free(&secret);
}

/// On a thread of the pool.
static void start_program(uv_work_t *starting) {
    check_process *e = CONTAINER_OF(starting, check_process, starting);
    bytes text = e->check_request.script;
    e->error_output = memfd_create("errors", MFD_CLOEXEC);
    int script = memfd_create("script", MFD_CLOEXEC);
    if (e->error_output >= 0 && script >= 0 &&
        pwrite(script, text.data, text.size, 0) == (ssize_t)text.size)
        spawn(e, script);
    else
        error_set(&e->outcome, ERROR_SYSTEM, "cannot start the check: %s", strerror(errno));
    if (script >= 0)
        close(script);
}

static void on_started(uv_work_t *starting, int status) {
    (void)status;
    check_process *e = CONTAINER_OF(starting, check_process, starting);
    if (e->outcome.code) {
        finish(e);
        return;
    }
    e->deadline = uv_now(starting->loop) + (uint64_t)e->check_request.seconds * 1000;
    uv_timer_start(&e->alarm, on_alarm, ALARM_MILLISECONDS, ALARM_MILLISECONDS);
    uv_signal_start(&e->child_ended, on_child_ended, SIGCHLD);
    // It may have ended already.
    on_child_ended(&e->child_ended, SIGCHLD);
}

void check_process_start(uv_loop_t *loop, const check_request *wanted) {
    check_process *e = must_allocate(1, sizeof *e);
    e->check_request = *wanted;
    e->server = must_copy_text(wanted->server);
    uv_timer_init(loop, &e->alarm);
    uv_signal_init(loop, &e->child_ended);
    e->alarm.data = e->child_ended.data = e;
    uv_queue_work(loop, &e->starting, start_program, on_started);
}
