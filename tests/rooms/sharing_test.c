// Leases, links that expire, and spectators who hold no token.
#include "helpers.h"

#define SHARE(client, session, ...)                \
    CALL(client, session, SetSharing, set_sharing, \
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, __VA_ARGS__))

typedef struct player {
    mashzal_client *client;
    uint32_t person;
} player;

static player seat_player(test_server *server, const char *session, char *name) {
    short_text token = test_invite(server->admin, session, MASHZAL__ROLE__ROLE_PLAYER);
    player p = {.client = test_server_connect(server, token.text)};
    p.person = CALL(p.client, "", Hello, hello, .token = token.text, .name = name)->welcome->person;
    CALL(p.client, "", Attach, attach);
    return p;
}

static uint32_t act(player p, Mashzal__KeyboardAction action) {
    return CALL(p.client, "", Keyboard, keyboard, .action = action)->session->holder;
}

/// Whether the Radio-86RK's Shift is down, by what port C of its keyboard chip reads.
static bool shift_is_down(test_server *server, const char *session) {
    enum {
        PORT_C = 0x8002,
        SHIFT_UP = 0x20,
    };
    uint8_t port;
    assert_done(server->admin, mashzal_run(server->admin, session, SECOND / 2, NULL));
    assert_done(server->admin, mashzal_read_memory(server->admin, session, PORT_C, &port, 1));
    return !(port & SHIFT_UP);
}

static void hold_shift(test_server *server, const char *session, player p) {
    assert_done(p.client, mashzal_key(p.client, NULL, "Shift", true));
    CALL(p.client, "", HashState, hash_state);
    assert_true(shift_is_down(server, session));
}

