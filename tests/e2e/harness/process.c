#include "harness/process.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    IDLE_MILLISECONDS = 5,
    TEXT_BYTES = 4096,
    NOT_RUN = 127,
};

static char scratch[] = P_tmpdir "/mashzal-test-XXXXXX";

static void remove_scratch(void) {
    process p = process_start("rm -rf '%s'", scratch);
    process_finish(&p, NULL);
}

const char *scratch_path(const char *name) {
    static bool made;
    static char path[PATH_MAX];
    if (!made) {
        made = true;
        assert_non_null(mkdtemp(scratch));
        atexit(remove_scratch);
    }
    snprintf(path, sizeof path, "%s/%s", scratch, name);
    return path;
}

const char *formatted(const char *format, ...) {
    static char texts[4][TEXT_BYTES];
    static unsigned turn;
    char *text = texts[turn++ % COUNT_OF(texts)];
    va_list values;
    va_start(values, format);
    assert_in_range(vsnprintf(text, TEXT_BYTES, format, values), 0, TEXT_BYTES - 1);
    va_end(values);
    return text;
}

process process_start(const char *format, ...) {
    char command[TEXT_BYTES];
    int used = snprintf(command, sizeof command,
                        "cd '%s' || exit; export PATH='%s':\"$PATH\"\n"
                        "unset MASHZAL_SERVER MASHZAL_TOKEN MASHZAL_SESSION MASHZAL_CA_FILE\n",
                        scratch_path(""), PROGRAMS_DIR);
    va_list values;
    va_start(values, format);
    used += vsnprintf(command + used, sizeof command - used, format, values);
    va_end(values);
    assert_in_range(used, 0, sizeof command - 1);

    int ends[2];
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        signal(SIGINT, SIG_DFL);
        dup2(ends[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, NULL);
        _exit(NOT_RUN);
    }
    assert_true(pid > 0);
    close(ends[1]);
    return (process){pid, ends[0]};
}

static size_t read_output(const process *p, void *to, size_t capacity) {
    if (poll(&(struct pollfd){.fd = p->output, .events = POLLIN}, 1, TEST_TIMEOUT_MS) != 1)
        FAIL("process %d hangs", (int)p->pid);
    ssize_t size = read(p->output, to, capacity);
    assert_true(size >= 0);
    return size;
}

void process_read_line(const process *p, char *line, size_t capacity) {
    size_t used = 0;
    for (char c; read_output(p, &c, 1) && c != '\n'; line[used++] = c)
        assert_true(used + 1 < capacity);
    line[used] = 0;
}

int process_finish(process *p, buffer *output) {
    char piece[TEXT_BYTES];
    for (size_t size; (size = read_output(p, piece, sizeof piece)) > 0;)
        if (output)
            buffer_add(output, piece, size);
    close(p->output);
    int status;
    assert_int_equal(waitpid(p->pid, &status, 0), p->pid);
    *p = (process){0};
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS + WTERMSIG(status);
}

void process_idle(int times_so_far, const char *awaited) {
    if (times_so_far * IDLE_MILLISECONDS > TEST_TIMEOUT_MS)
        FAIL("this never came true: %s", awaited);
    poll(NULL, 0, IDLE_MILLISECONDS);
}
