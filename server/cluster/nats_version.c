// libnats has no public call for the server's version. A server states it in the INFO line with
// which it greets every connection, before TLS and before it asks for credentials.
#include "server/cluster/nats_version.h"

#include <netdb.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/util/log.h"

/// Consumers could not be given names before it.
#define OLDEST_NATS NATS_RELEASE(2, 9, 0)
/// Before it, a replicated stream may accept two writes over one revision (nats-server#4320).
#define OLDEST_REPLICATED_NATS NATS_RELEASE(2, 9, 21)

enum {
    URL_BYTES = 4096,
    GREETING_BYTES = 1024, ///< The version is among the first fields.
    SOCKET_SECONDS = 1,
};

typedef struct release_text {
    char text[24];
} release_text;

static release_text text_of(unsigned release) {
    release_text r;
    snprintf(r.text, sizeof r.text, "%u.%u.%u", release / 1000000, release / 1000 % 1000,
             release % 1000);
    return r;
}

/// A socket to the server of SCHEME://[CREDENTIALS@]HOST:PORT, or -1. It cuts `url` up.
static int connect_to(char *url) {
    char *at = strrchr(url, '@'), *scheme_end = strstr(url, "://"), *port = strrchr(url, ':');
    char *host = at ? at + 1 : scheme_end ? scheme_end + 3 : url;
    if (!port || port <= host)
        return -1;
    if (*host == '[' && port[-1] == ']') {
        host++;
        port[-1] = 0;
    }
    *port++ = 0;
    port[strcspn(port, "/")] = 0;
    struct addrinfo *addresses = NULL;
    if (getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses))
        return -1;
    const struct timeval limit = {.tv_sec = SOCKET_SECONDS};
    int fd = -1;
    for (const struct addrinfo *a = addresses; a && fd < 0; a = a->ai_next) {
        fd = socket(a->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (fd >= 0 && (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) ||
                        setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit) ||
                        connect(fd, a->ai_addr, a->ai_addrlen))) {
            close(fd);
            fd = -1;
        }
    }
    if (addresses)
        freeaddrinfo(addresses);
    return fd;
}

/// 0 if the greeting names none.
static unsigned parse_greeting(char *greeting) {
    static const char field[] = "\"version\":\"";
    char *at = strstr(greeting, field);
    if (!at)
        return 0;
    unsigned major = strtoul(at + strlen(field), &at, 10);
    unsigned minor = *at == '.' ? strtoul(at + 1, &at, 10) : 0;
    unsigned patch = *at == '.' ? strtoul(at + 1, &at, 10) : 0;
    return *at ? NATS_RELEASE(major, minor, patch) : 0;
}

/// 0 if the server does not answer.
static unsigned ask_server(char *url) {
    int fd = connect_to(url);
    if (fd < 0)
        return 0;
    char greeting[GREETING_BYTES] = "";
    size_t size = 0;
    for (ssize_t got; !strchr(greeting, '\n') && size < sizeof greeting - 1 &&
                      (got = read(fd, greeting + size, sizeof greeting - 1 - size)) > 0;)
        size += got;
    close(fd);
    return parse_greeting(greeting);
}

bool nats_version_find(nats_client *c, bool all_servers, unsigned *release, error_info *err) {
    char url[URL_BYTES] = "", **others = NULL;
    int count = 0;
    if (!nats_client_acquire(c, err))
        return false;
    natsConnection_GetConnectedUrl(c->connection, url, sizeof url);
    if (all_servers)
        natsConnection_GetServers(c->connection, &others, &count);
    nats_client_release(c);
    *release = ask_server(url);
    for (int i = 0; i < count; i++) {
        unsigned other = *release ? ask_server(others[i]) : 0;
        if (other)
            *release = LESSER(*release, other);
        free(others[i]);
    }
    free(others);
    return *release || error_raise(err, ERROR_UNAVAILABLE, "NATS has not told its version");
}

bool nats_version_check(unsigned release, unsigned replicas, error_info *err) {
    if (release < OLDEST_NATS)
        return error_raise(err, ERROR_BAD_SETTING,
                           "nats-server %s is too old; upgrade it to 2.10 or later",
                           text_of(release).text);
    return replicas == 1 || release >= OLDEST_REPLICATED_NATS ||
           error_raise(err, ERROR_BAD_SETTING,
                       "with %u replicas, nats-server %s can let two nodes own one session; "
                       "upgrade it to 2.10 or later",
                       replicas, text_of(release).text);
}

void nats_version_advise(unsigned release) {
    if (release < RECOMMENDED_NATS)
        LOG_WARNING("this nats-server can lose data when it crashes; upgrade it to 2.10 or later",
                    TEXT_FIELD("version", text_of(release).text));
}
