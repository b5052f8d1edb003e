// How a node reaches its cluster, and what it tells the other nodes of itself.
#pragma once

#include "server/util/limits.h"

typedef struct cluster_options {
    char *servers; ///< NATS URLs with commas between. NULL for a single box.
    char *credentials, *ca, *certificate, *key;
    unsigned replicas, drain_seconds;
    unsigned lease_seconds; ///< 0 leaves it to the number of replicas.
    char *import;           ///< Copy this data folder into the cluster, in place of serving.
    unsigned workers;
    uint32_t store_mebibytes; ///< Or LIMIT_NONE.
} cluster_options;
