// NATS loses writes that it has acknowledged. A power cut is played by putting an earlier copy of
// its folder back.
#include "cluster/test_buckets.h"

enum {
    MEDIUM_BYTES = 600 << 10,
};

/// What is in NATS's folder now outlasts the next power cut.
static void flush(const broker *nats) {
    process_freeze(&nats->server);
    run_command(0, formatted("rm -rf flushed; cp -a %s flushed", broker_folder(nats).text));
    process_thaw(&nats->server);
}

/// `lost` is the part of JetStream's streams that goes back, or "" for all.
static void cut_power(broker *nats, const char *lost) {
    broker_kill(nats);
    short_text folder = broker_folder(nats);
    run_command(0, formatted("part='jetstream/$G/streams/%s'; rm -rf \"%s/$part\"; "
                             "cp -a \"flushed/$part\" \"%s/$part\"",
                             lost, folder.text, folder.text));
}

static uint64_t state_revision(test_buckets *buckets, const char *session) {
    return buckets_get(buckets, BUCKET_STATES, session, NULL);
}

/// Gives a paused session a state of its own, waits until that is stored, and returns its hash.
static short_text change_state(mashzal_client *client, const char *session, uint8_t value) {
    test_cluster_poke(client, session, value);
    Mashzal__File *now = CALL_RETRYING(client, session, SaveSnapshot, save_snapshot)->file;
    CALL_RETRYING(client, session, RestoreSnapshot, restore_snapshot, .snapshot = now);
    return test_cluster_hash(client, session);
}

static Mashzal__Invitation *invite(mashzal_client *client, const char *session,
                                   Mashzal__Role role) {
    return CALL_RETRYING(client, session, Invite, invite, .role = role)->invitation;
}

typedef struct link_ids {
    short_text id, token;
} link_ids;

static link_ids ids_of(const Mashzal__Invitation *invitation) {
    return (link_ids){short_text_of(invitation->id), short_text_of(invitation->token)};
}

static void assert_revoked(test_server *node, const link_ids *link) {
    REFUSED(MASHZAL_UNAUTHENTICATED, "", test_server_connect(node, node->token), "", Hello, hello,
            .token = (char *)link->token.text);
}

/// The nodes die without saving, and another shows what the store holds.
static test_server *replace_nodes(const broker *nats, test_server **nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        node_kill(nodes[i]);
    return node_start(nats, LONG_LEASE);
}

/// Nodes that are replaced have a lease that soon runs out. It may do so before, on a busy host.
#define SHORT_LEASE "--cluster-lease 5"

TEST(what_the_nodes_hold_is_written_again) {
    broker nats = broker_start("");
    test_server *nodes[] = {node_start(&nats, SHORT_LEASE), node_start(&nats, SHORT_LEASE)};
    nodes_await(nodes, COUNT_OF(nodes));
    mashzal_client *admin = nodes[0]->admin;
    short_text older = test_cluster_boot(admin), closed = test_cluster_boot(admin);
    link_ids player = ids_of(invite(admin, older.text, MASHZAL__ROLE__ROLE_PLAYER));
    link_ids teacher = ids_of(invite(admin, "", MASHZAL__ROLE__ROLE_TEACHER));
    change_state(admin, older.text, 1);
    flush(&nats);

    short_text sessions[] = {older, test_cluster_boot(admin), test_cluster_boot(admin)};
    short_text hashes[COUNT_OF(sessions)];
    for (size_t i = 0; i < COUNT_OF(sessions); i++)
        hashes[i] = change_state(admin, sessions[i].text, 2 + i);
    short_text snapshot = short_text_of(
        CALL_RETRYING(admin, sessions[1].text, KeepSnapshot, keep_snapshot)->item->id);
    short_text medium = test_cluster_keep_medium(nodes[1]->admin, 1, MEDIUM_BYTES);
    link_ids later = ids_of(invite(admin, sessions[2].text, MASHZAL__ROLE__ROLE_PLAYER));
    CALL_RETRYING(admin, older.text, Revoke, revoke, .invitation = player.id.text);
    CALL_RETRYING(admin, "", Revoke, revoke, .invitation = teacher.id.text);
    CALL_RETRYING(admin, closed.text, CloseSession, close_session);

    // The nodes are held while the test looks at what has survived, and then notice one by one.
    cut_power(&nats, "");
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        process_freeze(&nodes[i]->daemon);
    broker_restart(&nats);
    static test_buckets buckets;
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    uint64_t survived[COUNT_OF(sessions)];
    for (size_t i = 0; i < COUNT_OF(sessions); i++)
        survived[i] = state_revision(&buckets, sessions[i].text);
    assert_true(survived[0] && !survived[1] && !survived[2]);
    process_thaw(&nodes[1]->daemon);
    EVENTUALLY(state_revision(&buckets, sessions[1].text) ||
               state_revision(&buckets, sessions[2].text));
    process_thaw(&nodes[0]->daemon);
    for (size_t i = 0; i < COUNT_OF(sessions); i++)
        EVENTUALLY(state_revision(&buckets, sessions[i].text) > survived[i]);
    buckets_close(&buckets);

    nodes_await(nodes, COUNT_OF(nodes));
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        for (size_t k = 0; k < COUNT_OF(sessions); k++)
            assert_string_equal(test_cluster_hash(nodes[i]->admin, sessions[k].text).text,
                                hashes[k].text);
        assert_true(node_metric(nodes[i], "mashzal_cluster_rollbacks_total") == 1);
    }

    test_server *next = replace_nodes(&nats, nodes, COUNT_OF(nodes));
    assert_int_equal(CALL(next->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     COUNT_OF(sessions));
    for (size_t i = 0; i < COUNT_OF(sessions); i++)
        assert_string_equal(test_cluster_hash(next->admin, sessions[i].text).text, hashes[i].text);
    assert_string_equal(test_cluster_hash(test_server_connect(next, later.token.text), "").text,
                        hashes[2].text);
    assert_revoked(next, &player);
    assert_revoked(next, &teacher);
    test_cluster_assert_medium(next->admin, medium.text, 1, MEDIUM_BYTES);
    CALL(next->admin, older.text, RestoreSnapshot, restore_snapshot, .item = snapshot.text);
    assert_string_equal(test_cluster_hash(next->admin, older.text).text, hashes[1].text);
    test_server_stop(next);
    broker_kill(&nats);
}

