// A TCP relay on loopback that stands for a bad network. It runs on a thread of its own.
#pragma once

#include "base/basics.h"

typedef struct relay relay;

typedef enum relay_direction {
    RELAY_TO_SERVER = 1,
    RELAY_TO_CLIENT = 2,
    RELAY_BOTH = RELAY_TO_SERVER | RELAY_TO_CLIENT,
} relay_direction;

relay *relay_start(uint16_t server_port);
void relay_stop(relay *r);

uint16_t relay_port(const relay *r);

/// Sends later connections to another server, as a load balancer would.
void relay_redirect(relay *r, uint16_t server_port);

/// The connections that are open now pass nothing that way, not even their end. Nothing is lost.
void relay_stall(relay *r, relay_direction which);
void relay_resume(relay *r);

/// Closes the clients' ends of the connections that are open now. The server hears nothing of it.
void relay_half_close(relay *r);

/// Sends a client bytes as if from the server. Connections count from 0, in the order that they
/// came.
void relay_inject(relay *r, size_t connection, const char *text);

/// While it refuses, it closes each new connection at once.
void relay_refuse(relay *r, bool refusing);

/// Limits each direction of each connection. 0 lifts the limit.
void relay_throttle(relay *r, unsigned bytes_per_second);
