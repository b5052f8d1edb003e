// The buckets of a test's NATS, reached past the nodes. Whatever goes wrong fails the test.
#pragma once

#include "cluster/test_cluster.h"
#include "server/cluster/jetstream.h"

typedef struct test_buckets {
    short_text url;
    cluster_options options;
    jetstream_status status;
    jetstream js;
} test_buckets;

/// Connects, and makes the buckets if they are missing. `store_mebibytes` may be LIMIT_NONE.
void buckets_open(test_buckets *b, const broker *nats, unsigned replicas, uint32_t store_mebibytes);
/// Call nats_client_close_library at the program's end.
void buckets_close(test_buckets *b);

/// Writes over whatever revision there is.
void buckets_put(test_buckets *b, bucket in, const char *key, bytes value);

/// The key's revision, or 0. It waits for NATS. `value` may be NULL.
uint64_t buckets_get(test_buckets *b, bucket in, const char *key, buffer *value);
