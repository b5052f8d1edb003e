// Finds the peers that have fallen silent, and sends the pings and heartbeats that others need to
// find the same of the server. Loop thread only.
//
// libwebsockets' own pings are not used: it takes only a pong for a sign of life, and so hangs up
// on a transfer that is merely slow.
#pragma once

#include <uv.h>

#include "server/net/connection.h"

typedef struct liveness {
    uv_timer_t timer;
    list connections;
    unsigned heartbeat_milliseconds, silence_milliseconds;
    uint64_t last_check; ///< On the loop's clock.
} liveness;

void liveness_start(liveness *l, uv_loop_t *loop, unsigned heartbeat_milliseconds,
                    unsigned silence_seconds);
void liveness_stop(liveness *l);

/// Watches the connection until it closes.
void liveness_watch(liveness *l, connection *c);
