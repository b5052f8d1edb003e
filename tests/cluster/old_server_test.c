// Debian 12's nats-server, 2.9.10, and its faults.
//
// It keeps a bucket in numbered blocks of 4 MB, and at start reads block 10 before block 2. If a
// crash has made it forget that a key's revision in block 2 was replaced by one in block 10, it
// then drops the newer, and leaves the older out of its index.
#include "cluster/test_buckets.h"
#include "server/cluster/blob_store.h"

enum {
    FILLER_BYTES = 500 << 10,
    FILLERS_PER_BLOCK = 8,
    MEDIUM_BYTES = 100 << 10,
};

static test_buckets buckets;

/// Moves a bucket on by so many blocks.
static void fill_blocks(bucket in, unsigned blocks) {
    static unsigned count;
    // Nodes take it for an empty page: version 1, and an unknown field.
    buffer filler = {0};
    buffer_add(&filler, "\x08\x01\xFA\x7F", 4);
    buffer_add_varint(&filler, FILLER_BYTES);
    buffer_fill(&filler, 0, FILLER_BYTES);
    for (unsigned i = 0; i < blocks * FILLERS_PER_BLOCK; i++)
        buckets_put(&buckets, in, formatted("filler-%u", count++), buffer_bytes(&filler));
    buffer_free(&filler);
}

/// NATS notes in its index files only now and then which revisions have been replaced.
static void crash(broker *nats) {
    broker_kill(nats);
    run_command(0, formatted("find %s '(' -name '*.idx' -o -name '*.fss' ')' -delete",
                             broker_folder(nats).text));
}

TEST(a_medium_that_was_kept_twice_outlasts_a_crash) {
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE " 2>node.log");
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    fill_blocks(BUCKET_BLOBS, 2);
    short_text twice = test_cluster_keep_medium(node->admin, 1, MEDIUM_BYTES);
    short_text rewritten = test_cluster_keep_medium(node->admin, 2, MEDIUM_BYTES);
    fill_blocks(BUCKET_BLOBS, 8);
    test_cluster_keep_medium(node->admin, 1, MEDIUM_BYTES);
    // Release 0.1.0 wrote a blob again at each use.
    buffer contents = test_cluster_medium(2, MEDIUM_BYTES);
    digest id = digest_of(buffer_bytes(&contents));
    blob_key key = blob_store_key(&id, 0);
    buckets_put(&buckets, BUCKET_BLOBS, key.text, buffer_bytes(&contents));
    buffer_free(&contents);
    test_server_stop(node);

    crash(&nats);
    broker_restart(&nats);
    assert_int_equal(buckets_get(&buckets, BUCKET_BLOBS, key.text, NULL), 0);
    node = node_start(&nats, LONG_LEASE " 2>node.log");
    test_cluster_assert_medium(node->admin, twice.text, 1, MEDIUM_BYTES);
    test_cluster_assert_medium(node->admin, rewritten.text, 2, MEDIUM_BYTES);
    assert_contains(run_command(0, "cat node.log"), "upgrade it to 2.10");
    test_server_stop(node);
    buckets_close(&buckets);
    broker_kill(&nats);
}

TEST(a_running_node_puts_right_the_pages_that_a_crash_has_hidden) {
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE " 2>node.log");
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    for (bucket in = BUCKET_DIRECTORY; in <= BUCKET_STATES; in++)
        fill_blocks(in, 2);
    short_text id = test_cluster_boot(node->admin);
    for (bucket in = BUCKET_DIRECTORY; in <= BUCKET_STATES; in++)
        fill_blocks(in, 8);
    short_text player = test_invite(node->admin, id.text, MASHZAL__ROLE__ROLE_PLAYER);
    test_cluster_poke(node->admin, id.text, 1);
    Mashzal__File *now = CALL(node->admin, id.text, SaveSnapshot, save_snapshot)->file;
    CALL(node->admin, id.text, RestoreSnapshot, restore_snapshot, .snapshot = now);
    short_text hash = test_state_hash(node->admin, id.text);

    crash(&nats);
    process_freeze(&node->daemon);
    broker_restart(&nats);
    short_text page = short_text_of(formatted("session/%s", id.text));
    assert_int_equal(buckets_get(&buckets, BUCKET_DIRECTORY, page.text, NULL), 0);
    assert_int_equal(buckets_get(&buckets, BUCKET_STATES, id.text, NULL), 0);
    process_thaw(&node->daemon);
    EVENTUALLY(buckets_get(&buckets, BUCKET_DIRECTORY, page.text, NULL) &&
               buckets_get(&buckets, BUCKET_STATES, id.text, NULL));
    nodes_await(&node, 1);
    test_server_stop(node);

    node = node_start(&nats, LONG_LEASE " 2>node.log");
    assert_string_equal(test_cluster_hash(test_server_connect(node, player.text), "").text,
                        hash.text);
    test_server_stop(node);
    buckets_close(&buckets);
    broker_kill(&nats);
}

static void assert_refused_to_run(const broker *nats, const char *options) {
    assert_contains(run_command(1, formatted("timeout 50 mashzald --listen 127.0.0.1:0 --ephemeral "
                                             "--cluster %s %s",
                                             nats->url.text, options)),
                    "with 3 replicas, nats-server 2.9.10 can let two nodes own one session");
}

TEST(replicas_are_refused) {
    broker nats[BROKERS_IN_CLUSTER];
    brokers_start_cluster(nats);
    assert_refused_to_run(&nats[0], "--cluster-replicas 3");
    // What counts is what the buckets have.
    buckets_open(&buckets, &nats[0], 3, LIMIT_NONE);
    assert_refused_to_run(&nats[1], "");
    test_server_stop(test_server_start("--data box"));
    assert_refused_to_run(&nats[2], "--import box");
    buckets_close(&buckets);
    for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
        broker_kill(&nats[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_medium_that_was_kept_twice_outlasts_a_crash),
        cmocka_unit_test(a_running_node_puts_right_the_pages_that_a_crash_has_hidden),
        cmocka_unit_test(replicas_are_refused),
    };
    brokers_use(NATS_OLD);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
