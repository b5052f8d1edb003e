// Nodes that die or freeze, and NATS that goes away. No snapshot that was acknowledged is lost, and
// no session has two owners.
#include <poll.h>

#include "cluster/test_cluster.h"

/// Only the node that is to fail has a short lease.
#define FRAIL "--cluster-lease 4"

enum {
    NODES = 3,
    MOST_KEPT = 32,
};

/// A session on the first node, and the snapshots of it that have been acknowledged.
typedef struct scenario {
    broker nats;
    test_server *nodes[NODES];
    short_text session, noisy;
    size_t kept;
    short_text items[MOST_KEPT], hashes[MOST_KEPT];
} scenario;

static void keep(scenario *s, mashzal_client *client) {
    test_cluster_poke(client, s->session.text, s->kept + 1);
    s->hashes[s->kept] = test_cluster_hash(client, s->session.text);
    s->items[s->kept++] = short_text_of(
        CALL_RETRYING(client, s->session.text, KeepSnapshot, keep_snapshot)->item->id);
}

static void assert_none_lost(const scenario *s, mashzal_client *client) {
    for (size_t i = 0; i < s->kept; i++) {
        CALL_RETRYING(client, s->session.text, RestoreSnapshot, restore_snapshot,
                      .item = (char *)s->items[i].text);
        assert_string_equal(test_cluster_hash(client, s->session.text).text, s->hashes[i].text);
    }
}

static void start_scenario(scenario *s, const char *first_node) {
    *s = (scenario){.nats = broker_start("")};
    s->nodes[0] = node_start(&s->nats, first_node);
    s->session = test_cluster_boot(s->nodes[0]->admin);
    s->noisy = test_cluster_boot(s->nodes[0]->admin);
    test_cluster_make_noise(s->nodes[0]->admin, s->noisy.text);
    for (size_t i = 1; i < NODES; i++)
        s->nodes[i] = node_start(&s->nats, LONG_LEASE);
    nodes_await(s->nodes, NODES);
    for (size_t i = 0; i < NODES; i++)
        keep(s, s->nodes[i]->admin);
}

static void end_scenario(scenario *s) {
    for (size_t i = 0; i < NODES; i++)
        if (s->nodes[i])
            test_server_stop(s->nodes[i]);
    broker_kill(&s->nats);
}

static unsigned count_owned(const scenario *s, size_t from) {
    unsigned count = 0;
    for (size_t i = from; i < NODES; i++)
        count += node_sessions(s->nodes[i]);
    return count;
}

/// Waits for a new keyframe, and for ticks after it.
static void await_flow(mashzal_client *client, const view *v, unsigned keyframes) {
    POLL_UNTIL(client, v->keyframes > keyframes);
    unsigned ticks = v->ticks;
    POLL_UNTIL(client, v->ticks > ticks + 5);
    assert_false(v->garbled);
}

TEST(others_take_up_the_sessions_of_a_node_that_is_killed) {
    static scenario s;
    start_scenario(&s, FRAIL);
    balancer front = balancer_start(s.nodes[0], s.nodes[1]);
    mashzal_client *clients[] = {balancer_connect(&front, s.nodes[0]->token), s.nodes[2]->admin};
    viewer seen[2] = {0};
    const view *views[2];
    for (size_t i = 0; i < 2; i++)
        await_flow(clients[i], views[i] = viewer_attach(&seen[i], clients[i], s.noisy.text), 0);
    // Restoring is acknowledged only when it is stored, so this state is the last checkpoint.
    assert_none_lost(&s, clients[1]);
    short_text hash = test_cluster_hash(clients[1], s.session.text);
    s.hashes[s.kept] = hash;
    s.items[s.kept++] = short_text_of(
        CALL_RETRYING(clients[1], s.session.text, KeepSnapshot, keep_snapshot)->item->id);
    node_kill(s.nodes[0]);
    s.nodes[0] = NULL;

    for (size_t i = 0; i < 2; i++) {
        assert_string_equal(test_cluster_hash(clients[i], s.session.text).text, hash.text);
        await_flow(clients[i], views[i], 1);
        assert_int_equal(seen[i].gones, 0);
        mashzal_listen(clients[i], NULL, NULL);
        viewer_free(&seen[i]);
    }
    assert_none_lost(&s, clients[0]);
    assert_int_equal(count_owned(&s, 1), 2);
    mashzal_free(clients[0]);
    balancer_stop(&front);
    end_scenario(&s);
}

