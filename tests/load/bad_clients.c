#include "load/bad_clients.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/socket.h>

enum {
    STALLED_VIEWERS = 100,
    HALF_OPEN_CONNECTIONS = 300,
    FLOOD_REQUESTS = 100,
    SCRIPT_GUEST_SECONDS = 10,
    SMALL_WINDOW = 4096,
    MAX_BAD_CLIENTS = 16,
};

typedef struct bad_client {
    bad_clients *all;
    const struct behaviour *behaviour;
    pthread_t thread;
    atomic_size_t rounds;
    mashzal_client *client;
    /// Connections that it leaves hanging. The oldest makes way for the next.
    peer hanging[HALF_OPEN_CONNECTIONS];
} bad_client;

struct bad_clients {
    const workload *workload;
    short_text noisy, noisy_token; ///< A session, and its owner's.
    atomic_bool stopping;
    size_t count;
    bad_client bad_clients[MAX_BAD_CLIENTS];
};

static peer *next_idle_peer(bad_client *p, size_t most) {
    peer *place = &p->hanging[p->rounds % most];
    if (place->is_client)
        peer_close(place);
    *place = peer_connect(p->all->workload->server->port, SMALL_WINDOW);
    return place;
}

static void open_websocket(peer *link) {
    assert_int_equal(peer_upgrade(link, "Host: localhost\r\n"), 101);
}

static void attach_by_hand(const bad_client *p, peer *link) {
    open_websocket(link);
    assert_true(
        peer_send(link, MASHZAL_REQUEST("", Hello, hello, .token = p->all->noisy_token.text)));
    assert_true(peer_send(link, MASHZAL_REQUEST(p->all->noisy.text, Attach, attach)));
}

static void stall(bad_client *p) {
    attach_by_hand(p, next_idle_peer(p, STALLED_VIEWERS));
}

static void churn(bad_client *p) {
    peer *link = next_idle_peer(p, 1);
    attach_by_hand(p, link);
    for (size_t i = 0; i < p->rounds % 5; i++)
        assert_int_equal(peer_receive(link), PEER_BINARY);
    struct linger abruptly = {.l_onoff = (int)(p->rounds % 2)};
    setsockopt(link->socket, SOL_SOCKET, SO_LINGER, &abruptly, sizeof abruptly);
}

static void stop_halfway(bad_client *p) {
    static const char request[] = "GET /ws HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n";
    peer *link = next_idle_peer(p, HALF_OPEN_CONNECTIONS);
    if (p->rounds % 4 == 1)
        send(link->socket, request, sizeof request - 1, MSG_NOSIGNAL);
    if (p->rounds % 4 >= 2)
        open_websocket(link);
    if (p->rounds % 4 == 3)
        peer_send_frame(link, PEER_BINARY, false, bytes_of_text(request));
}

static mashzal_client *client_of(bad_client *p, const char *token) {
    if (!p->client) {
        p->client = mashzal_new();
        mashzal_set_patience(p->client, TEST_TIMEOUT_MS);
        assert_done(p->client, mashzal_connect(p->client, p->all->workload->server->link, token));
    }
    return p->client;
}

/// Any of them may be refused, but the last must be answered.
static void flood(bad_client *p) {
    mashzal_client *client = client_of(p, p->all->noisy_token.text);
    const Mashzal__Request *requests[] = {
        MASHZAL_REQUEST(NULL, Screenshot, screenshot),
        MASHZAL_REQUEST(NULL, ReadText, read_text),
        MASHZAL_REQUEST(NULL, HashState, hash_state),
        MASHZAL_REQUEST(NULL, SaveSnapshot, save_snapshot),
        MASHZAL_REQUEST(NULL, DescribeMachines, describe_machines),
        MASHZAL_REQUEST(NULL, ReadMemory, read_memory, .count = 0x8000),
        MASHZAL_REQUEST("nowhere", GetSession, get_session),
    };
    for (size_t i = 0; i < FLOOD_REQUESTS; i++) {
        assert_done(client, mashzal_post(client, requests[i % COUNT_OF(requests)]));
        assert_done(client, mashzal_key(client, NULL, "A", i % 2 == 0));
    }
    assert_true(mashzal_call(client, requests[1], NULL) < MASHZAL_BAD_LINK);
}

