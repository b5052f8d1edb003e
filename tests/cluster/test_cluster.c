#include "cluster/test_cluster.h"

#include <nats/nats.h>
#include <netinet/in.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    FIRST_PORT = 12000, ///< Linux hands out those from 32768.
    PORTS = 20000,
    PORTS_EACH = 40,
    SPARE_RAM = 0x4000,
};

static bool try_port(int (*act)(int, const struct sockaddr *, socklen_t), uint16_t port) {
    struct sockaddr_in at = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool done = act(fd, (struct sockaddr *)&at, sizeof at) == 0;
    close(fd);
    return done;
}

static int bind_to(int fd, const struct sockaddr *at, socklen_t size) {
    return bind(fd, at, size);
}

static int connect_to(int fd, const struct sockaddr *at, socklen_t size) {
    return connect(fd, at, size);
}

uint16_t test_free_port(void) {
    static unsigned taken;
    uint16_t port;
    do
        port = FIRST_PORT + ((unsigned)getpid() * PORTS_EACH + taken++) % PORTS;
    while (!try_port(bind_to, port));
    return port;
}

#define RECENT_PROGRAM TESTS_SOURCE_DIR "/../build-nats/nats-server"
#define INSTALLED_PROGRAM "nats-server"

static const char *chosen_program;

static bool is_old_nats_installed(void) {
    process p = process_start("PATH=$PATH:/usr/sbin nats-server --version | grep -q 'v2.9.10$'");
    return process_finish(&p, NULL) == 0;
}

void brokers_use(nats_kind kind) {
    enum {
        SKIPPED = 77,
    };
    bool has_recent = access(RECENT_PROGRAM, X_OK) == 0;
    if (kind == NATS_RECENT && !has_recent) {
        puts("Skipped: this needs nats-server 2.10 or later; run deploy/get-nats-server.sh");
        exit(SKIPPED);
    }
    if (kind == NATS_OLD && !is_old_nats_installed()) {
        puts("Skipped: this needs Debian 12's nats-server, 2.9.10");
        exit(SKIPPED);
    }
    chosen_program = has_recent && kind != NATS_OLD ? RECENT_PROGRAM : INSTALLED_PROGRAM;
}

short_text broker_folder(const broker *b) {
    return short_text_of(formatted("nats-%u", b->port));
}

void broker_restart(broker *b) {
    b->server = process_start("PATH=$PATH:/usr/sbin exec '%s' -a 127.0.0.1 -p %u -js -sd %s "
                              "-l nats-%u.log %s",
                              b->program, b->port, broker_folder(b).text, b->port, b->flags.text);
    EVENTUALLY(try_port(connect_to, b->port));
}

broker broker_start(const char *flags) {
    broker b = {.flags = short_text_of(flags), .port = test_free_port()};
    if (!chosen_program)
        brokers_use(NATS_ANY);
    b.program = chosen_program;
    b.url = short_text_of(formatted("nats://127.0.0.1:%u", b.port));
    broker_restart(&b);
    return b;
}

static void start_three_brokers(broker nats[BROKERS_IN_CLUSTER]) {
    uint16_t routes[BROKERS_IN_CLUSTER] = {test_free_port(), test_free_port(), test_free_port()};
    for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
        nats[i] =
            broker_start(formatted("-n n%zu --cluster_name test --cluster nats://127.0.0.1:%u "
                                   "--routes nats://127.0.0.1:%u,nats://127.0.0.1:%u",
                                   i, routes[i], routes[(i + 1) % BROKERS_IN_CLUSTER],
                                   routes[(i + 2) % BROKERS_IN_CLUSTER]));
}

static bool can_place_three_replicas(const broker *nats) {
    enum {
        ATTEMPTS = 20,
        PAUSE_MILLISECONDS = 300,
    };
    natsConnection *connection = NULL;
    jsCtx *context = NULL;
    EVENTUALLY(natsConnection_ConnectTo(&connection, nats->url.text) == NATS_OK);
    assert_int_equal(natsConnection_JetStream(&context, connection, NULL), NATS_OK);
    jsStreamConfig stream = {.Name = "probe", .Replicas = BROKERS_IN_CLUSTER};
    bool placed = false;
    for (int i = 0; !placed && i < ATTEMPTS; i++) {
        nats_Sleep(PAUSE_MILLISECONDS);
        placed = js_AddStream(NULL, context, &stream, &(jsOptions){.Wait = PAUSE_MILLISECONDS},
                              NULL) == NATS_OK;
    }
    jsCtx_Destroy(context);
    natsConnection_Destroy(connection);
    return placed;
}

