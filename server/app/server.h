// The daemon as a whole: its parts, and the order in which they start and stop.
#pragma once

#include "server/app/operations.h"
#include "server/classroom/classroom.h"
#include "server/rpc/service.h"

typedef struct server {
    const options *options;
    service service;
    classroom classroom;
    struct cluster *cluster; ///< NULL on a single box.
    operations operations;

    // Private.
    uv_signal_t signals[2];
    uv_timer_t shutdown;
} server;

/// Prints the admin link, and serves until SIGTERM or SIGINT.
bool server_run(options *o, error_info *err);
