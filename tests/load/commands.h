// The load generator's commands. Each takes the size of its load, and says whether the targets
// were met.
#pragma once

#include <stdio.h>

#include "load/workload.h"

enum {
    SETTLING_SECONDS = 3,
    WATCHED_SECONDS = 15,
};

// sessions.c
bool load_sessions(size_t count);
bool load_ceiling(size_t most);
bool load_full(size_t most);

bool load_spectators(size_t count);
bool load_keys(size_t sessions);
bool load_memory(size_t count);
bool load_soak(size_t seconds);
bool load_hostile(size_t count);
bool load_classroom(size_t pupils);

/// Measures the workload once it has settled, and prints the row.
workload_report load_observe(workload *s, size_t first_column);

/// Whether ten times the load took no more than ten times the CPU and the memory.
bool load_grew_linearly(const workload_report *tenth, const workload_report *whole);
