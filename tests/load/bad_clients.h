// Clients that behave as badly as real ones do, each kind on threads of its own.
#pragma once

#include <stdio.h>

#include "load/workload.h"

typedef enum bad_client_kind {
    BAD_CLIENT_STALLED = 1,   ///< Viewers of a busy screen who stop reading.
    BAD_CLIENT_CHURNING = 2,  ///< Viewers who come and go, half of them with a reset.
    BAD_CLIENT_HALF_OPEN = 4, ///< Connections that stop in the handshake, or in a message.
    BAD_CLIENT_FLOODING = 8,  ///< Requests and keys as fast as they can be sent.
    BAD_CLIENT_SCRIPTS = 16,  ///< Sessions that are made, run at full speed and closed.
    BAD_CLIENT_ALL = 31,
} bad_client_kind;

typedef struct bad_clients bad_clients;

bad_clients *bad_clients_start(workload *s, unsigned kinds);

/// The fewest times that any of them has gone through its routine.
size_t bad_clients_least_rounds(const bad_clients *all);

/// Stops them, and prints each one's number of rounds unless `report` is NULL.
void bad_clients_stop(bad_clients *all, FILE *report);
