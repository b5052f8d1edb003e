// One user cannot keep others off the server or off a shared machine, or outstay a welcome.
#include <sys/socket.h>

#include "helpers.h"

#define ROLE(name) MASHZAL__ROLE__ROLE_##name

/// With a NULL token, as a visitor.
static mashzal_status say_hello(peer *p, const char *token) {
    send_request(p, MASHZAL_REQUEST("", Hello, hello, .token = (char *)token, .visitor = !token));
    return status_of(next_reply(p));
}

static mashzal_status enter_from(test_server *server, const char *address, const char *token,
                                 peer *p) {
    *p = open_from(server, address);
    return say_hello(p, token);
}

TEST(idle_visitors_give_way_to_staff_pupils_and_other_addresses) {
    enum {
        IDLE = 9,
    };
    test_server *server = test_server_start(BEHIND_PROXY "--limit connections=10");
    test_room room = open_room(server);
    peer idle[IDLE], others[5];
    for (size_t i = 0; i < IDLE; i++)
        assert_int_equal(enter_from(server, "192.0.2.66", NULL, &idle[i]), MASHZAL_OK);
    assert_int_equal(enter_from(server, "192.0.2.66", NULL, &others[0]), MASHZAL_AT_CAPACITY);

    assert_int_equal(enter_from(server, "192.0.2.66", server->token, &others[1]), MASHZAL_OK);
    AWAIT_REPLY(&idle[IDLE - 1], MASHZAL_AT_CAPACITY, "10 connections");
    test_pupil ann = join(&room, "Ann");
    assert_int_equal(enter_from(server, "192.0.2.66", ann.token.text, &others[2]), MASHZAL_OK);
    assert_int_equal(enter_from(server, "192.0.2.7", NULL, &others[3]), MASHZAL_OK);
    assert_int_equal(enter_from(server, "192.0.2.66", NULL, &others[4]), MASHZAL_AT_CAPACITY);
    assert_int_equal(say_hello(&idle[0], NULL), MASHZAL_OK);
    close_all(idle, IDLE);
    close_all(others, COUNT_OF(others));
    test_server_stop(server);
}

TEST(websockets_that_say_nothing_give_way_too) {
    test_server *server = test_server_start("--limit connections=10 --limit login-seconds=600");
    peer silent[50];
    for (size_t i = 0; i < COUNT_OF(silent); i++)
        silent[i] = test_server_open_peer(server);
    test_server_connect(server, server->token);
    AWAIT_REPLY(&silent[0], MASHZAL_AT_CAPACITY, "10 connections");
    close_all(silent, COUNT_OF(silent));
    test_server_stop(server);
}

TEST(one_who_stops_reading_every_frame_does_not_stall_the_others) {
    test_server *server = test_server_start("--limit stall-seconds=1 " YEAR_LONG_RUNS);
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, test_noise_code);
    peer deaf =
        test_server_login_peer(server, test_invite(server->admin, s.text, ROLE(OWNER)).text);
    send_request(&deaf, MASHZAL_REQUEST("", Attach, attach));
    AWAIT_REPLY(&deaf, MASHZAL_OK, "");
    setsockopt(deaf.socket, SOL_SOCKET, SO_RCVBUF, &(int){4096}, sizeof(int));
    uint64_t before = CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline->frame;
    send_request(&deaf, MASHZAL_REQUEST("", Run, run, .microseconds = YEAR, .every_frame = true));
    EVENTUALLY(CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline->frame > before);

    CALL(server->admin, s.text, Run, run, .microseconds = 20ULL * SECOND);
    setsockopt(deaf.socket, SOL_SOCKET, SO_RCVBUF, &(int){1 << 20}, sizeof(int));
    AWAIT_REPLY(&deaf, MASHZAL_CANCELLED, "not read");
    peer_close(&deaf);
    test_server_stop(server);
}

TEST(a_players_backlog_does_not_come_before_the_others_requests) {
    enum {
        BACKLOG = 1500,
    };
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    peer deaf =
        test_server_login_peer(server, test_invite(server->admin, s.text, ROLE(PLAYER)).text);
    for (int i = 0; i < BACKLOG; i++)
        peer_send(&deaf, MASHZAL_REQUEST("", Screenshot, screenshot));
    peer_send(&deaf, MASHZAL_REQUEST("", WriteMemory, write_memory, .address = 0x100,
                                     .values = {1, (uint8_t[]){0xA5}}));
    // The loop answers this itself, when it has queued all the rest.
    send_request(&deaf, MASHZAL_REQUEST("", GetSession, get_session));
    AWAIT_REPLY(&deaf, MASHZAL_OK, "");
    uint8_t value;
    assert_done(server->admin, mashzal_read_memory(server->admin, s.text, 0x100, &value, 1));
    assert_int_not_equal(value, 0xA5);

    // Nor does it outlast a lock.
    CALL(server->admin, s.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing,
                                    .keyboard = MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED));
    AWAIT_REPLY(&deaf, MASHZAL_CANCELLED, "withdrawn");
    peer_close(&deaf);
    test_server_stop(server);
}

/// Whether text still waits once all that was asked so far is done.
static bool is_typing(mashzal_client *admin, const char *session) {
    CALL(admin, session, HashState, hash_state);
    return CALL(admin, session, GetSession, get_session)->session->typing;
}

static void queue_text(mashzal_client *client, const char *session) {
    CALL(client, session, Type, type, .text = "DDDDDDDDDDDDDDDDDDDDDDDDDDDDDD");
}

static void set_keyboard(mashzal_client *owner, const char *session, Mashzal__KeyboardMode mode) {
    CALL(owner, session, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .keyboard = mode));
}