static void send_with_id(peer *p, Mashzal__Request *request) {
    request->id = 7;
    peer_send(p, request);
}

TEST(a_node_that_was_frozen_past_its_lease_says_and_stores_nothing_more) {
    static scenario s;
    start_scenario(&s, FRAIL);
    test_server *frozen = s.nodes[0];
    mashzal_client *other = s.nodes[1]->admin;
    peer old = test_server_login_peer(frozen, frozen->token);
    send_with_id(&old, MASHZAL_REQUEST(s.noisy.text, Attach, attach));
    AWAIT_REPLY(&old, MASHZAL_OK, "");
    // This is under way during the freeze, and would end right after it.
    send_with_id(&old, MASHZAL_REQUEST(s.noisy.text, Run, run, .microseconds = SECOND / 2));
    for (int i = 0; i < 3; i++)
        assert_int_equal(peer_receive(&old), PEER_BINARY);
    process_freeze(&frozen->daemon);
    send_with_id(&old,
                 MASHZAL_REQUEST(s.session.text, KeepSnapshot, keep_snapshot, .name = "stale"));
    send_with_id(&old, MASHZAL_REQUEST(s.session.text, Reset, reset, .cold = true));

    EVENTUALLY(count_owned(&s, 1) == 2);
    keep(&s, other);
    CALL_RETRYING(other, s.noisy.text, SetPaused, set_paused, .paused = true);
    CALL_RETRYING(other, s.noisy.text, RestoreSnapshot, restore_snapshot, .item = s.items[0].text);
    peer_kind kind = PEER_BINARY;
    while (kind != PEER_ENDED && poll(&(struct pollfd){old.socket, POLLIN, 0}, 1, 0) == 1)
        kind = peer_receive(&old);
    process_thaw(&frozen->daemon);
    while ((kind = peer_receive(&old)) != PEER_ENDED && kind != PEER_CLOSE)
        assert_int_equal(kind, PEER_PING);
    peer_close(&old);

    // It comes back as a new node, with nothing of its own.
    nodes_await(s.nodes, NODES);
    assert_int_equal(node_sessions(frozen), 0);
    assert_int_equal(count_owned(&s, 0), 2);
    const Mashzal__ItemList *items = CALL_RETRYING(frozen->admin, "", ListItems, list_items)->items;
    for (size_t i = 0; i < items->n_items; i++)
        assert_string_not_equal(items->items[i]->name, "stale");
    assert_none_lost(&s, frozen->admin);

    // What is stored is the new owners' work, as a node that has only the store shows.
    for (size_t i = 0; i < NODES; i++) {
        test_server_stop(s.nodes[i]);
        s.nodes[i] = NULL;
    }
    s.nodes[0] = node_start(&s.nats, LONG_LEASE);
    assert_string_equal(test_cluster_hash(s.nodes[0]->admin, s.noisy.text).text, s.hashes[0].text);
    assert_string_equal(test_cluster_hash(s.nodes[0]->admin, s.session.text).text,
                        s.hashes[s.kept - 1].text);
    end_scenario(&s);
}

