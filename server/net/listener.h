// libwebsockets on the daemon's loop: accepts sockets, serves the page, and lets websockets in.
#pragma once

#include <uv.h>

#include "server/net/liveness.h"
#include "server/net/socket.h"
#include "server/net/tls.h"
#include "server/util/limits.h"

/// The listener borrows all of these.
typedef struct listener_options {
    const char *listen;
    const char *origins, *hosts;                  ///< Words, each followed by a space.
    const buffer *trusted_proxies, *metrics_from; ///< As server/net/networks.h keeps them.
    const char *tls_cert, *tls_key;               ///< Both or neither.
    bool check_host;                              ///< Off loopback too.
    const limits *limits;
} listener_options;

/// A page of text that is made anew for each request.
typedef struct listener_report {
    const char *path, *type;
    /// It is given the context of the connections' handlers. False makes the status 503.
    bool (*write)(void *context, buffer *text);
    bool guarded; ///< Only for `metrics_from`. The others are for anyone, under any host name.
} listener_report;

typedef struct acceptor {
    struct listener *listener; ///< NULL unless it accepts.
    const listening_socket *socket;
    uv_poll_t poll;
    uv_timer_t retry;
} acceptor;

typedef struct listener {
    const listener_report *reports; ///< For the owner to set. The last has no path.

    listener_options options;
    listening_socket socket;
    /// The connections that fit: the limit, or fewer if the process may not open so many files.
    size_t capacity;
    uint64_t sent_bytes, received_bytes; ///< Of websockets' messages.
    tls_identity identity;

    // Private.
    connection_handlers handlers;
    liveness liveness;
    struct lws_context *context;
    struct lws_vhost *vhost;
    listening_socket side; ///< With TLS, a plain one on loopback for the daemon's own programs.
    acceptor acceptors[2];
    size_t sockets;
} listener;

/// Whatever the outcome: stop, let the loop run out, then free.
bool listener_start(listener *l, uv_loop_t *loop, const listener_options *o,
                    connection_handlers handlers, error_info *err);

/// Reads the certificate and its key, if there is TLS. Open connections are not affected.
bool listener_load_certificate(listener *l, error_info *err);

/// Takes no more sockets, and leaves those it has.
void listener_stop_accepting(listener *l);
/// Closes every connection.
void listener_stop(listener *l);
void listener_free(listener *l);