TEST(a_revoked_players_text_is_dropped_even_after_he_has_left) {
    test_server *server = test_server_start("");
    mashzal_client *admin = server->admin;
    short_text s = test_boot_session(admin), ids[2], tokens[2];
    for (size_t i = 0; i < 2; i++) {
        const Mashzal__Invitation *made =
            CALL(admin, s.text, Invite, invite, .role = ROLE(PLAYER))->invitation;
        ids[i] = short_text_of(made->id);
        tokens[i] = short_text_of(made->token);
    }
    mashzal_client *player = test_server_connect(server, tokens[0].text);
    queue_text(player, "");
    test_server_disconnect(server, player);
    CALL(admin, s.text, Revoke, revoke, .invitation = ids[1].text);
    assert_true(is_typing(admin, s.text));
    CALL(admin, s.text, Revoke, revoke, .invitation = ids[0].text);
    assert_false(is_typing(admin, s.text));
    test_server_stop(server);
}

TEST(a_lock_drops_the_text_of_players_and_leaves_the_owners) {
    test_server *server = test_server_start("");
    mashzal_client *admin = server->admin;
    short_text s = test_boot_session(admin);
    mashzal_client *player =
        test_server_connect(server, test_invite(admin, s.text, ROLE(PLAYER)).text);
    queue_text(player, "");
    set_keyboard(admin, s.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED);
    assert_false(is_typing(admin, s.text));

    set_keyboard(admin, s.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_OPEN);
    queue_text(player, "");
    CALL(admin, s.text, Keyboard, keyboard, .action = KEYBOARD(TAKE));
    assert_false(is_typing(admin, s.text));

    queue_text(admin, s.text);
    set_keyboard(admin, s.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED);
    assert_true(is_typing(admin, s.text));
    test_server_stop(server);
}

TEST(one_whose_text_goes_with_a_locked_players_is_told) {
    test_server *server = test_server_start("");
    mashzal_client *admin = server->admin;
    short_text s = test_boot_session(admin);
    CALL(admin, s.text, SetPaused, set_paused, .paused = false);
    static char long_text[20000];
    memset(long_text, 'D', sizeof long_text - 1);
    CALL(test_server_connect(server, test_invite(admin, s.text, ROLE(PLAYER)).text), "", Type, type,
         .text = long_text);
    uint32_t own;
    assert_done(
        admin,
        mashzal_start(admin, MASHZAL_REQUEST(s.text, Type, type, .text = "A", .wait = true), &own));
    assert_true(is_typing(admin, s.text));
    set_keyboard(admin, s.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED);
    test_check_status(admin, mashzal_finish(admin, own, TEST_TIMEOUT_MS, NULL), MASHZAL_CANCELLED,
                      "dropped", HERE);
    test_server_stop(server);
}

TEST(locking_a_room_drops_its_pupils_text_and_keeps_a_rewound_future) {
    test_server *server = test_server_start("");
    mashzal_client *admin = server->admin;
    test_room room = open_room(server);
    test_pupil ann = join(&room, "Ann");
    const char *s = ann.session.text;
    mashzal_client *client = test_server_connect(server, ann.token.text);
    CALL(client, s, SetPaused, set_paused, .paused = true);
    queue_text(client, s);
    CALL(client, s, Run, run, .microseconds = SECOND / 10);
    uint64_t end = CALL(client, s, GetTimeline, get_timeline)->timeline->last_frame;
    CALL(client, s, Seek, seek, .frame = end - 2);
    CALL(admin, room.id.text, CommandRoom, command_room, .command = ROOM_COMMAND(LOCK));
    assert_int_equal(CALL(admin, s, GetTimeline, get_timeline)->timeline->last_frame, end);
    CALL(admin, s, Run, run, .microseconds = SECOND / 10);
    assert_false(is_typing(admin, s));
    test_server_stop(server);
}

TEST(a_link_that_expires_issues_none_that_outlasts_it) {
    test_server *server = test_server_start("");
    short_text s = test_boot_session(server->admin);
    const char *const scopes[] = {s.text, ""};
    for (size_t i = 0; i < COUNT_OF(scopes); i++) {
        Mashzal__Role role = *scopes[i] ? ROLE(OWNER) : ROLE(ADMIN);
        const Mashzal__Invitation *first =
            CALL(server->admin, scopes[i], Invite, invite, .role = role, .seconds = 1000)
                ->invitation;
        uint64_t ends = first->expires_unix_seconds;
        mashzal_client *guest = test_server_connect(server, first->token);
        for (uint32_t seconds = 0; seconds <= 5000; seconds += 5000)
            assert_int_equal(
                CALL(guest, scopes[i], Invite, invite, .role = role, .seconds = seconds)
                    ->invitation->expires_unix_seconds,
                ends);
        assert_in_range(CALL(guest, scopes[i], Invite, invite, .role = role, .seconds = 100)
                            ->invitation->expires_unix_seconds,
                        1, ends - 1);
    }
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_visitors_give_way_to_staff_pupils_and_other_addresses),
        cmocka_unit_test(websockets_that_say_nothing_give_way_too),
        cmocka_unit_test(one_who_stops_reading_every_frame_does_not_stall_the_others),
        cmocka_unit_test(a_players_backlog_does_not_come_before_the_others_requests),
        cmocka_unit_test(a_revoked_players_text_is_dropped_even_after_he_has_left),
        cmocka_unit_test(a_lock_drops_the_text_of_players_and_leaves_the_owners),
        cmocka_unit_test(one_whose_text_goes_with_a_locked_players_is_told),
        cmocka_unit_test(locking_a_room_drops_its_pupils_text_and_keeps_a_rewound_future),
        cmocka_unit_test(a_link_that_expires_issues_none_that_outlasts_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