/// One node with one session, whose state is to be stored again once `lose` has struck.
static void assert_session_survives(void (*lose)(broker *nats)) {
    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE);
    flush(&nats);
    short_text id = test_cluster_boot(node->admin), hash = change_state(node->admin, id.text, 1);
    short_text item =
        short_text_of(CALL(node->admin, id.text, KeepSnapshot, keep_snapshot)->item->id);
    lose(&nats);
    broker_restart(&nats);
    // This waits until the node has looked at the store.
    test_cluster_keep_medium(node->admin, 1, 1);
    assert_string_equal(test_cluster_hash(node->admin, id.text).text, hash.text);
    test_server_stop(node);

    node = node_start(&nats, LONG_LEASE);
    assert_string_equal(test_cluster_hash(node->admin, id.text).text, hash.text);
    CALL(node->admin, id.text, RestoreSnapshot, restore_snapshot, .item = item.text);
    test_server_stop(node);
    broker_kill(&nats);
}

static void lose_blobs(broker *nats) {
    cut_power(nats, "KV_mashzal-blobs");
}

static void lose_everything(broker *nats) {
    broker_kill(nats);
    run_command(0, formatted("rm -r %s", broker_folder(nats).text));
}

TEST(the_blobs_alone_may_go_back) {
    assert_session_survives(lose_blobs);
}

TEST(nats_may_come_back_empty) {
    assert_session_survives(lose_everything);
}

TEST(a_node_whose_lease_had_ended_restores_nothing) {
    broker nats = broker_start("");
    test_server *stale = node_start(&nats, "--cluster-lease 3");
    short_text id = test_cluster_boot(stale->admin);
    test_server *nodes[] = {stale, node_start(&nats, LONG_LEASE)};
    nodes_await(nodes, COUNT_OF(nodes));
    process_freeze(&stale->daemon);
    // In this copy the frozen node still has its lease, and the session.
    flush(&nats);
    EVENTUALLY(node_sessions(nodes[1]) == 1);
    short_text hash = change_state(nodes[1]->admin, id.text, 7);
    cut_power(&nats, "");
    broker_restart(&nats);
    test_cluster_keep_medium(nodes[1]->admin, 1, 1);

    process_thaw(&stale->daemon);
    nodes_await(nodes, COUNT_OF(nodes));
    EVENTUALLY(node_sessions(stale) == 0);
    assert_string_equal(test_cluster_hash(stale->admin, id.text).text, hash.text);
    test_server_stop(nodes[1]);
    assert_string_equal(test_cluster_hash(stale->admin, id.text).text, hash.text);
    test_server_stop(stale);
    broker_kill(&nats);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_the_nodes_hold_is_written_again),
        cmocka_unit_test(the_blobs_alone_may_go_back),
        cmocka_unit_test(nats_may_come_back_empty),
        cmocka_unit_test(a_node_whose_lease_had_ended_restores_nothing),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
