// Real NATS servers, nodes and a load balancer on loopback. Whatever goes wrong fails the test.
#pragma once

#include "harness/viewer.h"

/// A lease so long that a node keeps it however busy the host is.
#define LONG_LEASE "--cluster-lease 120"

/// A port that nothing listens on, and that the system gives to no one by itself.
uint16_t test_free_port(void);

typedef struct broker {
    process server;
    uint16_t port;
    short_text flags, url;
    const char *program;
} broker;

typedef enum nats_kind {
    NATS_ANY,    ///< A recent one if there is one, or else whichever is installed.
    NATS_RECENT, ///< 2.10 or later: the one that deploy/get-nats-server.sh provides.
    NATS_OLD,    ///< Debian 12's 2.9.10.
} nats_kind;

/// Chooses the nats-server of the brokers that start from now on. If there is no such, the program
/// says so and exits as skipped.
void brokers_use(nats_kind kind);

/// Starts nats-server with JetStream and these flags, and waits until it listens.
broker broker_start(const char *flags);

enum {
    BROKERS_IN_CLUSTER = 3,
};

/// Starts a NATS cluster. It can hold three replicas when this returns. Call
/// nats_client_close_library at the program's end.
void brokers_start_cluster(broker nats[BROKERS_IN_CLUSTER]);
void broker_kill(broker *b);
/// Starts it again, on the same port and with the same data.
void broker_restart(broker *b);

/// Its JetStream folder, within the scratch folder.
short_text broker_folder(const broker *b);

/// Sends SIGSTOP and waits for its effect; sends SIGCONT.
void process_freeze(const process *p);
void process_thaw(const process *p);

/// Runs a shell command that must exit with `status`, and returns what it has printed on both
/// outputs, until the next call.
const char *run_command(int status, const char *command);

test_server *node_start(const broker *b, const char *options);

/// Waits until each of the nodes knows of just so many.
void nodes_await(test_server *const *nodes, size_t count);

/// Ends the daemon with SIGKILL, and frees the server.
void node_kill(test_server *server);

/// The sum of the samples of /metrics that begin with `name`.
double node_metric(const test_server *server, const char *name);

/// The number of sessions that the node owns.
unsigned node_sessions(const test_server *server);

/// nginx, which sends all connections to `usual` for as long as that takes them.
typedef struct balancer {
    process nginx;
    short_text link;
} balancer;

balancer balancer_start(const test_server *usual, const test_server *spare);
void balancer_stop(balancer *b);
mashzal_client *balancer_connect(const balancer *b, const char *token);

/// Like CALL, but tried again for as long as it is MASHZAL_UNAVAILABLE.
#define CALL_RETRYING(client, ...) test_cluster_call(client, MASHZAL_REQUEST(__VA_ARGS__), HERE)
const Mashzal__Reply *test_cluster_call(mashzal_client *client, const Mashzal__Request *request,
                                        const char *where);

/// A new Radio-86RK at its prompt, paused. These go through CALL_RETRYING.
short_text test_cluster_boot(mashzal_client *admin);
short_text test_cluster_hash(mashzal_client *client, const char *session);
void test_cluster_poke(mashzal_client *client, const char *session, uint8_t value);
/// Makes it fill its screen with noise in real time.
void test_cluster_make_noise(mashzal_client *client, const char *session);

/// Keeps a medium of `size` random bytes in the library, and returns its id.
short_text test_cluster_keep_medium(mashzal_client *client, uint64_t seed, size_t size);
/// Asserts that an item holds what test_cluster_keep_medium made of these.
void test_cluster_assert_medium(mashzal_client *client, const char *item, uint64_t seed,
                                size_t size);
/// Those bytes.
buffer test_cluster_medium(uint64_t seed, size_t size);

/// Opens a room of Radio-86RKs, and returns its code.
short_text test_cluster_open_room(mashzal_client *teacher);
/// Joins as a new pupil, and returns the token.
short_text test_cluster_join(mashzal_client *client, const char *code, const char *name);
