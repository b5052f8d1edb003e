#include "cli/private_daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/files.h"

enum {
    START_MILLISECONDS = 60000,
    STOP_SECONDS = 5,
    /// A socket's whole path has room for 107 bytes.
    LONGEST_PARENT = 80,
    OPEN_FOLDERS = 16,
    SIGNAL_STATUS = 128, ///< Plus the signal's number, as in a shell.
    READ_END = 0,
    WRITE_END = 1,
};

static const char daemon_name[] = "mashzald";

// Shared with the signal handler.
static volatile sig_atomic_t supervisor, lifeline = -1;

static int exit_status_of(int status) {
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS + WTERMSIG(status);
}

// ---- In the supervisor process

/// Finds mashzald beside this program, or else on PATH.
static const char *find_daemon(char path[PATH_MAX]) {
    ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - sizeof daemon_name);
    path[GREATER(size, 0)] = 0;
    memcpy((char *)files_name(path), daemon_name, sizeof daemon_name);
    return size > 0 && access(path, X_OK) == 0 ? path : daemon_name;
}

/// Starts mashzald. Returns 0 or an errno.
static int spawn_daemon(pid_t *daemon, const char *folder, const char *roms, int output) {
    char program[PATH_MAX], listen[PATH_MAX];
    snprintf(listen, sizeof listen, "unix:%.*s/socket", 2 * LONGEST_PARENT, folder);
    // clang-format off
    const char *argv[] = {
        find_daemon(program), "--listen", listen, "--data", folder, "--ephemeral", "--quiet",
        "--limit", "requests-per-second=0", "--limit", "input-events-per-second=0",
        "--limit", "run-seconds=31536000", "--no-environment",
        roms ? "--roms" : NULL, roms, NULL,
    };
    // clang-format on
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    return posix_spawnp(daemon, argv[0], &actions, &attributes, (char **)argv, environ);
}

static int stop_daemon(pid_t daemon) {
    sigset_t child;
    sigemptyset(&child);
    sigaddset(&child, SIGCHLD);
    int status = 0;
    kill(daemon, SIGTERM);
    while (waitpid(daemon, &status, WNOHANG) == 0)
        if (sigtimedwait(&child, NULL, &(struct timespec){.tv_sec = STOP_SECONDS}) < 0)
            kill(daemon, SIGKILL);
    return exit_status_of(status);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    remove(path);
    return 0;
}

/// The supervisor's main function. Returns the daemon's exit status. It writes its own failures to
/// `output`, in place of the daemon's link.
static int supervise(const char *roms, int parent_pipe, int output) {
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent || strlen(parent) > LONGEST_PARENT)
        parent = P_tmpdir;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/mashzal-XXXXXX", parent);
    if (!mkdtemp(folder)) {
        dprintf(output, "cannot make a folder in %s: %s\n", parent, strerror(errno));
        return 0;
    }
    pid_t daemon;
    int status = 0, trouble = spawn_daemon(&daemon, folder, roms, output);
    if (trouble) {
        dprintf(output, "cannot run %s, from beside this program or from PATH: %s\n", daemon_name,
                strerror(trouble));
    } else {
        close(output);
        poll(&(struct pollfd){.fd = parent_pipe, .events = POLLIN}, 1, -1);
        status = stop_daemon(daemon);
    }
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    return status;
}

// ---- In this process

/// Safe in a signal handler.
static int release_supervisor(void) {
    if (lifeline >= 0)
        close(lifeline);
    lifeline = -1;
    int status = 0;
    if (supervisor > 0)
        waitpid(supervisor, &status, 0);
    supervisor = 0;
    return exit_status_of(status);
}

/// Waits for the supervisor, so that the daemon and its folder are gone when the shell prompts.
static void on_signal(int number) {
    release_supervisor();
    signal(number, SIG_DFL);
    raise(number);
}

static bool start_supervisor(const char *roms, const int output[2]) {
    int parent_pipe[2];
    if (pipe2(parent_pipe, O_CLOEXEC) != 0)
        return false;
    signal(SIGCHLD, SIG_DFL);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    supervisor = fork();
    if (supervisor == 0) {
        // Out of reach of the terminal, and of signals for this program's process group.
        setsid();
        // The output's read end stays open here, so a daemon that prints more gets no SIGPIPE.
        close(parent_pipe[WRITE_END]);
        _exit(supervise(roms, parent_pipe[READ_END], output[WRITE_END]));
    }
    close(parent_pipe[READ_END]);
    lifeline = parent_pipe[WRITE_END];
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], on_signal) == SIG_IGN)
            signal(endings[i], SIG_IGN);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return supervisor > 0;
}

static const char *admin_link;

static bool read_link(int from, error_info *err) {
    static char line[1024];
    struct pollfd input = {.fd = from, .events = POLLIN};
    size_t used = 0;
    for (ssize_t size = 1; size > 0 && !strchr(line, '\n'); used += GREATER(size, 0)) {
        if (poll(&input, 1, START_MILLISECONDS) == 0)
            return error_raise(err, ERROR_SYSTEM, "%s did not start in time", daemon_name);
        size = read(from, line + used, sizeof line - 1 - used);
    }
    line[strcspn(line, "\n")] = 0;
    if (!*line)
        return error_raise(err, ERROR_SYSTEM, "%s did not start", daemon_name);
    admin_link = strstr(line, "unix:");
    return admin_link || error_raise(err, ERROR_SYSTEM, "%s", line);
}

static bool start(const char *roms, error_info *err) {
    int output[2];
    if (pipe2(output, O_CLOEXEC) != 0)
        return error_raise(err, ERROR_SYSTEM, "cannot make a pipe: %s", strerror(errno));
    bool good = start_supervisor(roms, output) ||
                error_raise(err, ERROR_SYSTEM, "cannot start a process: %s", strerror(errno));
    close(output[WRITE_END]);
    good = good && read_link(output[READ_END], err);
    close(output[READ_END]);
    return good;
}

const char *private_daemon_link(const char *roms, error_info *err) {
    return admin_link || start(roms, err) ? admin_link : NULL;
}

bool private_daemon_stop(error_info *err) {
    int status = release_supervisor();
    return !status ||
           error_raise(err, ERROR_SYSTEM, "%s ended with status %d", daemon_name, status);
}
