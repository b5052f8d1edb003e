#include "harness/relay.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "harness/peer.h"

enum {
    MOST_CONNECTIONS = 32,
    /// Also the size of the receive buffers, so that a sender soon feels a stall or a throttle.
    CHUNK_BYTES = 32 << 10,
    TURN_MILLISECONDS = 2,
};

/// One direction of a connection.
typedef struct flow {
    int from, to;
    bool stalled, ended;
    double allowance; ///< Bytes that the throttle lets pass now.
    size_t start, end;
    uint8_t chunk[CHUNK_BYTES];
} flow;

struct relay {
    pthread_t thread;
    pthread_mutex_t lock;
    bool stopping, refusing;
    int listener;
    uint16_t port, server_port;
    unsigned bytes_per_second;
    size_t count;
    flow flows[2 * MOST_CONNECTIONS]; ///< In pairs, with the one to the server first.
};

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

static void accept_client(relay *r) {
    if (r->count == COUNT_OF(r->flows))
        abort();
    int client = accept4(r->listener, NULL, NULL, SOCK_CLOEXEC);
    if (r->refusing) {
        close(client);
        return;
    }
    int server = peer_connect(r->server_port, CHUNK_BYTES).socket;
    r->flows[r->count++] = (flow){.from = client, .to = server};
    r->flows[r->count++] = (flow){.from = server, .to = client};
}

static void end_flow(flow *f) {
    shutdown(f->to, SHUT_WR);
    f->ended = true;
}

/// True if any bytes moved.
static bool pump(flow *f, unsigned bytes_per_second, double elapsed) {
    if (f->stalled || f->ended)
        return false;
    f->allowance = bytes_per_second ? LESSER(f->allowance + bytes_per_second * elapsed, CHUNK_BYTES)
                                    : CHUNK_BYTES;
    if (f->start == f->end && f->allowance >= 1) {
        ssize_t got = recv(f->from, f->chunk, (size_t)f->allowance, MSG_DONTWAIT);
        if (got == 0 || (got < 0 && errno != EAGAIN))
            end_flow(f);
        f->start = 0;
        f->end = GREATER(got, 0);
        f->allowance -= f->end;
    }
    if (f->start == f->end)
        return false;
    ssize_t sent = send(f->to, f->chunk + f->start, f->end - f->start, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN)
        end_flow(f);
    f->start += GREATER(sent, 0);
    return sent > 0;
}

static void *run(void *context) {
    relay *r = context;
    double last = seconds_now();
    for (bool stopping = false, busy = false; !stopping;) {
        struct pollfd listener = {.fd = r->listener, .events = POLLIN};
        bool has_client = poll(&listener, 1, busy ? 0 : TURN_MILLISECONDS) > 0;
        double now = seconds_now();
        pthread_mutex_lock(&r->lock);
        if (has_client)
            accept_client(r);
        busy = false;
        for (size_t i = 0; i < r->count; i++)
            busy |= pump(&r->flows[i], r->bytes_per_second, now - last) && !r->bytes_per_second;
        stopping = r->stopping;
        pthread_mutex_unlock(&r->lock);
        last = now;
    }
    return NULL;
}

relay *relay_start(uint16_t server_port) {
    relay *r = must_allocate(1, sizeof *r);
    r->server_port = server_port;
    r->listener = peer_listen(&r->port);
    setsockopt(r->listener, SOL_SOCKET, SO_RCVBUF, &(int){CHUNK_BYTES}, sizeof(int));
    if (pthread_mutex_init(&r->lock, NULL) || pthread_create(&r->thread, NULL, run, r))
        abort();
    return r;
}

void relay_stop(relay *r) {
    pthread_mutex_lock(&r->lock);
    r->stopping = true;
    pthread_mutex_unlock(&r->lock);
    pthread_join(r->thread, NULL);
    for (size_t i = 0; i < r->count; i++)
        close(r->flows[i].from);
    close(r->listener);
    pthread_mutex_destroy(&r->lock);
    free(r);
}

uint16_t relay_port(const relay *r) {
    return r->port;
}

void relay_redirect(relay *r, uint16_t server_port) {
    pthread_mutex_lock(&r->lock);
    r->server_port = server_port;
    pthread_mutex_unlock(&r->lock);
}

void relay_stall(relay *r, relay_direction which) {
    pthread_mutex_lock(&r->lock);
    for (size_t i = 0; i < r->count; i++)
        r->flows[i].stalled = which & (i % 2 ? RELAY_TO_CLIENT : RELAY_TO_SERVER);
    pthread_mutex_unlock(&r->lock);
}

void relay_resume(relay *r) {
    relay_stall(r, 0);
}

void relay_half_close(relay *r) {
    pthread_mutex_lock(&r->lock);
    for (size_t i = 0; i < r->count; i += 2) {
        r->flows[i].ended = true;
        end_flow(&r->flows[i + 1]);
    }
    pthread_mutex_unlock(&r->lock);
}

void relay_inject(relay *r, size_t connection, const char *text) {
    pthread_mutex_lock(&r->lock);
    if (2 * connection >= r->count ||
        send(r->flows[2 * connection].from, text, strlen(text), MSG_NOSIGNAL) < 0)
        abort();
    pthread_mutex_unlock(&r->lock);
}

void relay_refuse(relay *r, bool refusing) {
    pthread_mutex_lock(&r->lock);
    r->refusing = refusing;
    pthread_mutex_unlock(&r->lock);
}

void relay_throttle(relay *r, unsigned bytes_per_second) {
    pthread_mutex_lock(&r->lock);
    r->bytes_per_second = bytes_per_second;
    pthread_mutex_unlock(&r->lock);
}
