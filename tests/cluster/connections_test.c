// NATS sends an -ERR, on which libnats closes that connection for good.
#include "cluster/test_cluster.h"
#include "harness/relay.h"

#define FATAL_ERROR "-ERR 'Unknown Protocol Operation'\r\n"

/// In the order in which a node opens them.
enum {
    LEASE_CONNECTION,
    LINK_CONNECTION,
    STORE_CONNECTION,
};

/// The first node reaches NATS through a relay, and owns the session.
typedef struct fixture {
    broker nats;
    relay *relay;
    test_server *nodes[2];
    short_text session;
} fixture;

static fixture start(void) {
    fixture f = {.nats = broker_start("")};
    f.relay = relay_start(f.nats.port);
    broker relayed = {.url = short_text_of(formatted("nats://127.0.0.1:%u", relay_port(f.relay)))};
    f.nodes[0] = node_start(&relayed, LONG_LEASE " 2>node.log");
    f.session = test_cluster_boot(f.nodes[0]->admin);
    f.nodes[1] = node_start(&f.nats, LONG_LEASE);
    nodes_await(f.nodes, COUNT_OF(f.nodes));
    return f;
}

/// It needs the first node to hear the second, to store, and to follow the directory.
static void assert_works_and_stop(fixture *f) {
    short_text item = short_text_of(
        CALL_RETRYING(f->nodes[1]->admin, f->session.text, KeepSnapshot, keep_snapshot)->item->id);
    test_cluster_assert_medium(f->nodes[0]->admin,
                               test_cluster_keep_medium(f->nodes[1]->admin, 1, 100).text, 1, 100);
    CALL_RETRYING(f->nodes[0]->admin, f->session.text, RestoreSnapshot, restore_snapshot,
                  .item = item.text);
    nodes_await(f->nodes, COUNT_OF(f->nodes));
    assert_int_equal(node_sessions(f->nodes[0]), 1);
    EVENTUALLY(*run_command(0, "grep 'has closed a connection' node.log || true"));
    for (size_t i = 0; i < COUNT_OF(f->nodes); i++)
        test_server_stop(f->nodes[i]);
    relay_stop(f->relay);
    broker_kill(&f->nats);
}

TEST(each_connection_is_opened_again) {
    for (size_t connection = LEASE_CONNECTION; connection <= STORE_CONNECTION; connection++) {
        fixture f = start();
        relay_inject(f.relay, connection, FATAL_ERROR);
        assert_works_and_stop(&f);
    }
}

TEST(a_node_is_not_ready_while_it_lacks_a_connection) {
    for (size_t connection = LINK_CONNECTION; connection <= STORE_CONNECTION; connection++) {
        fixture f = start();
        relay_refuse(f.relay, true);
        relay_inject(f.relay, connection, FATAL_ERROR);
        EVENTUALLY(node_metric(f.nodes[0], "mashzal_ready") == 0);
        relay_refuse(f.relay, false);
        assert_works_and_stop(&f);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_connection_is_opened_again),
        cmocka_unit_test(a_node_is_not_ready_while_it_lacks_a_connection),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
