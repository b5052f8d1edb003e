#include "cluster/test_cluster.h"

#include <netinet/in.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    FIRST_PORT = 12000, ///< Linux hands out those from 32768.
    PORTS = 20000,
    PORTS_EACH = 40,
    SPARE_RAM = 0x4000,
};

static bool can(int (*act)(int, const struct sockaddr *, socklen_t), uint16_t port) {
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

uint16_t fleet_free_port(void) {
    static unsigned taken;
    uint16_t port;
    do
        port = FIRST_PORT + ((unsigned)getpid() * PORTS_EACH + taken++) % PORTS;
    while (!can(bind_to, port));
    return port;
}

void broker_revive(broker *b) {
    b->server = process_start("PATH=$PATH:/usr/sbin exec nats-server -a 127.0.0.1 -p %u -js "
                              "-sd nats-%u -l nats-%u.log %s",
                              b->port, b->port, b->port, b->flags.text);
    EVENTUALLY(can(connect_to, b->port));
}

broker broker_start(const char *flags) {
    broker b = {.flags = label_of(flags), .port = fleet_free_port()};
    b.url = label_of(formatted("nats://127.0.0.1:%u", b.port));
    broker_revive(&b);
    return b;
}

static void end(process *p) {
    assert_int_equal(kill(p->pid, SIGKILL), 0);
    process_finish(p, NULL);
}

void broker_kill(broker *b) {
    end(&b->server);
}

hall *node_start(const broker *b, const char *options) {
    return hall_start(formatted("--cluster %s --workers 2 --limit session-items=0 " HALL_UNHURRIED
                                " %s",
                                b->url.text, options));
}

void nodes_await(hall *const *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        EVENTUALLY(node_metric(nodes[i], "mashzal_cluster_nodes") == (double)count &&
                   node_metric(nodes[i], "mashzal_ready") == 1);
}

void node_kill(hall *h) {
    end(&h->daemon);
    hall_stop(h);
}

double node_metric(const hall *h, const char *name) {
    static const char request[] =
        "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    peer p = peer_connect(h->port, 0);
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

unsigned node_sessions(const hall *h) {
    return (unsigned)node_metric(h, "mashzal_sessions{");
}

balancer balancer_start(const hall *usual, const hall *spare) {
    uint16_t port = fleet_free_port();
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
                  label_of(formatted("127.0.0.1:%u", port))};
    EVENTUALLY(can(connect_to, port));
    return b;
}

void balancer_stop(balancer *b) {
    end(&b->nginx);
}

mashzal_client *balancer_connect(const balancer *b, const char *token) {
    mashzal_client *client = mashzal_new();
    mashzal_set_patience(client, PATIENCE_MILLISECONDS);
    EVENTUALLY(mashzal_connect(client, b->link.text, token) == MASHZAL_OK);
    return client;
}

static mashzal_status attempt(mashzal_client *client, const Mashzal__Request *request,
                              Mashzal__Reply **reply) {
    uint32_t call = 0;
    mashzal_status status = mashzal_start(client, request, &call);
    return status ? status : mashzal_finish(client, call, PATIENCE_MILLISECONDS, reply);
}

const Mashzal__Reply *fleet_call(mashzal_client *client, const Mashzal__Request *request,
                                 const char *where) {
    enum {
        MOST_ATTEMPTS = 5,
    };
    static Mashzal__Reply *last;
    Mashzal__Reply *reply = NULL;
    mashzal_status status = MASHZAL_UNAVAILABLE;
    for (int i = 0; i < MOST_ATTEMPTS && status == MASHZAL_UNAVAILABLE; i++)
        status = attempt(client, request, &reply);
    hall_check(client, status, MASHZAL_OK, "", where);
    mashzal_reply_free(last);
    return last = reply;
}

label fleet_boot(mashzal_client *admin) {
    label id =
        label_of(SURELY(admin, "", CreateSession, create_session, .machine = "rk86", .paused = true)
                     ->created->session->id);
    assert_true(
        SURELY(admin, id.text, Run, run, .microseconds = SECOND, .until_text = "-->")->ran->found);
    return id;
}

label fleet_hash(mashzal_client *client, const char *session) {
    ProtobufCBinaryData hash = SURELY(client, session, HashState, hash_state)->hash;
    assert_int_equal(hash.len, HALL_HASH_SIZE);
    label hex;
    sodium_bin2hex(hex.text, sizeof hex.text, hash.data, hash.len);
    return hex;
}

void fleet_poke(mashzal_client *client, const char *session, uint8_t value) {
    SURELY(client, session, WriteMemory, write_memory, .address = SPARE_RAM, .values = {1, &value});
}

void fleet_make_noise(mashzal_client *client, const char *session) {
    SURELY(client, session, WriteMemory, write_memory,
           .values = {hall_noise_code.size, (uint8_t *)hall_noise_code.data});
    SURELY(client, session, Jump, jump);
    SURELY(client, session, SetPaused, set_paused, .paused = false);
    // Unlike the calls above, this one ends only when the state is stored.
    Mashzal__File *now = SURELY(client, session, SaveSnapshot, save_snapshot)->file;
    SURELY(client, session, RestoreSnapshot, restore_snapshot, .snapshot = now);
}

label fleet_open_room(mashzal_client *teacher) {
    return label_of(
        SURELY(teacher, "", OpenRoom, open_room,
               .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86"))
            ->room->code);
}

label fleet_join(mashzal_client *client, const char *code, const char *name) {
    return label_of(
        SURELY(client, "", JoinRoom, join_room, .code = (char *)code, .name = (char *)name)
            ->joined->token);
}