TEST(the_keyboard_is_asked_for_given_taken_and_lost) {
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    player ann = seat_player(server, s.text, "Ann"), bob = seat_player(server, s.text, "<Боб>");
    hold_shift(server, s.text, ann);
    SHARE(server->admin, s.text, .keyboard = MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    assert_false(shift_is_down(server, s.text));
    REFUSED(MASHZAL_NO_KEYBOARD, "ask", ann.client, "", Reset, reset);

    assert_int_equal(act(ann, KEYBOARD(ASK)), ann.person);
    assert_int_equal(act(bob, KEYBOARD(ASK)), ann.person);
    const Mashzal__People *here = CALL(ann.client, "", ListPeople, list_people)->people;
    assert_int_equal(here->n_people, 2);
    assert_string_equal(here->people[1]->name, "<Боб>");
    assert_true(here->people[1]->asking && !here->people[0]->asking);
    REFUSED(MASHZAL_NO_KEYBOARD, "someone", bob.client, "", Type, type, .text = "A");
    REFUSED(MASHZAL_NO_KEYBOARD, "", bob.client, "", Keyboard, keyboard, .action = KEYBOARD(GIVE),
            .person = bob.person);
    REFUSED(MASHZAL_FORBIDDEN, "", bob.client, "", Keyboard, keyboard, .action = KEYBOARD(TAKE));

    hold_shift(server, s.text, ann);
    CALL(ann.client, "", Keyboard, keyboard, .action = KEYBOARD(GIVE), .person = bob.person);
    assert_false(shift_is_down(server, s.text));
    hold_shift(server, s.text, bob);
    CALL(server->admin, s.text, Keyboard, keyboard, .action = KEYBOARD(TAKE));
    assert_false(shift_is_down(server, s.text));
    CALL(server->admin, s.text, Keyboard, keyboard, .action = KEYBOARD(GIVE), .person = bob.person);
    hold_shift(server, s.text, bob);
    act(ann, KEYBOARD(ASK));
    test_server_disconnect(server, bob.client);
    EVENTUALLY(act(ann, KEYBOARD(KEEP)) == ann.person);
    assert_false(shift_is_down(server, s.text));
    test_server_stop(server);
}

TEST(silence_loses_the_keyboard_and_links_expire) {
    static const char options[] = NO_RATE_LIMITS " --data expiry --limit lease-seconds=1";
    test_server *server = test_server_start(options);
    short_text s = test_boot_session(server->admin);
    SHARE(server->admin, s.text, .keyboard = MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    short_text brief = short_text_of(CALL(server->admin, s.text, Invite, invite, .seconds = 6,
                                          .role = MASHZAL__ROLE__ROLE_SPECTATOR)
                                         ->invitation->token);
    server = crash(server, options);
    mashzal_client *guest = test_server_connect(server, brief.text);
    viewer v = {0};
    viewer_attach(&v, guest, NULL);

    player ann = seat_player(server, s.text, "Ann"), bob = seat_player(server, s.text, "Bob");
    assert_int_equal(act(ann, KEYBOARD(ASK)), ann.person);
    act(bob, KEYBOARD(ASK));
    EVENTUALLY(act(bob, KEYBOARD(KEEP)) == bob.person);

    POLL_UNTIL(guest, v.gones);
    assert_non_null(strstr(v.text.text, "expired"));
    assert_status(guest, mashzal_connect(guest, server->link, brief.text), MASHZAL_UNAUTHENTICATED);
    test_server_stop(server);
    viewer_free(&v);
}

TEST(visitors_watch_and_try_what_is_published) {
    static const char options[] =
        NO_RATE_LIMITS " --data public --limit trials=1 --limit trial-seconds=5";
    test_server *server = test_server_start(options);
    short_text s = test_boot_session(server->admin), hidden = test_boot_session(server->admin);
    SHARE(server->admin, s.text, .published = true);
    server = crash(server, options);
    mashzal_client *one = connect_as_visitor(server), *other = connect_as_visitor(server);
    viewer v = {0};
    viewer_attach(&v, one, s.text);
    const Mashzal__SessionList *all = CALL(other, "", ListSessions, list_sessions)->sessions;
    assert_int_equal(all->n_sessions, 1);
    assert_int_equal(all->sessions[0]->viewers, 1);
    assert_int_equal(CALL(server->admin, s.text, ListPeople, list_people)->people->n_people, 0);
    REFUSED(MASHZAL_NOT_FOUND, "", one, hidden.text, Attach, attach);
    REFUSED(MASHZAL_FORBIDDEN, "try", one, s.text, TrySession, try_session);

    SHARE(server->admin, s.text, .published = true, .tryable = true);
    short_text before = test_state_hash(server->admin, s.text);
    CALL(one, s.text, TrySession, try_session);
    short_text fork =
        short_text_of(CALL(one, s.text, TrySession, try_session)->created->session->id);
    REFUSED(MASHZAL_AT_CAPACITY, "", other, s.text, TrySession, try_session);
    REFUSED(MASHZAL_NOT_FOUND, "", other, fork.text, ReadText, read_text);
    REFUSED(MASHZAL_FORBIDDEN, "library", one, fork.text, KeepSnapshot, keep_snapshot);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "copy", server->admin, s.text, EndTrial, end_trial);
    CALL(one, fork.text, Reset, reset, .cold = true);
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    viewer_attach(&v, one, fork.text);
    POLL_UNTIL(one, v.gones == 1);
    CALL(other, s.text, TrySession, try_session);
    test_server_disconnect(server, other);
    EVENTUALLY(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions == 2);

    SHARE(server->admin, s.text, .published = false);
    POLL_UNTIL(one, v.gones == 2);
    REFUSED(MASHZAL_NOT_FOUND, "", one, s.text, ReadText, read_text);
    test_server_stop(server);
    viewer_free(&v);
}

TEST(an_admin_issues_and_revokes_admin_tokens) {
    test_server *server = test_server_start("--data staff");
    short_text s = test_boot_session(server->admin);
    const Mashzal__Invitation *made =
        CALL(server->admin, "", Invite, invite, .role = MASHZAL__ROLE__ROLE_ADMIN)->invitation;
    short_text id = short_text_of(made->id), token = short_text_of(made->token);
    server = crash(server, "--data staff");
    mashzal_client *deputy = test_server_connect(server, token.text);
    viewer v = {0};
    viewer_attach(&v, deputy, s.text);
    CALL(server->admin, "", Revoke, revoke, .invitation = id.text);
    POLL_UNTIL(deputy, v.gones);
    REFUSED(MASHZAL_UNAUTHENTICATED, "", deputy, s.text, ReadText, read_text);
    test_server_stop(server);
    viewer_free(&v);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_keyboard_is_asked_for_given_taken_and_lost),
        cmocka_unit_test(silence_loses_the_keyboard_and_links_expire),
        cmocka_unit_test(visitors_watch_and_try_what_is_published),
        cmocka_unit_test(an_admin_issues_and_revokes_admin_tokens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
