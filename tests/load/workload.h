// A daemon under load: sessions at a prompt or in a moving demo, and their viewers.
#pragma once

#include "load/viewer_pool.h"

enum {
    MOST_MACHINES = 8,
};

typedef struct stage {
    hall *hall;
    crowd *crowd;
    size_t machine_count, session_count;
    struct scene {
        label machine;
        label prompt, demo; ///< Paused sessions to fork.
    } scenes[MOST_MACHINES];
} stage;

/// Moving sessions then start from MACHINE.snap in this folder, in place of the demos.
void stage_use_snapshots(const char *folder);

/// Starts a daemon with these options, and no limit on sessions.
stage *stage_open(const char *options);
void stage_close(stage *s);

/// Makes a running fork and gives it a viewer. False if the server is full.
bool stage_add(stage *s, const char *source);

/// Adds the machines in turn, every other round of them moving, until there are so many.
bool stage_fill(stage *s, size_t count);

/// What the daemon and its viewers did in some seconds.
typedef struct stage_report {
    double on_time;         ///< The share of all frames, as the daemon counts.
    double arrived_on_time; ///< The share of the ticks with sound, as the viewers count.
    double p99_milliseconds;
    double ticks_a_second, bytes_a_second;
    double daemon_cores, own_cores;
    double mebibytes;
} stage_report;

stage_report stage_watch(stage *s, double seconds);

/// Whether 99% of the frames were on time, by both counts.
bool stage_kept_time(const stage_report *r);

void stage_print_head(const char *first_column);
void stage_print(size_t first_column, const stage_report *r);
