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
    HOST_NAME_BYTES = 48,
};

/// The address itself or, for IPv6, its /64, all of which one host may have.
void host_of_address(const char *address, char host[HOST_NAME_BYTES]);

/// A throttle for each host, in fixed memory. Hosts that collide share one.
typedef struct throttle_table {
    throttle buckets[THROTTLE_TABLE_SIZE];
} throttle_table;

throttle *throttle_for(throttle_table *table, const char *address);