/// About one in ten new clusters of nats-server 2.10.27 elects a leader that does not count one of
/// its peers for a long time. Such a one is started anew.
void brokers_start_cluster(broker nats[BROKERS_IN_CLUSTER]) {
    enum {
        MOST_STARTS = 8,
    };
    for (int start = 0; start < MOST_STARTS; start++) {
        start_three_brokers(nats);
        if (can_place_three_replicas(&nats[0]))
            return;
        for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
            broker_kill(&nats[i]);
    }
    FAIL("the NATS servers do not form a cluster");
}

void process_freeze(const process *p) {
    int status;
    assert_int_equal(kill(p->pid, SIGSTOP), 0);
    assert_int_equal(waitpid(p->pid, &status, WUNTRACED), p->pid);
}

void process_thaw(const process *p) {
    assert_int_equal(kill(p->pid, SIGCONT), 0);
}

const char *run_command(int status, const char *command) {
    static buffer output;
    output.size = 0;
    process p = process_start("exec 2>&1; %s", command);
    if (process_finish(&p, &output) != status)
        FAIL("%s: %s", command, buffer_text(&output));
    return buffer_text(&output);
}

static void kill_process(process *p) {
    assert_int_equal(kill(p->pid, SIGKILL), 0);
    process_finish(p, NULL);
}

void broker_kill(broker *b) {
    kill_process(&b->server);
}

test_server *node_start(const broker *b, const char *options) {
    return test_server_start(
        formatted("--cluster %s --workers 2 --limit session-items=0 " NO_RATE_LIMITS " %s",
                  b->url.text, options));
}

void nodes_await(test_server *const *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        EVENTUALLY(node_metric(nodes[i], "mashzal_cluster_nodes") == (double)count &&
                   node_metric(nodes[i], "mashzal_ready") == 1);
}

void node_kill(test_server *server) {
    kill_process(&server->daemon);
    test_server_stop(server);
}

double node_metric(const test_server *server, const char *name) {
    static const char request[] =
        "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    peer p = peer_connect(server->port, 0);
    assert_int_equal(write(p.socket, request, strlen(request)), strlen(request));
    char piece[4096];
    for (ssize_t size; (size = read(p.socket, piece, sizeof piece)) > 0;)
        buffer_add(&p.received, piece, size);
    double sum = 0;
    bool found = false;
    for (char *line, *rest = (char *)buffer_text(&p.received);
         (line = strtok_r(rest, "\n", &rest));) {
        if (strncmp(line, name, strlen(name)) == 0) {
            sum += strtod(strrchr(line, ' '), NULL);
            found = true;
        }
    }
    peer_close(&p);
    if (!found)
        FAIL("there is no metric %s", name);
    return sum;
}

unsigned node_sessions(const test_server *server) {
    return (unsigned)node_metric(server, "mashzal_sessions{");
}

balancer balancer_start(const test_server *usual, const test_server *spare) {
    uint16_t port = test_free_port();
    FILE *config = fopen(scratch_path("nginx.conf"), "w");
    assert_non_null(config);
    fprintf(config,
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            "http { access_log off; client_body_temp_path .; proxy_temp_path .;\n"
            "  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;\n"
            "  upstream nodes { server 127.0.0.1:%u; server 127.0.0.1:%u backup; }\n"
            "  server { listen 127.0.0.1:%u; location / { proxy_pass http://nodes;\n"
            "    proxy_http_version 1.1; proxy_set_header Host localhost;\n"
            "    proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;\n"
            "} } }\n",
            usual->port, spare->port, port);
    assert_int_equal(fclose(config), 0);
    balancer b = {process_start("PATH=$PATH:/usr/sbin exec nginx -p . -e nginx.log -c nginx.conf"),
                  short_text_of(formatted("127.0.0.1:%u", port))};
    EVENTUALLY(try_port(connect_to, port));
    return b;
}

void balancer_stop(balancer *b) {
    kill_process(&b->nginx);
}

