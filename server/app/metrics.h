// The daemon's figures in Prometheus's text format. They are totals: no name, address or id of
// anyone is among them. docs/operations.md lists them for users. Loop thread only.
#pragma once

#include "base/buffer.h"

struct server;

enum {
    METRICS_CALLS = 128, ///< More than the highest number of a field of Request.
};

/// What no other part of the daemon counts.
typedef struct metrics_counters {
    int64_t started; ///< Unix time.
    /// By call and outcome. Call 0 stands for the unknown ones.
    uint64_t requests[METRICS_CALLS][ERROR_CODE_COUNT];
} metrics_counters;

/// `which` is a member of Request.call.
void metrics_count_request(metrics_counters *counters, unsigned which, error_code outcome);

void metrics_write(struct server *s, buffer *out);
