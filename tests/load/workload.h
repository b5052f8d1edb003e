// A daemon under load: sessions at a prompt or in a moving demo, and their viewers.
#pragma once

#include "load/viewer_pool.h"

enum {
    MAX_MACHINES = 8,
};

typedef struct workload {
    test_server *server;
    viewer_pool *viewer_pool;
    size_t machine_count, session_count;
    struct fork_source {
        short_text machine;
        short_text prompt, demo; ///< Paused sessions to fork.
    } fork_sources[MAX_MACHINES];
} workload;

/// Moving sessions then start from MACHINE.snap in this folder, in place of the demos.
void workload_use_snapshots(const char *folder);

/// Starts a daemon with these options, and no limit on sessions.
workload *workload_open(const char *options);
void workload_close(workload *s);

/// Makes a running fork and gives it a viewer. False if the server is full.
bool workload_add(workload *s, const char *source);

/// Adds the machines in turn, every other round of them moving, until there are so many.
bool workload_fill(workload *s, size_t count);

/// What the daemon and its viewers did in some seconds.
typedef struct workload_report {
    double on_time;         ///< The share of all frames, as the daemon counts.
    double arrived_on_time; ///< The share of the ticks with sound, as the viewers count.
    double p99_milliseconds;
    double ticks_a_second, bytes_a_second;
    double daemon_cores, own_cores;
    double mebibytes;
} workload_report;

workload_report workload_measure(workload *s, double seconds);

/// Whether 99% of the frames were on time, by both counts.
bool workload_kept_time(const workload_report *r);

void workload_print_head(const char *first_column);
void workload_print(size_t first_column, const workload_report *r);