mashzal_client *balancer_connect(const balancer *b, const char *token) {
    mashzal_client *client = mashzal_new();
    mashzal_set_patience(client, TEST_TIMEOUT_MS);
    EVENTUALLY(mashzal_connect(client, b->link.text, token) == MASHZAL_OK);
    return client;
}

static mashzal_status attempt(mashzal_client *client, const Mashzal__Request *request,
                              Mashzal__Reply **reply) {
    uint32_t call = 0;
    mashzal_status status = mashzal_start(client, request, &call);
    return status ? status : mashzal_finish(client, call, TEST_TIMEOUT_MS, reply);
}

const Mashzal__Reply *test_cluster_call(mashzal_client *client, const Mashzal__Request *request,
                                        const char *where) {
    enum {
        MOST_ATTEMPTS = 5,
    };
    static Mashzal__Reply *last;
    Mashzal__Reply *reply = NULL;
    mashzal_status status = MASHZAL_UNAVAILABLE;
    for (int i = 0; i < MOST_ATTEMPTS && status == MASHZAL_UNAVAILABLE; i++)
        status = attempt(client, request, &reply);
    test_check_status(client, status, MASHZAL_OK, "", where);
    mashzal_reply_free(last);
    return last = reply;
}

short_text test_cluster_boot(mashzal_client *admin) {
    short_text id = short_text_of(
        CALL_RETRYING(admin, "", CreateSession, create_session, .machine = "rk86", .paused = true)
            ->created->session->id);
    assert_true(CALL_RETRYING(admin, id.text, Run, run, .microseconds = SECOND, .until_text = "-->")
                    ->ran->found);
    return id;
}

short_text test_cluster_hash(mashzal_client *client, const char *session) {
    ProtobufCBinaryData hash = CALL_RETRYING(client, session, HashState, hash_state)->hash;
    assert_int_equal(hash.len, TEST_HASH_SIZE);
    short_text hex;
    sodium_bin2hex(hex.text, sizeof hex.text, hash.data, hash.len);
    return hex;
}

void test_cluster_poke(mashzal_client *client, const char *session, uint8_t value) {
    CALL_RETRYING(client, session, WriteMemory, write_memory, .address = SPARE_RAM,
                  .values = {1, &value});
}

void test_cluster_make_noise(mashzal_client *client, const char *session) {
    CALL_RETRYING(client, session, WriteMemory, write_memory,
                  .values = {test_noise_code.size, (uint8_t *)test_noise_code.data});
    CALL_RETRYING(client, session, Jump, jump);
    CALL_RETRYING(client, session, SetPaused, set_paused, .paused = false);
    // Unlike the calls above, this one ends only when the state is stored.
    Mashzal__File *now = CALL_RETRYING(client, session, SaveSnapshot, save_snapshot)->file;
    CALL_RETRYING(client, session, RestoreSnapshot, restore_snapshot, .snapshot = now);
}

buffer test_cluster_medium(uint64_t seed, size_t size) {
    buffer contents = {0};
    while (contents.size < size)
        buffer_add(&contents, &(uint64_t){random_next(&seed)}, sizeof(uint64_t));
    contents.size = size;
    return contents;
}

short_text test_cluster_keep_medium(mashzal_client *client, uint64_t seed, size_t size) {
    buffer contents = test_cluster_medium(seed, size);
    short_text id = short_text_of(
        CALL_RETRYING(client, "", KeepMedium, keep_medium, .file = FILE_OF("a.dsk", contents))
            ->item->id);
    buffer_free(&contents);
    return id;
}

void test_cluster_assert_medium(mashzal_client *client, const char *item, uint64_t seed,
                                size_t size) {
    ProtobufCBinaryData fetched =
        CALL_RETRYING(client, "", FetchItem, fetch_item, .item = (char *)item)->file->contents;
    buffer contents = test_cluster_medium(seed, size);
    assert_int_equal(fetched.len, size);
    assert_true(memcmp(fetched.data, contents.data, size) == 0);
    buffer_free(&contents);
}

short_text test_cluster_open_room(mashzal_client *teacher) {
    return short_text_of(
        CALL_RETRYING(teacher, "", OpenRoom, open_room,
                      .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86"))
            ->room->code);
}

short_text test_cluster_join(mashzal_client *client, const char *code, const char *name) {
    return short_text_of(
        CALL_RETRYING(client, "", JoinRoom, join_room, .code = (char *)code, .name = (char *)name)
            ->joined->token);
}
