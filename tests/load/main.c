// The load generator. It starts a daemon of its own on loopback, with its store on disk.
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "load/commands.h"

enum {
    LEAST_SIZE = 10,
    MOST_SIZE = 10000,
};

static const struct command {
    const char *name;
    bool (*run)(size_t size);
    size_t usual_size;
    const char *help;
} commands[] = {
    {"sessions", load_sessions, 500, "N/10 and then N sessions, with a viewer each"},
    {"ceiling", load_ceiling, 3000, "ever more of them, up to N, until frames are late"},
    {"full", load_full, 5000, "the same until the server refuses, and scripts beside them"},
    {"spectators", load_spectators, 1000, "N/10 and then N viewers of one session, and send()"},
    {"keys", load_keys, 200, "the delay from key to frame among N sessions"},
    {"memory", load_memory, 200, "what N sessions of each machine take, live and asleep"},
    {"soak", load_soak, 1200, "N seconds of sessions among ill-behaved clients"},
    {"hostile", load_hostile, 200, "N sessions beside a pupil and visitors who do their worst"},
    {"classroom", load_classroom, 300, "the event loop's time for hand-outs to N and their check"},
};

workload_report load_observe(workload *s, size_t first_column) {
    measure_sleep(SETTLING_SECONDS);
    workload_report report = workload_measure(s, WATCHED_SECONDS);
    workload_print(first_column, &report);
    return report;
}

bool load_grew_linearly(const workload_report *tenth, const workload_report *whole) {
    double cpu = whole->daemon_cores / tenth->daemon_cores;
    double memory = whole->mebibytes / tenth->mebibytes;
    return measure_report_target(
        cpu <= 10 && memory <= 10,
        "10 times the load takes %.1f times the CPU and %.1f times the memory", cpu, memory);
}

static int explain(void) {
    fputs("usage: bench_load COMMAND [N [SNAPSHOTS]]\n\n", stderr);
    for (const struct command *c = commands; c < commands + COUNT_OF(commands); c++)
        fprintf(stderr, "  %-10s %5zu  %s\n", c->name, c->usual_size, c->help);
    fprintf(stderr,
            "\nN is from %d to %d. SNAPSHOTS is a folder with a MACHINE.snap to replace each "
            "demo.\nThe status is 1 if a target is missed.\n",
            LEAST_SIZE, MOST_SIZE);
    return 2;
}

int main(int argc, char **argv) {
    // A failed check says why only if it aborts.
    setenv("CMOCKA_TEST_ABORT", "1", true);
    setvbuf(stdout, NULL, _IOLBF, 0);
    signal(SIGPIPE, SIG_IGN);
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    if (argc > 3)
        workload_use_snapshots(argv[3]);
    for (const struct command *c = commands; argc > 1 && c < commands + COUNT_OF(commands); c++) {
        size_t size = argc > 2 ? strtoul(argv[2], NULL, 10) : c->usual_size;
        if (strcmp(argv[1], c->name) == 0 && size >= LEAST_SIZE && size <= MOST_SIZE)
            return !c->run(size);
    }
    return explain();
}
