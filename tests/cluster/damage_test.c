// Damage to what a cluster keeps in JetStream is found as it is in a single server's store.
#include "cluster/test_buckets.h"
#include "proto/wire.h"
#include "server/cluster/record_store.h"

enum {
    MEDIUM_SEED = 1,
    MEDIUM_BYTES = 5000,
};

static void flip_piece(test_buckets *b, const uint8_t *hash) {
    blob_key key = blob_store_key((const digest *)hash, 0);
    buffer value = {0};
    assert_true(buckets_get(b, BUCKET_BLOBS, key.text, &value));
    value.data[value.size / 2] ^= 4;
    buckets_put(b, BUCKET_BLOBS, key.text, buffer_bytes(&value));
    buffer_free(&value);
}

/// Changes one bit in the body of each entry of a page whose key begins so.
static void flip_entries(test_buckets *b, bucket in, const char *key, const char *prefix) {
    buffer value = {0};
    arena memory = {0};
    assert_true(buckets_get(b, in, key, &value));
    store_page *page = record_store_unpack(&memory, buffer_bytes(&value), &(error_info){0});
    for (size_t i = 0; i < page->n_entries; i++) {
        page_entry *e = page->entries[i];
        if (strncmp(e->key, prefix, strlen(prefix)) != 0)
            continue;
        if (e->bulk)
            flip_piece(b, e->bulk->hash.data);
        else
            e->body.data[e->body.len - 1] ^= 4;
    }
    value.size = 0;
    wire_pack(&page->base, &value);
    buckets_put(b, in, key, buffer_bytes(&value));
    buffer_free(&value);
    arena_free(&memory);
}

static const Mashzal__Session *wake(mashzal_client *admin, short_text id, short_text hash) {
    assert_string_equal(test_cluster_hash(admin, id.text).text, hash.text);
    return CALL_RETRYING(admin, id.text, GetSession, get_session)->session;
}

TEST(sessions_fall_back_and_media_are_called_damaged) {
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE);
    short_text ids[3], hashes[3];
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        ids[i] = test_cluster_boot(node->admin);
        test_cluster_poke(node->admin, ids[i].text, i + 1);
        hashes[i] = test_cluster_hash(node->admin, ids[i].text);
    }
    short_text item = test_cluster_keep_medium(node->admin, MEDIUM_SEED, MEDIUM_BYTES);
    test_server_stop(node);

    test_buckets b;
    buckets_open(&b, &nats, 1, LIMIT_NONE);
    flip_entries(&b, BUCKET_STATES, ids[0].text, "recording/");
    flip_entries(&b, BUCKET_STATES, ids[1].text, "progress/");
    flip_entries(&b, BUCKET_DIRECTORY, short_text_of(formatted("session/%s", ids[2].text)).text,
                 "session/");
    buffer medium = test_cluster_medium(MEDIUM_SEED, MEDIUM_BYTES);
    digest id = digest_of(buffer_bytes(&medium));
    flip_piece(&b, id.value);
    buffer_free(&medium);
    buckets_close(&b);

    node = node_start(&nats, LONG_LEASE);
    assert_int_equal(wake(node->admin, ids[0], hashes[0])->warning->kind,
                     MASHZAL__WARNING_KIND__WARNING_KIND_PAST_LOST);
    assert_int_equal(wake(node->admin, ids[1], hashes[1])->warning->kind,
                     MASHZAL__WARNING_KIND__WARNING_KIND_EARLIER_STATE);
    assert_contains(wake(node->admin, ids[2], hashes[2])->name, "Recovered");
    REFUSED(MASHZAL_DAMAGED_FILE, "is damaged", node->admin, "", FetchItem, fetch_item,
            .item = item.text);
    test_cluster_keep_medium(node->admin, MEDIUM_SEED, MEDIUM_BYTES);
    test_cluster_assert_medium(node->admin, item.text, MEDIUM_SEED, MEDIUM_BYTES);
    test_server_stop(node);
    broker_kill(&nats);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sessions_fall_back_and_media_are_called_damaged)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
