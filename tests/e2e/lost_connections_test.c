// Links that stall, half-close or are slow, and a server that stands still.
#include "lost_connections.h"

#include <signal.h>
#include <stdlib.h>

#define SHORT_TIMEOUTS QUICK_HEARTBEATS " --limit silence-seconds=3 --limit lease-seconds=3"

static scene open_on(const test_server *server) {
    return scene_open(server->admin, test_boot_session(server->admin), server->port, server->port);
}

TEST(a_stall_costs_only_the_keys_of_those_who_send_heartbeats) {
    test_server *server = test_server_start(QUICK_HEARTBEATS);
    scene s = open_on(server);
    check_that_a_stall_costs_only_keys(&s);
    relay_stop(s.relay);
    test_server_stop(server);
}

TEST(a_client_that_comes_back_replaces_its_connection) {
    test_server *server = test_server_start(QUICK_HEARTBEATS LONG_KEYBOARD_LEASE);
    scene s = open_on(server);
    check_that_a_client_replaces_its_connection(&s);
    relay_stop(s.relay);
    test_server_stop(server);
}

TEST(a_client_that_gives_up_on_a_stall_still_has_the_keyboard) {
    test_server *server = test_server_start(QUICK_HEARTBEATS LONG_KEYBOARD_LEASE);
    scene s = open_on(server);
    share(&s, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    mashzal_client *holder = new_client(&s, s.player_token.text, true);
    use_keyboard(holder, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK);
    // The server would hear of it if the client hung up.
    relay_stall(s.relay, RELAY_TO_CLIENT);
    EVENTUALLY(is_stalled(holder));
    mashzal_set_patience(holder, 1);
    EVENTUALLY(mashzal_poll(holder, 10) == MASHZAL_STALLED);
    mashzal_set_patience(holder, TEST_TIMEOUT_MS);
    connect_through(&s, holder, s.player_token.text);
    CALL(holder, "", Reset, reset);
    assert_int_equal(describe(&s)->viewers, 1);
    mashzal_free(holder);
    relay_stop(s.relay);
    test_server_stop(server);
}

TEST(a_connection_key_gives_no_role_and_must_be_whole) {
    test_server *server = test_server_start(LONG_KEYBOARD_LEASE);
    scene s = open_on(server);
    share(&s, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    char *token = s.player_token.text;
    mashzal_client *holder = test_server_connect(server, token);
    short_text key =
        short_text_of(CALL(holder, "", Hello, hello, .token = token)->welcome->connection_key);
    use_keyboard(holder, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK);

    mashzal_client *visitor = new_client(&s, NULL, false);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "key", visitor, "", Hello, hello, .visitor = true,
            .replaces = "short");
    REFUSED(MASHZAL_UNAUTHENTICATED, "", visitor, "", Hello, hello, .token = "wrong",
            .replaces = key.text);
    CALL(holder, "", Reset, reset);
    CALL(visitor, "", Hello, hello, .visitor = true, .replaces = key.text);
    assert_int_equal(describe(&s)->holder, 0);
    REFUSED(MASHZAL_FORBIDDEN, "", visitor, "", Reset, reset);
    mashzal_status status;
    EVENTUALLY((status = mashzal_poll(holder, 10)) != MASHZAL_OK && status != MASHZAL_PENDING);
    test_check_status(holder, status, MASHZAL_CANCELLED, "replaced", HERE);
    mashzal_free(visitor);
    relay_stop(s.relay);
    test_server_stop(server);
}

typedef struct reports {
    unsigned count;
    mashzal_progress last;
} reports;

static void count_report(void *context, const mashzal_progress *progress) {
    reports *seen = context;
    assert_true(progress->done >= seen->last.done && progress->done <= progress->total);
    *seen = (reports){seen->count + 1, *progress};
}

static void assert_progress(reports *seen, bool sending) {
    assert_true(seen->count > 2);
    assert_int_equal(seen->last.sending, sending);
    assert_int_equal(seen->last.done, seen->last.total);
    *seen = (reports){0};
}

/// The admin answers no pings while the test waits for others, and so is dropped too.
static void reconnect_admin(const test_server *server) {
    assert_done(server->admin, mashzal_connect(server->admin, server->link, NULL));
}

TEST(an_upload_outlasts_the_timeouts_and_shows_progress) {
    test_server *server = test_server_start(SHORT_TIMEOUTS);
    scene s = open_on(server);
    mashzal_client *holder = new_client(&s, s.player_token.text, false);
    reports seen = {0};
    mashzal_listen_to_progress(holder, count_report, &seen);
    // The system takes the whole file at once, and the client's pings wait behind it.
    mashzal_set_patience(holder, 3000);
    check_that_an_upload_keeps_the_keyboard(&s, holder);
    assert_progress(&seen, true);
    mashzal_free(holder);
    relay_stop(s.relay);
    test_server_stop(server);
}

TEST(downloads_outlast_the_timeouts_while_a_dead_link_does_not) {
    enum {
        BYTES_PER_SECOND = 500000,
        FILE_BYTES = 4 * BYTES_PER_SECOND,
    };
    test_server *server = test_server_start(SHORT_TIMEOUTS);
    scene s = open_on(server);
    buffer file = {0};
    for (uint32_t i = 0; file.size < FILE_BYTES; i++)
        buffer_add_varint(&file, i);
    short_text item = short_text_of(
        CALL(s.admin, "", KeepMedium, keep_medium, .file = FILE_OF("a", file))->item->id);
    Mashzal__Request *fetch = MASHZAL_REQUEST("", FetchItem, fetch_item, .item = item.text);
    fetch->id = 2;
    relay_throttle(s.relay, BYTES_PER_SECOND);

    // A client of the first release takes no parts, and this one does not even answer pings.
    peer older = test_server_login_peer(&(test_server){.port = relay_port(s.relay)}, server->token);
    peer dead = test_server_login_peer(server, server->token);
    assert_true(peer_send(&older, fetch));
    Mashzal__ServerMessage *answer =
        peer_receive_message(&older, &mashzal__server_message__descriptor);
    assert_non_null(answer);
    assert_int_equal(answer->reply->file->contents.len, file.size);
    assert_memory_equal(answer->reply->file->contents.data, file.data, file.size);
    mashzal__server_message__free_unpacked(answer, NULL);
    peer_close(&older);
    test_await_hangup(&dead);

    relay_throttle(s.relay, 0);
    reconnect_admin(server);
    reports seen = {0};
    mashzal_listen_to_progress(s.admin, count_report, &seen);
    const Mashzal__File *got = test_call(s.admin, fetch, MASHZAL_OK, "", HERE)->file;
    assert_int_equal(got->contents.len, file.size);
    assert_memory_equal(got->contents.data, file.data, file.size);
    assert_progress(&seen, false);
    buffer_free(&file);
    relay_stop(s.relay);
    test_server_stop(server);
}

TEST(answering_pings_is_enough_to_stay_connected) {
    test_server *server = test_server_start("--limit silence-seconds=3");
    peer p = test_server_login_peer(server, server->token);
    // The fourth comes later than the limit.
    for (int i = 0; i < 4; i++) {
        assert_int_equal(peer_receive(&p), PEER_PING);
        assert_true(peer_send_frame(&p, PEER_PONG, true, buffer_bytes(&p.received)));
    }
    peer_close(&p);
    test_server_stop(server);
}

TEST(a_server_that_stands_still_blames_no_client) {
    enum {
        PAST_THE_TIMEOUTS = 3500,
    };
    test_server *server = test_server_start(SHORT_TIMEOUTS);
    scene s = open_on(server);
    share(&s, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    mashzal_client *holder = new_client(&s, s.player_token.text, true);
    uint32_t person = use_keyboard(holder, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK);
    assert_int_equal(kill(server->daemon.pid, SIGSTOP), 0);
    while (mashzal_poll(holder, PAST_THE_TIMEOUTS) == MASHZAL_OK)
        continue;
    bool noticed = mashzal_is_stalled(holder);
    assert_int_equal(kill(server->daemon.pid, SIGCONT), 0);
    assert_true(noticed);
    EVENTUALLY(!is_stalled(holder));
    assert_int_equal(describe(&s)->holder, person);
    mashzal_free(holder);
    relay_stop(s.relay);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stall_costs_only_the_keys_of_those_who_send_heartbeats),
        cmocka_unit_test(a_client_that_comes_back_replaces_its_connection),
        cmocka_unit_test(a_client_that_gives_up_on_a_stall_still_has_the_keyboard),
        cmocka_unit_test(a_connection_key_gives_no_role_and_must_be_whole),
        cmocka_unit_test(an_upload_outlasts_the_timeouts_and_shows_progress),
        cmocka_unit_test(downloads_outlast_the_timeouts_while_a_dead_link_does_not),
        cmocka_unit_test(answering_pings_is_enough_to_stay_connected),
        cmocka_unit_test(a_server_that_stands_still_blames_no_client),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
