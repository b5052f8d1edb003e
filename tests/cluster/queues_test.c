// The queues between two nodes stay bounded when one of them does not keep up.
#include "cluster/test_buckets.h"
#include "proto/wire.h"
#include "server/cluster/bucket_reader.h"
#include "server/cluster/record_store.h"

#define QUEUED "mashzal_cluster_queued_bytes"

enum {
    MEBIBYTE = 1 << 20,
    FILE_BYTES = 7 * MEBIBYTE,
    WINDOW_BYTES = 4 * MEBIBYTE,
    MOST_FETCHES = 8,
};

/// Clients of the gateway fetch a large file from the owner of a session.
typedef struct fixture {
    broker nats;
    test_server *owner, *gateway;
    short_text session, item;
    mashzal_client *clients[MOST_FETCHES];
    uint32_t calls[MOST_FETCHES];
} fixture;

static void start(fixture *f) {
    f->nats = broker_start("");
    f->owner = node_start(&f->nats, LONG_LEASE " --limit file-bytes=7M");
    f->session = test_cluster_boot(f->owner->admin);
    f->item = test_cluster_keep_medium(f->owner->admin, 1, FILE_BYTES);
    f->gateway = node_start(&f->nats, LONG_LEASE);
    nodes_await((test_server *[]){f->owner, f->gateway}, 2);
}

static void stop(fixture *f) {
    test_server_stop(f->gateway);
    test_server_stop(f->owner);
    broker_kill(&f->nats);
}

/// The owner gets all the calls at once, when the gateway is frozen already.
static void fetch_and_freeze_gateway(fixture *f, size_t count) {
    for (size_t i = 0; i < count; i++)
        f->clients[i] = test_server_connect(f->gateway, f->gateway->token);
    double forwarded = node_metric(f->gateway, "mashzal_cluster_forwarded_calls_total");
    process_freeze(&f->owner->daemon);
    for (size_t i = 0; i < count; i++) {
        mashzal_client *client = f->clients[i];
        assert_done(client, mashzal_start(client,
                                          MASHZAL_REQUEST(f->session.text, FetchItem, fetch_item,
                                                          .item = f->item.text),
                                          &f->calls[i]));
        assert_status(client, mashzal_finish(client, f->calls[i], 0, NULL), MASHZAL_PENDING);
    }
    EVENTUALLY(node_metric(f->gateway, "mashzal_cluster_forwarded_calls_total") ==
               forwarded + (double)count);
    // By the time that one more message has been queued, those calls have gone out.
    double sent = node_metric(f->gateway, "mashzal_cluster_sent_messages_total");
    EVENTUALLY(node_metric(f->gateway, "mashzal_cluster_sent_messages_total") > sent);
    process_freeze(&f->gateway->daemon);
    process_thaw(&f->owner->daemon);
}

static mashzal_status finish_fetch(fixture *f, size_t i) {
    Mashzal__Reply *reply = NULL;
    mashzal_status status = mashzal_finish(f->clients[i], f->calls[i], TEST_TIMEOUT_MS, &reply);
    assert_true(status || reply->file->contents.len == FILE_BYTES);
    mashzal_reply_free(reply);
    return status;
}

TEST(ticks_are_skipped_for_a_node_that_is_behind_and_its_viewers_catch_up) {
    static fixture f;
    start(&f);
    mashzal_client *watcher = f.gateway->admin;
    test_cluster_make_noise(f.owner->admin, f.session.text);
    viewer seen = {0};
    const view *v = viewer_attach(&seen, watcher, f.session.text);
    POLL_UNTIL(watcher, v->ticks > 5);
    fetch_and_freeze_gateway(&f, 1);

    EVENTUALLY(node_metric(f.owner, "mashzal_cluster_skipped_ticks_total") > 0);
    double relayed = node_metric(f.owner, "mashzal_cluster_relayed_ticks_total");
    EVENTUALLY(node_metric(f.owner, "mashzal_cluster_skipped_ticks_total") > 20);
    assert_true(node_metric(f.owner, "mashzal_cluster_relayed_ticks_total") == relayed);
    // Nothing moves any more, so only a keyframe can bring the viewer up to date.
    CALL(f.owner->admin, f.session.text, SetPaused, set_paused, .paused = true);
    process_thaw(&f.gateway->daemon);

    assert_int_equal(finish_fetch(&f, 0), MASHZAL_OK);
    view_await_screenshot(v, watcher, f.session.text);
    assert_false(v->garbled);
    assert_true(v->keyframes > 1);
    viewer_free(&seen);
    stop(&f);
}

