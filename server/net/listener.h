// libwebsockets on the daemon's loop: accepts sockets, serves the page, and lets websockets in.
#pragma once

#include <uv.h>

#include "server/net/connection.h"
#include "server/net/socket.h"
#include "server/options.h"

typedef struct listener {
    listening_socket socket;
    /// The connections that fit: the limit, or fewer if the process may not open so many files.
    size_t capacity;

    // Private.
    const char *hosts, *origins;
    connection_handlers handlers;
    struct lws_context *context;
    struct lws_vhost *vhost;
    uv_poll_t poll;
    uv_timer_t retry;
    size_t sockets;
} listener;

/// Whatever the outcome: stop, let the loop run out, then free.
bool listener_start(listener *l, uv_loop_t *loop, options *o, connection_handlers handlers,
                    error_info *err);

/// Takes no more sockets, and leaves those it has.
void listener_stop_accepting(listener *l);
/// Closes every connection.
void listener_stop(listener *l);
void listener_free(listener *l);
