// Real NATS servers, nodes and a load balancer on loopback. Whatever goes wrong fails the test.
#pragma once

#include "harness/viewer.h"

/// No stall of the host loses a node this lease.
#define STEADY "--cluster-lease 120"

/// A port that nothing listens on, and that the system gives to no one by itself.
uint16_t fleet_free_port(void);

typedef struct broker {
    process server;
    uint16_t port;
    label flags, url;
} broker;

/// Starts nats-server with JetStream and these flags, and waits until it listens.
broker broker_start(const char *flags);
void broker_kill(broker *b);
/// Starts it again, on the same port and with the same data.
void broker_revive(broker *b);

hall *node_start(const broker *b, const char *options);

/// Waits until each of the nodes knows of just so many.
void nodes_await(hall *const *nodes, size_t count);

/// Ends the daemon with SIGKILL, and frees the hall.
void node_kill(hall *h);

/// The sum of the samples of /metrics that begin with `name`.
double node_metric(const hall *h, const char *name);

/// How many sessions it has as its own.
unsigned node_sessions(const hall *h);

/// nginx, which sends all connections to `usual` for as long as that takes them.
typedef struct balancer {
    process nginx;
    label link;
} balancer;

balancer balancer_start(const hall *usual, const hall *spare);
void balancer_stop(balancer *b);
mashzal_client *balancer_connect(const balancer *b, const char *token);

/// Like CALL, but tried again for as long as it is MASHZAL_UNAVAILABLE.
#define SURELY(client, ...) fleet_call(client, MASHZAL_REQUEST(__VA_ARGS__), HERE)
const Mashzal__Reply *fleet_call(mashzal_client *client, const Mashzal__Request *request,
                                 const char *where);

/// A new Radio-86RK at its prompt, paused. These go through SURELY.
label fleet_boot(mashzal_client *admin);
label fleet_hash(mashzal_client *client, const char *session);
void fleet_poke(mashzal_client *client, const char *session, uint8_t value);
/// Makes it fill its screen with noise in real time.
void fleet_make_noise(mashzal_client *client, const char *session);

/// These give the code of a new room of Radio-86RKs, and the token of a new pupil.
label fleet_open_room(mashzal_client *teacher);
label fleet_join(mashzal_client *client, const char *code, const char *name);
