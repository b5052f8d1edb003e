// Clients that lose the link to their node, while their session runs on another.
#include "../e2e/lost_connections.h"

#include "test_cluster.h"

enum {
    NODES = 3,
};

typedef struct three_nodes {
    broker nats;
    test_server *nodes[NODES];
    short_text session; ///< On the first node.
} three_nodes;

static three_nodes start_nodes(const char *limits) {
    three_nodes c = {.nats = broker_start("")};
    for (size_t i = 0; i < NODES; i++) {
        c.nodes[i] = node_start(&c.nats, formatted(LONG_LEASE " %s", limits));
        if (!i)
            c.session = test_cluster_boot(c.nodes[0]->admin);
    }
    nodes_await(c.nodes, NODES);
    return c;
}

static scene open_between(const three_nodes *c, size_t first, size_t second) {
    return scene_open(c->nodes[0]->admin, c->session, c->nodes[first]->port,
                      c->nodes[second]->port);
}

static void stop_nodes(three_nodes *c) {
    for (size_t i = 0; i < NODES; i++)
        test_server_stop(c->nodes[i]);
    broker_kill(&c->nats);
}

TEST(keys_are_released_and_connections_replaced_through_any_nodes) {
    three_nodes c = start_nodes(QUICK_HEARTBEATS LONG_KEYBOARD_LEASE);
    scene s = open_between(&c, 1, 1);
    check_that_a_stall_costs_only_keys(&s);
    relay_stop(s.relay);
    static const size_t ways[][2] = {{1, 1}, {1, 2}, {1, 0}, {0, 1}};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        s = open_between(&c, ways[i][0], ways[i][1]);
        check_that_a_client_replaces_its_connection(&s);
        // The first node has hung up by itself, though the relay still holds the old sockets.
        EVENTUALLY(describe(&s)->viewers == 0);
        relay_stop(s.relay);
    }
    stop_nodes(&c);
}

TEST(an_upload_to_another_node_keeps_the_keyboard) {
    three_nodes c = start_nodes("--limit lease-seconds=3");
    scene s = open_between(&c, 1, 1);
    mashzal_client *holder = new_client(&s, s.player_token.text, false);
    check_that_an_upload_keeps_the_keyboard(&s, holder);
    mashzal_free(holder);
    relay_stop(s.relay);
    stop_nodes(&c);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_are_released_and_connections_replaced_through_any_nodes),
        cmocka_unit_test(an_upload_to_another_node_keeps_the_keyboard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
