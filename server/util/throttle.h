// Rate limits. Times are milliseconds on a steady clock.
#pragma once

#include "base/basics.h"

/// A leaky bucket. A zeroed one is empty.
typedef struct throttle {
    double level;
    uint64_t updated;
} throttle;

/// Whether `count` more fit under `most` in a `period`; if so they are counted.
bool throttle_take(throttle *t, uint64_t now, size_t count, uint32_t most, uint32_t period);

enum {
    THROTTLE_TABLE_SIZE = 1024,
};

/// A throttle for each address, in fixed memory. Addresses that collide share one, and so do
/// those of an IPv6 /64, all of which one host may have.
typedef struct throttle_table {
    throttle buckets[THROTTLE_TABLE_SIZE];
} throttle_table;

throttle *throttle_for(throttle_table *table, const char *address);
