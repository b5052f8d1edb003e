// The daemon as a whole: its parts, and the order in which they start and stop.
#pragma once

#include "server/app/operations.h"
#include "server/net/listener.h"
#include "server/session/registry.h"
#include "server/store/library.h"
#include "server/store/rom_library.h"

typedef struct server {
    // These never change once the server runs, so workers may read them.
    const options *options;
    const limits *limits;
    rom_library roms;

    uv_loop_t loop;
    mailbox mailbox;
    store store;
    library library;
    registry registry;
    listener listener;
    operations operations;

    // For the dispatcher.
    list clients;
    size_t calls;
    uint64_t last_client_id;
    throttle_table wrong_tokens;
    transit transit;
    uv_timer_t login_timer;

    // Private.
    uv_signal_t signals[2];
    uv_timer_t shutdown;
    bool stopping;
} server;

/// Prints the admin link, and serves until SIGTERM or SIGINT.
bool server_run(options *o, error_info *err);
