// Buckets with three replicas, on three NATS servers.
#include <poll.h>

#include "cluster/test_cluster.h"
#include "server/cluster/nats_client.h"

TEST(with_three_replicas_a_nats_server_may_die) {
    broker nats[BROKERS_IN_CLUSTER];
    brokers_start_cluster(nats);
    test_server *nodes[] = {node_start(&nats[0], LONG_LEASE " --cluster-replicas 3"),
                            node_start(&nats[1], LONG_LEASE)};
    short_text id = test_cluster_boot(nodes[0]->admin),
               hash = test_cluster_hash(nodes[1]->admin, id.text);
    short_text item = short_text_of(
        CALL_RETRYING(nodes[1]->admin, id.text, KeepSnapshot, keep_snapshot)->item->id);
    test_cluster_poke(nodes[0]->admin, id.text, 1);

    short_text code = test_cluster_open_room(nodes[0]->admin);
    test_cluster_join(nodes[1]->admin, code.text, "Anna");

    // It is the only one that the first node was told of.
    broker_kill(&nats[0]);
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        CALL_RETRYING(nodes[i]->admin, id.text, RestoreSnapshot, restore_snapshot,
                      .item = item.text);
        assert_string_equal(test_cluster_hash(nodes[i]->admin, id.text).text, hash.text);
    }
    test_cluster_join(nodes[0]->admin, code.text, "Boris");
    short_text room = short_text_of(
        CALL_RETRYING(nodes[1]->admin, "", ListRooms, list_rooms)->rooms->rooms[0]->id);
    const Mashzal__Report *report =
        CALL_RETRYING(nodes[1]->admin, room.text, CheckRoom, check_room, .script = "expect -->")
            ->report;
    assert_true(report->n_outcomes == 2 && report->outcomes[0]->ok && report->outcomes[1]->ok);
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        test_server_stop(nodes[i]);
    for (size_t i = 1; i < BROKERS_IN_CLUSTER; i++)
        broker_kill(&nats[i]);
}

/// While NATS is frozen it answers no renewal, as in the longest election.
TEST(the_default_lease_outlasts_an_election) {
    enum {
        ELECTION_MILLISECONDS = 9000,
    };
    broker nats[BROKERS_IN_CLUSTER];
    brokers_start_cluster(nats);
    test_server *first = node_start(&nats[0], "--cluster-replicas 3");
    // This one goes by what the buckets have.
    test_server *nodes[] = {first, node_start(&nats[1], "")};
    nodes_await(nodes, COUNT_OF(nodes));
    for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
        process_freeze(&nats[i].server);
    poll(NULL, 0, ELECTION_MILLISECONDS);
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        assert_true(node_metric(nodes[i], "mashzal_cluster_lease_lapses_total") == 0);
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        node_kill(nodes[i]);
    for (size_t i = 0; i < BROKERS_IN_CLUSTER; i++)
        broker_kill(&nats[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_three_replicas_a_nats_server_may_die),
        cmocka_unit_test(the_default_lease_outlasts_an_election),
    };
    brokers_use(NATS_RECENT);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
