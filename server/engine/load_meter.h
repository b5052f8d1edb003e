// How much of the workers' time the sessions that keep real time take, and what more would take.
// It goes by the clock on the wall, so time that the host gives to others counts as taken.
// All times are in nanoseconds.
#pragma once

#include "base/basics.h"

enum {
    LOAD_METER_SPAN = 500000000, ///< Of one reading.
};

typedef struct load_meter_reading {
    double load;     ///< The share of all workers' time.
    double sessions; ///< How many were served with that.
    double cost;     ///< The share that one more would add.
} load_meter_reading;

/// Set `workers` and `since`, and zero the rest.
typedef struct load_meter {
    unsigned workers;
    uint64_t since;
    load_meter_reading latest, earlier;

    // Private: sums since `since`.
    uint64_t waiting, working, served;
} load_meter;

/// A worker was `waiting` for a CPU, and then `working`, to let `served` of a session's time pass.
void load_meter_count(load_meter *g, uint64_t waiting, uint64_t working, uint64_t served);

/// Takes a reading if one is due.
void load_meter_update(load_meter *g, uint64_t now);

/// The load that this many sessions would bring. One bad reading alone, as after a stall of the
/// host, does not raise it.
double load_meter_expect(const load_meter *g, size_t sessions);
