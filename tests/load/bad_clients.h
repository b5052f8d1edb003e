// Clients that behave as badly as real ones do, each kind on threads of its own.
#pragma once

#include <stdio.h>

#include "load/workload.h"

typedef enum pest_kind {
    PEST_STALLED = 1,   ///< Viewers of a busy screen who stop reading.
    PEST_CHURNING = 2,  ///< Viewers who come and go, half of them with a reset.
    PEST_HALF_OPEN = 4, ///< Connections that stop in the handshake, or in a message.
    PEST_FLOODING = 8,  ///< Requests and keys as fast as they can be sent.
    PEST_SCRIPTS = 16,  ///< Sessions that are made, run at full speed and closed.
    PEST_ALL = 31,
} pest_kind;

typedef struct pests pests;

pests *pests_start(stage *s, unsigned kinds);

/// The fewest times that any of them has gone through its routine.
size_t pests_least_rounds(const pests *all);

/// Prints how often each did, unless `report` is NULL.
void pests_stop(pests *all, FILE *report);
