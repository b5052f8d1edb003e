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
} broker;

/// Starts nats-server with JetStream and these flags, and waits until it listens.
broker broker_start(const char *flags);
void broker_kill(broker *b);
/// Starts it again, on the same port and with the same data.
void broker_restart(broker *b);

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

/// Opens a room of Radio-86RKs, and returns its code.
short_text test_cluster_open_room(mashzal_client *teacher);
/// Joins as a new pupil, and returns the token.
short_text test_cluster_join(mashzal_client *client, const char *code, const char *name);
