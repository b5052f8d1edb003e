#include "server/net/socket.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static bool bind_to(listening_socket *s, const struct sockaddr *address, socklen_t size,
                    error_info *err) {
    s->fd = socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (s->fd >= 0 && setsockopt(s->fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(s->fd, address, size) == 0 && listen(s->fd, SOMAXCONN) == 0)
        return true;
    return error_raise(err, ERROR_SYSTEM, "%s%s", strerror(errno),
                       errno == EADDRINUSE ? "; choose another with --listen" : "");
}

/// Whether the path is a socket that a daemon left behind when it died.
static bool is_abandoned(const struct sockaddr_un *address) {
    struct stat status;
    if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return false;
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool dead = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                errno == ECONNREFUSED;
    close(probe);
    return dead;
}

static bool listen_unix(listening_socket *s, const char *path, error_info *err) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (s->secure)
        return error_raise(err, ERROR_BAD_SETTING, "TLS is for TCP, not for a Unix socket");
    if (!*path || strlen(path) >= sizeof address.sun_path)
        return error_raise(err, ERROR_BAD_SETTING, "the path must have from 1 to %zu bytes",
                           sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, strlen(path) + 1);
    if (is_abandoned(&address))
        unlink(path);
    if (!bind_to(s, (struct sockaddr *)&address, sizeof address, err))
        return false;
    s->path = must_copy_text(path);
    // A umask that keeps the data folder private must not shut a proxy out.
    struct stat status;
    if (stat(path, &status) != 0 || chmod(path, status.st_mode | S_IRGRP | S_IWGRP) != 0)
        return error_raise(err, ERROR_SYSTEM, "%s", strerror(errno));
    buffer_printf(&s->url, "unix:%s", path);
    buffer_printf(&s->own_url, "unix:%s", path);
    return true;
}

static void write_url(buffer *url, bool secure, const char *host, const char *port) {
    bool bracket = strchr(host, ':');
    buffer_printf(url, "%s://%s%s%s:%s/", secure ? "https" : "http", bracket ? "[" : "", host,
                  bracket ? "]" : "", port);
}

static void describe(listening_socket *s) {
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
    getsockname(s->fd, (struct sockaddr *)&bound, &size);
    getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    s->loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
    bool everywhere = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0;
    write_url(&s->own_url, s->secure,
              !everywhere    ? host
              : *host == ':' ? "::1"
                             : "127.0.0.1",
              port);
    if (everywhere)
        gethostname(host, sizeof host - 1);
    write_url(&s->url, s->secure, host, port);
}

static bool listen_tcp(listening_socket *s, const char *address, error_info *err) {
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : "";
    char *end = NULL;
    if (*port < '0' || *port > '9' || strtoul(port, &end, 10) > UINT16_MAX || *end)
        return error_raise(err, ERROR_BAD_SETTING, "write HOST:PORT, as in 127.0.0.1:8086");
    char host[NI_MAXHOST];
    int length = port - 1 - address, bracketed = length >= 2 && address[0] == '[';
    snprintf(host, sizeof host, "%.*s", length - 2 * bracketed, address + bracketed);
    struct addrinfo hints = {.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM}, *found;
    int status = getaddrinfo(*host ? host : NULL, port, &hints, &found);
    if (status != 0)
        return error_raise(err, ERROR_BAD_SETTING, "%s", gai_strerror(status));
    bool ok = bind_to(s, found->ai_addr, found->ai_addrlen, err);
    freeaddrinfo(found);
    if (ok)
        describe(s);
    return ok;
}

bool socket_listen(listening_socket *s, const char *address, bool secure, error_info *err) {
    *s = (listening_socket){.fd = -1, .secure = secure};
    if (strncmp(address, "unix:", 5) == 0 ? listen_unix(s, address + 5, err)
                                          : listen_tcp(s, address, err))
        return true;
    return error_raise(err, err->code, "cannot listen on %s: %s", address, err->message);
}

void socket_predict_url(buffer *url, const char *address, bool secure) {
    const char *port = strrchr(address, ':');
    char host[NI_MAXHOST] = "";
    if (strncmp(address, "unix:", 5) == 0) {
        buffer_printf(url, "%s", address);
    } else if (port && strspn(address, "0.[:]") >= (size_t)(port - address)) {
        gethostname(host, sizeof host - 1);
        write_url(url, secure, host, port + 1);
    } else {
        buffer_printf(url, "%s://%s/", secure ? "https" : "http", address);
    }
}

void socket_close(listening_socket *s) {
    if (s->fd >= 0)
        close(s->fd);
    if (s->path)
        unlink(s->path);
    free(s->path);
    buffer_free(&s->url);
    buffer_free(&s->own_url);
    *s = (listening_socket){.fd = -1};
}