TEST(large_replies_are_refused_when_many_wait) {
    static fixture f;
    start(&f);
    // A count of errors is only there from the first one on.
    REFUSED(MASHZAL_NOT_FOUND, "", f.owner->admin, "", FetchItem, fetch_item, .item = "none");
    fetch_and_freeze_gateway(&f, MOST_FETCHES);
    // A reply joins the queue while that holds at most two files and 16 MiB.
    const size_t fitting = 5;
    EVENTUALLY(node_metric(f.owner, "mashzal_request_errors_total") ==
               (double)(1 + MOST_FETCHES - fitting));
    assert_true(node_metric(f.owner, QUEUED) < (double)(fitting * FILE_BYTES));
    process_thaw(&f.gateway->daemon);
    size_t refused = 0;
    for (size_t i = 0; i < MOST_FETCHES; i++) {
        mashzal_status status = finish_fetch(&f, i);
        assert_true(status == MASHZAL_OK || status == MASHZAL_RATE_LIMITED);
        refused += status != MASHZAL_OK;
    }
    assert_int_equal(refused, MOST_FETCHES - fitting);
    assert_true(node_metric(f.owner, QUEUED) == 0);
    stop(&f);
}

static void find_node(void *found, const char *key, bytes value, uint64_t revision) {
    (void)revision;
    if (value.size && strncmp(key, NODE_PREFIX, strlen(NODE_PREFIX)) == 0)
        *(short_text *)found = short_text_of(formatted("mashzal.to.%s", key + strlen(NODE_PREFIX)));
}

static void send_packet(test_buckets *b, const char *subject, uint64_t offset, bytes data) {
    Mashzal__Cluster__Packet packet = MASHZAL__CLUSTER__PACKET__INIT;
    packet.from = "mock";
    packet.offset = offset;
    packet.data = wire_field(data);
    buffer packed = {0};
    wire_pack(&packet.base, &packed);
    nats_client_publish(&b->js.client, subject, buffer_bytes(&packed));
    buffer_free(&packed);
}

/// The next that the node sends to the mock. It gives `*epoch` too.
static uint64_t next_acknowledgement(natsSubscription *inbox, uint64_t *epoch) {
    natsMsg *m = NULL;
    assert_int_equal(natsSubscription_NextMsg(&m, inbox, TEST_TIMEOUT_MS), NATS_OK);
    arena memory = {0};
    const Mashzal__Cluster__Packet *packet =
        arena_unpack(&memory, &mashzal__cluster__packet__descriptor, nats_client_payload(m));
    uint64_t received = packet->received;
    *epoch = packet->epoch;
    arena_free(&memory);
    natsMsg_Destroy(m);
    return received;
}

TEST(a_node_acknowledges_no_message_that_has_to_wait) {
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE);
    static test_buckets buckets;
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    short_text subject;
    natsSubscription *inbox = NULL;
    error_info err;
    assert_ok(bucket_list(&buckets.js, BUCKET_DIRECTORY, true, find_node, &subject, &err), err);
    assert_ok(
        nats_client_subscribe(&buckets.js.client, "mashzal.to.mock", NULL, NULL, &inbox, &err),
        err);
    // A Lease whose lease_seconds are 120.
    buckets_put(&buckets, BUCKET_DIRECTORY, NODE_PREFIX "mock", bytes_of_text("\x18\x78"));
    uint64_t epoch;
    next_acknowledgement(inbox, &epoch);

    // Empty messages, which wait for a revision that the directory will not reach.
    buffer messages = {0};
    while (messages.size < WINDOW_BYTES / 32) {
        buffer_add_varint(&messages, UINT32_MAX);
        buffer_add_varint(&messages, 0);
    }
    uint64_t offset = 0;
    for (; offset < WINDOW_BYTES; offset += messages.size)
        send_packet(&buckets, subject.text, offset, buffer_bytes(&messages));
    for (int i = 0; i < 3; i++)
        assert_int_equal(next_acknowledgement(inbox, &epoch), 0);
    EVENTUALLY(node_metric(node, QUEUED) == (double)offset);

    // A sender that ignores the window starts afresh.
    for (; offset < 2 * WINDOW_BYTES; offset += messages.size)
        send_packet(&buckets, subject.text, offset, buffer_bytes(&messages));
    EVENTUALLY((next_acknowledgement(inbox, &epoch), epoch == 1));
    assert_true(node_metric(node, QUEUED) == 0);
    buffer_free(&messages);
    natsSubscription_Destroy(inbox);
    buckets_close(&buckets);
    node_kill(node);
    broker_kill(&nats);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_skipped_for_a_node_that_is_behind_and_its_viewers_catch_up),
        cmocka_unit_test(large_replies_are_refused_when_many_wait),
        cmocka_unit_test(a_node_acknowledges_no_message_that_has_to_wait),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
