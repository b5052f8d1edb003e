// The listening socket.
#pragma once

#include "base/buffer.h"

typedef struct listening_socket {
    int fd;
    bool secure;   ///< It is for TLS.
    bool loopback; ///< Only this host can reach it over TCP.
    char *path;    ///< Of a Unix socket, else NULL.
    /// Where a client finds it: "http://127.0.0.1:8086/" or "unix:/path".
    buffer url;
    buffer own_url; ///< The same for a program on this host, with no name to look up.
} listening_socket;

/// `address` is HOST:PORT, [IPV6]:PORT, :PORT for every interface, or unix:PATH. Port 0 takes a
/// free one. Close the socket whatever the outcome.
bool socket_listen(listening_socket *s, const char *address, bool secure, error_info *err);
void socket_close(listening_socket *s);

/// Appends the URL that such a socket would have.
void socket_predict_url(buffer *url, const char *address, bool secure);