/// Repeats a call while the limit on their rate refuses it.
#define IN_TURN(client, call)                                             \
    for (mashzal_status status_; (status_ = (call)); measure_sleep(0.01)) \
    assert_status(client, status_, MASHZAL_RATE_LIMITED)

static void run_script(bad_client *p) {
    const workload *s = p->all->workload;
    mashzal_client *client = client_of(p, s->server->token);
    const char *source = s->fork_sources[p->rounds % s->machine_count].demo.text;
    char id[1][MASHZAL_ID_SIZE];
    IN_TURN(client, mashzal_fork(client, source, NULL, MASHZAL_PAUSED | MASHZAL_TRANSIENT, id, 1));
    IN_TURN(client, mashzal_run(client, *id, (uint64_t)SCRIPT_GUEST_SECONDS * SECOND, NULL));
    IN_TURN(client, mashzal_close(client, *id));
}

static const struct behaviour {
    bad_client_kind kind;
    unsigned threads;
    void (*routine)(bad_client *p);
    double rest_seconds;
    const char *rounds_are;
} behaviours[] = {
    {BAD_CLIENT_STALLED, 1, stall, 0.5, "viewers stopped reading"},
    {BAD_CLIENT_CHURNING, 2, churn, 0.01, "viewers came and went"},
    {BAD_CLIENT_HALF_OPEN, 1, stop_halfway, 0.05, "connections stopped halfway"},
    {BAD_CLIENT_FLOODING, 2, flood, 0.02, "floods of 100 requests and 100 keys"},
    {BAD_CLIENT_SCRIPTS, 2, run_script, 0, "scripts of 10 guest seconds"},
};

static void *repeat_routine(void *context) {
    bad_client *p = context;
    for (; !p->all->stopping; p->rounds++) {
        p->behaviour->routine(p);
        measure_sleep(p->behaviour->rest_seconds);
    }
    return NULL;
}

bad_clients *bad_clients_start(workload *s, unsigned kinds) {
    bad_clients *all = must_allocate(1, sizeof *all);
    mashzal_client *admin = s->server->admin;
    all->workload = s;
    all->noisy = test_boot_session(admin);
    all->noisy_token = test_invite(admin, all->noisy.text, MASHZAL__ROLE__ROLE_OWNER);
    test_start_code(admin, all->noisy.text, test_noise_code);
    CALL(admin, all->noisy.text, SetPaused, set_paused, .paused = !(kinds & ~BAD_CLIENT_SCRIPTS));
    for (const struct behaviour *server = behaviours; server < behaviours + COUNT_OF(behaviours);
         server++) {
        for (unsigned i = 0; kinds & server->kind && i < server->threads; i++) {
            bad_client *p = &all->bad_clients[all->count++];
            p->all = all;
            p->behaviour = server;
            assert_int_equal(pthread_create(&p->thread, NULL, repeat_routine, p), 0);
        }
    }
    return all;
}

size_t bad_clients_least_rounds(const bad_clients *all) {
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < all->count; i++)
        least = LESSER(least, all->bad_clients[i].rounds);
    return least;
}

void bad_clients_stop(bad_clients *all, FILE *report) {
    all->stopping = true;
    size_t rounds = 0;
    for (bad_client *p = all->bad_clients; p < all->bad_clients + all->count; p++) {
        pthread_join(p->thread, NULL);
        mashzal_free(p->client);
        for (peer *link = p->hanging; link < p->hanging + COUNT_OF(p->hanging); link++)
            if (link->is_client)
                peer_close(link);
        rounds += p->rounds;
        if (report && p[1].behaviour != p->behaviour)
            fprintf(report, "%10zu %s\n", rounds, p->behaviour->rounds_are);
        rounds *= p[1].behaviour == p->behaviour;
    }
    free(all);
}
