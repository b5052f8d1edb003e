// NATS is killed again and again under nodes at work. Nothing that was acknowledged is lost, and
// the loss of one server of three stops no machine.
#include "cluster/test_cluster.h"
#include "server/cluster/nats_client.h"

enum {
    KILLS = 40,
    SESSIONS = 4,
    /// Together the media fill more than ten of NATS's blocks.
    MEDIA_PER_KILL = 6,
    REPEATS_PER_KILL = 3, ///< Media that the store has had for a while are kept again.
    MEDIUM_BYTES = 240 << 10,
};

typedef struct acknowledged {
    short_text snapshot, hash;
    short_text media[MEDIA_PER_KILL + REPEATS_PER_KILL];
    uint64_t seeds[MEDIA_PER_KILL + REPEATS_PER_KILL];
} acknowledged;

static void work(mashzal_client *client, const char *session, unsigned round, acknowledged *a) {
    for (unsigned i = 0; i < COUNT_OF(a->media); i++) {
        a->seeds[i] =
            (i < MEDIA_PER_KILL ? round : round / 2) * MEDIA_PER_KILL + i % MEDIA_PER_KILL;
        a->media[i] = test_cluster_keep_medium(client, a->seeds[i], MEDIUM_BYTES);
    }
    test_cluster_poke(client, session, round);
    a->hash = test_cluster_hash(client, session);
    a->snapshot =
        short_text_of(CALL_RETRYING(client, session, KeepSnapshot, keep_snapshot)->item->id);
}

static void assert_kills_lose_nothing(nats_kind kind) {
    static acknowledged all[KILLS];
    brokers_use(kind);
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE);
    short_text sessions[SESSIONS];
    for (size_t i = 0; i < SESSIONS; i++)
        sessions[i] = test_cluster_boot(node->admin);
    for (unsigned round = 0; round < KILLS; round++) {
        work(node->admin, sessions[round % SESSIONS].text, round, &all[round]);
        broker_kill(&nats);
        broker_restart(&nats);
    }
    test_cluster_keep_medium(node->admin, 0, 1);
    nodes_await(&node, 1);
    test_server_stop(node);

    node = node_start(&nats, LONG_LEASE);
    for (unsigned round = KILLS - SESSIONS; round < KILLS; round++)
        assert_string_equal(test_cluster_hash(node->admin, sessions[round % SESSIONS].text).text,
                            all[round].hash.text);
    for (acknowledged *a = all; a < all + KILLS; a++) {
        CALL(node->admin, sessions[0].text, RestoreSnapshot, restore_snapshot,
             .item = a->snapshot.text);
        assert_string_equal(test_cluster_hash(node->admin, sessions[0].text).text, a->hash.text);
        for (size_t i = 0; i < COUNT_OF(a->media); i++)
            test_cluster_assert_medium(node->admin, a->media[i].text, a->seeds[i], MEDIUM_BYTES);
    }
    test_server_stop(node);
    broker_kill(&nats);
}

TEST(kills_of_a_recent_nats_lose_nothing) {
    assert_kills_lose_nothing(NATS_RECENT);
}

TEST(kills_of_debian_12_s_nats_lose_nothing) {
    assert_kills_lose_nothing(NATS_OLD);
}

TEST(the_loss_of_any_one_of_three_servers_stops_no_machine) {
    enum {
        LOSSES = 9,
    };
    brokers_use(NATS_RECENT);
    broker nats[BROKERS_IN_CLUSTER];
    brokers_start_cluster(nats);
    test_server *first = node_start(&nats[0], "--cluster-replicas 3");
    test_server *nodes[] = {first, node_start(&nats[1], "")};
    nodes_await(nodes, COUNT_OF(nodes));
    short_text noisy = test_cluster_boot(first->admin);
    test_cluster_make_noise(first->admin, noisy.text);
    for (unsigned loss = 0; loss < LOSSES; loss++) {
        broker *lost = &nats[loss % BROKERS_IN_CLUSTER];
        broker_kill(lost);
        for (size_t i = 0; i < COUNT_OF(nodes); i++)
            CALL_RETRYING(nodes[i]->admin, noisy.text, KeepSnapshot, keep_snapshot);
        broker_restart(lost);
        // It has time to catch up before the next one goes.
        CALL_RETRYING(first->admin, noisy.text, Run, run, .microseconds = 8 * SECOND);
    }
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        assert_true(node_metric(nodes[i], "mashzal_cluster_lease_lapses_total") == 0);
        test_server_stop(nodes[i]);
    }
    for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
        broker_kill(&nats[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kills_of_a_recent_nats_lose_nothing),
        cmocka_unit_test(kills_of_debian_12_s_nats_lose_nothing),
        cmocka_unit_test(the_loss_of_any_one_of_three_servers_stops_no_machine),
    };
    brokers_use(NATS_OLD);
    brokers_use(NATS_RECENT);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
