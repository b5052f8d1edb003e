#include "cluster/test_buckets.h"

void buckets_open(test_buckets *b, const broker *nats, unsigned replicas,
                  uint32_t store_mebibytes) {
    *b = (test_buckets){.url = nats->url};
    b->options = (cluster_options){
        .servers = b->url.text, .replicas = replicas, .store_mebibytes = store_mebibytes};
    jetstream_init(&b->js, &b->status, &b->options, "test");
    error_info err;
    EVENTUALLY(nats_client_open(&b->js.client, &err));
    EVENTUALLY(jetstream_make_buckets(&b->js, &b->options, &err));
}

void buckets_close(test_buckets *b) {
    nats_client_close(&b->js.client);
}

void buckets_put(test_buckets *b, bucket in, const char *key, bytes value) {
    EVENTUALLY(jetstream_put(&b->js, in, key, value, &(uint64_t){ANY_REVISION}, &(error_info){0}));
}

uint64_t buckets_get(test_buckets *b, bucket in, const char *key, buffer *value) {
    uint64_t revision;
    EVENTUALLY(jetstream_get(&b->js, in, key, value, &revision, &(error_info){0}));
    return revision;
}