TEST(a_restart_of_nats_only_delays_calls) {
    static scenario s;
    start_scenario(&s, LONG_LEASE);
    mashzal_client *local = s.nodes[0]->admin, *remote = s.nodes[1]->admin;
    viewer seen = {0};
    const view *v = viewer_attach(&seen, remote, s.noisy.text);
    await_flow(remote, v, 0);
    test_cluster_poke(local, s.session.text, 0xAA);
    s.hashes[s.kept] = test_cluster_hash(local, s.session.text);

    broker_kill(&s.nats);
    uint32_t call;
    assert_done(
        local,
        mashzal_start(local, MASHZAL_REQUEST(s.session.text, KeepSnapshot, keep_snapshot), &call));
    CALL(local, s.noisy.text, Run, run, .microseconds = SECOND / 5);
    assert_status(local, mashzal_finish(local, call, 0, NULL), MASHZAL_PENDING);
    broker_restart(&s.nats);
    Mashzal__Reply *reply;
    assert_done(local, mashzal_finish(local, call, TEST_TIMEOUT_MS, &reply));
    s.items[s.kept++] = short_text_of(reply->item->id);
    mashzal_reply_free(reply);

    keep(&s, remote);
    assert_none_lost(&s, s.nodes[2]->admin);
    CALL_RETRYING(remote, s.noisy.text, SetPaused, set_paused, .paused = true);
    view_await_screenshot(v, remote, s.noisy.text);
    assert_false(v->garbled);
    assert_int_equal(node_sessions(s.nodes[0]), 2);
    assert_int_equal(count_owned(&s, 0), 2);
    viewer_free(&seen);
    end_scenario(&s);
}

TEST(without_nats_a_node_stands_still_and_then_goes_on_with_nothing_lost) {
    broker nats = broker_start("");
    test_server *server = node_start(&nats, FRAIL);
    short_text still = test_cluster_boot(server->admin), noisy = test_cluster_boot(server->admin);
    test_cluster_make_noise(server->admin, noisy.text);
    short_text hash = test_cluster_hash(server->admin, still.text);
    peer turned_away = test_server_login_peer(server, server->token);
    broker_kill(&nats);
    test_await_hangup(&turned_away);
    assert_true(node_metric(server, "mashzal_ready") == 0);
    assert_true(node_metric(server, "mashzal_store_pending_batches") <= 2);

    broker_restart(&nats);
    assert_string_equal(test_cluster_hash(server->admin, still.text).text, hash.text);
    assert_true(CALL_RETRYING(server->admin, noisy.text, Run, run, .microseconds = SECOND / 10)
                    ->ran->frames);
    assert_true(node_metric(server, "mashzal_cluster_lease_lapses_total") >= 1);
    assert_true(node_metric(server, "mashzal_cluster_takeovers_total") == 0);
    test_server_stop(server);
    broker_kill(&nats);
}

/// NATS is killed again at different moments of the nodes' reconnecting.
TEST(nodes_outlast_a_nats_that_keeps_restarting) {
    enum {
        RESTARTS = 6,
        LONGER_EACH_TIME = 90, ///< Milliseconds for which it stays up.
    };
    static scenario s;
    start_scenario(&s, LONG_LEASE);
    for (int i = 0; i < RESTARTS; i++) {
        broker_kill(&s.nats);
        broker_restart(&s.nats);
        poll(NULL, 0, i * LONGER_EACH_TIME);
    }
    for (size_t i = 0; i < NODES; i++)
        keep(&s, s.nodes[i]->admin);
    assert_none_lost(&s, s.nodes[1]->admin);
    assert_int_equal(count_owned(&s, 0), 2);
    end_scenario(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(others_take_up_the_sessions_of_a_node_that_is_killed),
        cmocka_unit_test(a_node_that_was_frozen_past_its_lease_says_and_stores_nothing_more),
        cmocka_unit_test(a_restart_of_nats_only_delays_calls),
        cmocka_unit_test(nodes_outlast_a_nats_that_keeps_restarting),
        cmocka_unit_test(without_nats_a_node_stands_still_and_then_goes_on_with_nothing_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
