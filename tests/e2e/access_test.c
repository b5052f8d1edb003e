// Who may do what, and what becomes of messages that are no requests.
#include <stdio.h>
#include <stdlib.h>

#include "harness/viewer.h"
#include "proto/wire.h"

/// The columns of the table in docs/reference/authentication.md.
enum {
    VISITOR,
    SPECTATOR,
    PLAYER,
    OWNER,
    PUPIL,
    TEACHER,
    ADMIN,
    ACTORS,
    LEASE = ACTORS,
};

/// Whether the manual has a mark in this column of the call's row.
static bool is_marked(const ProtobufCFieldDescriptor *call, int column) {
    buffer manual = test_read_file(TESTS_SOURCE_DIR "/../docs/reference/authentication.md");
    const char *table = strstr(buffer_text(&manual), "| Visitor | Spectator |");
    const char *cell = table ? strstr(table, formatted("`%s`", call->name)) : NULL;
    if (!cell)
        FAIL("docs/reference/authentication.md does not say who may call %s", call->name);
    while (cell[-1] != '\n')
        cell--;
    for (int i = 0; i < column; i++)
        cell = strchr(cell + 1, '|');
    bool marked = cell[2] != '|';
    buffer_free(&manual);
    return marked;
}

/// The calls that need a token, one after another; NULL starts and ends. The server's table is
/// indexed by these numbers, so it holds no other call.
static const ProtobufCFieldDescriptor *next_call(const ProtobufCFieldDescriptor *call) {
    const ProtobufCMessageDescriptor *request = &mashzal__request__descriptor;
    for (call = call ? call + 1 : request->fields; call < request->fields + request->n_fields;
         call++)
        if (call->flags & PROTOBUF_C_FIELD_FLAG_ONEOF && call->id != MASHZAL__REQUEST__CALL_HELLO &&
            call->id != MASHZAL__REQUEST__CALL_JOIN_ROOM)
            return call;
    return NULL;
}

/// The call with nothing in it, valid until the next.
static const Mashzal__Request *empty_request(const ProtobufCFieldDescriptor *call,
                                             const char *session) {
    static max_align_t body[64];
    static Mashzal__Request request;
    assert_true(((const ProtobufCMessageDescriptor *)call->descriptor)->sizeof_message <=
                sizeof body);
    protobuf_c_message_init(call->descriptor, body);
    request = *MASHZAL_MESSAGE(Request, request, .id = 1, .session = (char *)session,
                               .call_case = call->id, .hello = (Mashzal__Hello *)body);
    return &request;
}

static bool is_about_the_server(const ProtobufCFieldDescriptor *call) {
    return strstr(
        " describe_machines list_sessions create_session verify_replay open_room list_rooms ",
        formatted(" %s ", call->name));
}

typedef struct classroom {
    short_text teacher, desk, pupil, machine, classmate;
} classroom;

static classroom open_classroom(test_server *server) {
    classroom made = {.teacher = test_invite(server->admin, "", MASHZAL__ROLE__ROLE_TEACHER)};
    mashzal_client *teacher = test_server_connect(server, made.teacher.text);
    const Mashzal__Room *opened =
        CALL(teacher, "", OpenRoom, open_room,
             .machine =
                 MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86", .paused = true))
            ->room;
    short_text code = short_text_of(opened->code);
    made.desk = short_text_of(opened->id);
    const Mashzal__Joined *joined =
        CALL(teacher, "", JoinRoom, join_room, .code = code.text, .name = "Ann")->joined;
    made.pupil = short_text_of(joined->token);
    made.machine = short_text_of(joined->room->pupils[0]->session);
    joined = CALL(teacher, "", JoinRoom, join_room, .code = code.text, .name = "Bob")->joined;
    made.classmate = short_text_of(joined->room->pupils[0]->session);
    test_server_disconnect(server, teacher);
    return made;
}

typedef struct user {
    mashzal_client *client;
    short_text own;
    classroom room;
} user;

static void share(test_server *server, const char *session, Mashzal__KeyboardMode mode,
                  bool published) {
    CALL(server->admin, session, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .keyboard = mode, .published = published,
                                    .tryable = published));
}

static user make_user(test_server *server, int who) {
    user a = {.room = open_classroom(server)};
    a.own = a.room.machine;
    if (who >= PUPIL) {
        a.client = test_server_connect(server, who == PUPIL     ? a.room.pupil.text
                                               : who == TEACHER ? a.room.teacher.text
                                                                : server->token);
        return a;
    }
    assert_done(server->admin, mashzal_create(server->admin, "rk86", MASHZAL_PAUSED, a.own.text));
    share(server, a.own.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_OPEN, true);
    const Mashzal__Invitation *link =
        CALL(server->admin, a.own.text, Invite, invite,
             .role = MASHZAL__ROLE__ROLE_SPECTATOR * GREATER(who, SPECTATOR))
            ->invitation;
    short_text id = short_text_of(link->id);
    a.client = test_server_connect(server, link->token);
    if (who == VISITOR) {
        CALL(a.client, "", Hello, hello, .visitor = true);
        CALL(server->admin, a.own.text, Revoke, revoke, .invitation = id.text);
    }
    return a;
}

static bool is_let_in(const user *a, const ProtobufCFieldDescriptor *call) {
    mashzal_status status = mashzal_call(a->client, empty_request(call, a->own.text), NULL);
    const char *why = status ? mashzal_error(a->client) : "";
    if (status == MASHZAL_UNAUTHENTICATED || status == MASHZAL_UNKNOWN_CALL ||
        status >= MASHZAL_SYSTEM || strstr(why, "no session"))
        FAIL("%s: %s", call->name, why);
    // A pupil's machine is never open to trial, but the role is enough to be told so.
    return strstr(why, "try it") || (status != MASHZAL_FORBIDDEN && !strstr(why, "in no room"));
}

static void assert_items_out_of_reach(const user *a, char *item) {
    const char *own = a->own.text;
    const Mashzal__Request *requests[] = {
        MASHZAL_REQUEST(own, FetchItem, fetch_item, .item = item),
        MASHZAL_REQUEST(own, DeleteItem, delete_item, .item = item),
        MASHZAL_REQUEST(own, RestoreSnapshot, restore_snapshot, .item = item),
        MASHZAL_REQUEST(own, Load, load, .n_items = 1, .items = &item),
        MASHZAL_REQUEST("", OpenRoom, open_room,
                        .machine = MASHZAL_MESSAGE(CreateSession, create_session, .item = item))};
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        mashzal_status status = mashzal_call(a->client, requests[i], NULL);
        assert_true(status == MASHZAL_NOT_FOUND || status == MASHZAL_FORBIDDEN);
    }
}

TEST(everyone_may_make_just_the_calls_that_the_manual_lists) {
    test_server *server = test_server_start(NO_RATE_LIMITS);
    classroom foreign = open_classroom(server);
    short_text item, untouched = test_state_hash(server->admin, foreign.desk.text);
    assert_done(server->admin, mashzal_keep(server->admin, foreign.machine.text, "", item.text));
    unsigned tried = 0;
    for (int who = 0; who < ACTORS; who++) {
        user a = make_user(server, who);
        if (who != ADMIN)
            assert_items_out_of_reach(&a, item.text);
        if (who == TEACHER)
            assert_int_equal(CALL(a.client, "", ListRooms, list_rooms)->rooms->n_rooms, 1);
        for (const ProtobufCFieldDescriptor *call = NULL; (call = next_call(call)); tried++) {
            // Another's session looks just like one that does not exist.
            const char *others[] = {"none", foreign.desk.text, foreign.machine.text,
                                    a.room.desk.text, a.room.classmate.text};
            size_t barred = who == ADMIN ? 1 : who == TEACHER ? 3 : COUNT_OF(others);
            for (size_t i = 0; i < barred && !is_about_the_server(call); i++)
                test_call(a.client, empty_request(call, others[i]), MASHZAL_NOT_FOUND, "",
                          call->name);
            bool allowed = is_marked(call, who);
            if (is_let_in(&a, call) != allowed)
                FAIL("%s by the actor of column %d is not as the manual says", call->name, who + 1);
            if (allowed && strncmp(call->name, "close_", 6) == 0)
                a = make_user(server, who);
        }
    }
    assert_true(tried >= 60 * ACTORS);
    assert_string_equal(test_state_hash(server->admin, foreign.desk.text).text, untouched.text);
    test_server_stop(server);
}

TEST(a_lock_stops_just_the_calls_that_the_manual_says) {
    test_server *server = test_server_start(NO_RATE_LIMITS);
    user a = make_user(server, PUPIL);
    share(server, a.own.text, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED, false);
    CALL(server->admin, a.own.text, SetPaused, set_paused, .paused = true);
    short_text before = test_state_hash(a.client, NULL);
    for (const ProtobufCFieldDescriptor *call = NULL; (call = next_call(call));)
        if ((mashzal_call(a.client, empty_request(call, ""), NULL) == MASHZAL_NO_KEYBOARD) !=
            is_marked(call, LEASE))
            FAIL("%s under a lock is not as the manual says", call->name);
    assert_string_equal(test_state_hash(a.client, NULL).text, before.text);
    test_server_stop(server);
}

TEST(nothing_is_answered_before_hello) {
    test_server *server = test_server_start("");
    short_text s = test_boot_session(server->admin);
    for (const ProtobufCFieldDescriptor *call = NULL; (call = next_call(call)) != NULL;) {
        peer p = test_server_open_peer(server);
        peer_send(&p, empty_request(call, s.text));
        test_await_reply(&p, MASHZAL_UNAUTHENTICATED, "", call->name);
        peer_close(&p);
    }
    mashzal_client *stranger = mashzal_new();
    short_text almost = short_text_of(server->token);
    almost.text[0] = almost.text[0] == 'A' ? 'B' : 'A';
    assert_status(stranger, mashzal_connect(stranger, server->link, almost.text),
                  MASHZAL_UNAUTHENTICATED);
    assert_null(strstr(mashzal_error(stranger), almost.text));
    assert_status(stranger,
                  mashzal_connect(stranger, server->link, formatted("%sA", server->token)),
                  MASHZAL_UNAUTHENTICATED);
    mashzal_free(stranger);
    test_server_stop(server);
}

static void accept_only(void *session, const mashzal_update *update) {
    assert_string_equal(update->session, session);
}

TEST(tokens_add_up_but_each_keeps_to_its_session) {
    test_server *server = test_server_start("");
    short_text watched = test_boot_session(server->admin);
    const Mashzal__Created *created =
        CALL(server->admin, "", CreateSession, create_session, .machine = "rk86", .paused = true)
            ->created;
    short_text owned = short_text_of(created->session->id),
               owner = short_text_of(created->owner_token);
    assert_true(strlen(owner.text) >= 128 / 6);

    mashzal_client *client = test_server_connect(server, owner.text);
    mashzal_listen(client, accept_only, owned.text);
    assert_string_equal(mashzal_welcomed(client)->session, owned.text);
    assert_int_equal(
        CALL(client, "", ListSessions, list_sessions, .follow = true)->sessions->n_sessions, 1);
    CALL(server->admin, watched.text, SetSpeed, set_speed, .percent = 50);
    assert_done(server->admin, mashzal_close(server->admin, test_boot_session(server->admin).text));
    assert_string_equal(CALL(client, "", GetSession, get_session)->session->id, owned.text);
    viewer v = {0};
    mashzal_listen(client, viewer_take, &v);
    for (Mashzal__Role role = 0; role <= 60; role += 5) {
        bool for_a_session = role % 10 == 0 && role && role <= MASHZAL__ROLE__ROLE_OWNER;
        mashzal_status status =
            mashzal_call(client, MASHZAL_REQUEST("", Invite, invite, .role = role), NULL);
        assert_int_equal(status == MASHZAL_OK, for_a_session);
    }

    short_text spectator = test_invite(server->admin, watched.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    CALL(client, "", Hello, hello, .token = spectator.text);
    const Mashzal__SessionList *both = CALL(client, "", ListSessions, list_sessions)->sessions;
    assert_int_equal(both->n_sessions, 2);
    assert_int_equal(both->sessions[0]->role, MASHZAL__ROLE__ROLE_SPECTATOR);
    assert_int_equal(both->sessions[1]->role, MASHZAL__ROLE__ROLE_OWNER);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "session", client, "", ReadText, read_text);
    REFUSED(MASHZAL_FORBIDDEN, "", client, watched.text, Reset, reset);
    CALL(client, owned.text, Reset, reset);
    short_text foreign =
        short_text_of(CALL(server->admin, watched.text, ListInvitations, list_invitations)
                          ->invitations->invitations[0]
                          ->id);
    REFUSED(MASHZAL_NOT_FOUND, "", client, owned.text, Revoke, revoke, .invitation = foreign.text);

    short_text before = test_state_hash(server->admin, watched.text);
    assert_done(client, mashzal_key(client, watched.text, "A", true));
    POLL_UNTIL(client, v.refusals);
    assert_int_equal(v.refusal, MASHZAL_FORBIDDEN);
    assert_string_equal(test_state_hash(server->admin, watched.text).text, before.text);
    test_server_stop(server);
}

TEST(a_revoked_token_is_out_at_once) {
    test_server *server = test_server_start("");
    short_text s = test_boot_session(server->admin);
    const Mashzal__Invitation *made = CALL(server->admin, s.text, Invite, invite,
                                           .role = MASHZAL__ROLE__ROLE_PLAYER, .label = "Оля")
                                          ->invitation;
    short_text id = short_text_of(made->id), token = short_text_of(made->token);
    mashzal_client *leaves = test_server_connect(server, token.text);
    mashzal_client *stays = test_server_connect(
        server, test_invite(server->admin, s.text, MASHZAL__ROLE__ROLE_PLAYER).text);
    viewer left = {0}, stayed = {0};
    const view *unseen = viewer_attach(&left, leaves, NULL),
               *seen = viewer_attach(&stayed, stays, NULL);

    const Mashzal__InvitationList *all =
        CALL(server->admin, s.text, ListInvitations, list_invitations)->invitations;
    size_t count = all->n_invitations;
    assert_string_equal(all->invitations[count - 2]->label, "Оля");
    for (size_t i = 0; i < count; i++)
        assert_string_equal(all->invitations[i]->token, "");

    CALL(server->admin, s.text, Revoke, revoke, .invitation = id.text);
    POLL_UNTIL(leaves, left.gones);
    assert_string_equal(left.session.text, s.text);
    unsigned ticks = unseen->ticks;
    assert_done(stays, mashzal_type(stays, NULL, "PRIVATE"));
    view_await_screenshot(seen, stays, NULL);
    assert_int_not_equal(mashzal_call(leaves, MASHZAL_REQUEST(s.text, ReadText, read_text), NULL),
                         0);
    assert_int_equal(unseen->ticks, ticks);
    assert_status(leaves, mashzal_connect(leaves, server->link, token.text),
                  MASHZAL_UNAUTHENTICATED);
    assert_int_equal(
        CALL(server->admin, s.text, ListInvitations, list_invitations)->invitations->n_invitations,
        count - 1);
    REFUSED(MASHZAL_NOT_FOUND, "", server->admin, s.text, Revoke, revoke, .invitation = id.text);

    assert_done(server->admin, mashzal_close(server->admin, s.text));
    POLL_UNTIL(stays, stayed.gones);
    test_server_stop(server);
    viewer_free(&left);
    viewer_free(&stayed);
}

TEST(other_sites_and_other_host_names_are_refused) {
    static const struct {
        const char *headers;
        unsigned status, status_when_allowed;
    } cases[] = {
        {"Host: 127.0.0.1:80\r\nOrigin: http://127.0.0.1:80\r\n", 101, 101},
        {"Host: localhost\r\n", 101, 101},
        {"Host: localhost\r\nOrigin: https://school.example\r\n", 403, 101},
        {"Host: localhost\r\nOrigin: https://school.example.org\r\n", 403, 403},
        {"Host: localhost\r\nOrigin: http://school.example\r\n", 403, 403},
        {"Host: localhost\r\nOrigin: null\r\n", 403, 403},
        {"Host: localhost:1\r\nOrigin: http://localhost:2\r\n", 403, 403},
        {"Host: lab.example:1\r\nOrigin: http://lab.example:1\r\n", 403, 101},
        {"Host: lab.example.org\r\nOrigin: http://lab.example.org\r\n", 403, 403},
        {"Host: 127.0.0.1.example\r\n", 403, 403},
    };
    for (int allowed = 0; allowed < 2; allowed++) {
        test_server *server =
            test_server_start(allowed ? "--origin https://school.example --host lab.example" : "");
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            peer p = peer_connect(server->port, 0);
            unsigned status = peer_upgrade(&p, cases[i].headers);
            if (status != (allowed ? cases[i].status_when_allowed : cases[i].status))
                FAIL("HTTP %u for\n%s", status, cases[i].headers);
            peer_close(&p);
        }
        test_server_stop(server);
    }
}

static peer greeted_peer(const test_server *server) {
    peer p = test_server_open_peer(server);
    Mashzal__Request *hello = MASHZAL_REQUEST("", Hello, hello, .token = (char *)server->token);
    hello->id = 1;
    peer_send(&p, hello);
    AWAIT_REPLY(&p, MASHZAL_OK, "");
    return p;
}

#define RAW(text) \
    { (const uint8_t *)(text), sizeof(text) - 1 }

TEST(what_is_no_request_gets_a_typed_error_and_the_connection_goes_on) {
    static const struct {
        peer_kind kind;
        bytes message;
        mashzal_status status;
        uint32_t id;
    } cases[] = {
        {PEER_TEXT, RAW("{\"hello\": {}}"), MASHZAL_MALFORMED_MESSAGE, 0},
        {PEER_BINARY, RAW("\xFF\xFF\xFF"), MASHZAL_MALFORMED_MESSAGE, 0},
        // Type, cut short; as a number; with bad UTF-8, a surrogate and a NUL in its text.
        {PEER_BINARY, RAW("\x7A\x09\x0A\x01"), MASHZAL_MALFORMED_MESSAGE, 0},
        {PEER_BINARY, RAW("\x78\x01"), MASHZAL_MALFORMED_MESSAGE, 0},
        {PEER_BINARY, RAW("\x7A\x04\x0A\x02\xC0\xAF"), MASHZAL_MALFORMED_MESSAGE, 0},
        {PEER_BINARY, RAW("\x7A\x05\x0A\x03\xED\xA0\x80"), MASHZAL_MALFORMED_MESSAGE, 0},
        {PEER_BINARY, RAW("\x7A\x05\x0A\x03X\0Y"), MASHZAL_MALFORMED_MESSAGE, 0},
        // CreateSession with a name in CP1251.
        {PEER_BINARY, RAW("\x08\x07\x3A\x0A\x0A\x04rk86\x12\x02\xDF\xDF"),
         MASHZAL_MALFORMED_MESSAGE, 7},
        {PEER_BINARY, RAW(""), MASHZAL_UNKNOWN_CALL, 0},
        // Call number 999.
        {PEER_BINARY, RAW("\x08\x09\xBA\x3E\x00"), MASHZAL_UNKNOWN_CALL, 9},
    };
    test_server *server = test_server_start("");
    short_text s = test_boot_session(server->admin),
               before = test_state_hash(server->admin, s.text);
    peer known = greeted_peer(server);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *where = formatted("case %zu", i);
        peer stranger = test_server_open_peer(server);
        peer_send_frame(&stranger, cases[i].kind, true, cases[i].message);
        test_await_reply(&stranger, cases[i].status, "", where);
        peer_close(&stranger);
        peer_send_frame(&known, cases[i].kind, true, cases[i].message);
        assert_int_equal(test_await_reply(&known, cases[i].status, "", where), cases[i].id);
    }

    // ListSessions, in fragments and with a field from a later release.
    peer_send_frame(&known, PEER_BINARY, false, (bytes)RAW("\x08"));
    peer_send_frame(&known, PEER_MORE, false, (bytes){0});
    peer_send_frame(&known, PEER_MORE, true, (bytes)RAW("\x05\x32\x02\x78\x01"));
    assert_int_equal(AWAIT_REPLY(&known, MASHZAL_OK, ""), 5);
    peer_close(&known);
    assert_int_equal(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    test_server_stop(server);
}

TEST(mangled_requests_leave_the_daemon_answering) {
    enum {
        LAST_ID = 123456789,
    };
    test_server *server =
        test_server_start(NO_RATE_LIMITS " --limit run-seconds=1 --limit sessions=8");
    short_text s = test_boot_session(server->admin);
    Mashzal__File *file = FILE_OF("a.rk", bytes_of_text("\x01\x01\x01\x02\x76\x76"));
    Mashzal__Setting *setting = SETTING("font-ram", "on");
    Mashzal__InputEvent *event = MASHZAL_MESSAGE(InputEvent, input_event, .value = -7,
                                                 .what_case = MASHZAL__INPUT_EVENT__WHAT_CONTROL);
    const Mashzal__Request *seeds[] = {
        MASHZAL_REQUEST(s.text, Load, load, .n_files = 1, .files = &file, .slot = "tape"),
        MASHZAL_REQUEST(s.text, Configure, configure, .n_settings = 1, .settings = &setting),
        MASHZAL_REQUEST(s.text, Input, input, .n_events = 1, .events = &event),
        MASHZAL_REQUEST(s.text, ReadMemory, read_memory, .space = "cpu", .address = 300,
                        .count = 300),
        MASHZAL_REQUEST(s.text, Run, run, .microseconds = 999, .until_text = "Ж"),
        MASHZAL_REQUEST(s.text, Press, press, .n_keys = 2, .keys = (char *[]){"Ctrl", "C"}),
    };
    peer p = greeted_peer(server);
    uint64_t seed = 3;
    for (int round = 0; round < 1500; round++) {
        buffer packed = {0};
        wire_pack(&seeds[round % COUNT_OF(seeds)]->base, &packed);
        size_t body = 2 + strlen(s.text);
        packed.data[body + random_below(&seed, packed.size - body)] ^= 1 << random_below(&seed, 8);
        assert_true(peer_send_frame(&p, PEER_BINARY, true, buffer_bytes(&packed)));
        buffer_free(&packed);
    }
    Mashzal__Request *last = MASHZAL_REQUEST(s.text, ReadText, read_text);
    last->id = LAST_ID;
    peer_send(&p, last);
    unsigned refusals = 0;
    for (bool done = false; !done; refusals++) {
        assert_int_equal(peer_receive(&p), PEER_BINARY);
        error_info err;
        Mashzal__ServerMessage *message = wire_unpack(&mashzal__server_message__descriptor,
                                                      buffer_bytes(&p.received), 1000, &err);
        assert_ok(message, err);
        done = message->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY &&
               message->reply->id == LAST_ID;
        mashzal__server_message__free_unpacked(message, NULL);
    }
    assert_in_range(refusals, 500, 1450);
    peer_close(&p);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(everyone_may_make_just_the_calls_that_the_manual_lists),
        cmocka_unit_test(a_lock_stops_just_the_calls_that_the_manual_says),
        cmocka_unit_test(nothing_is_answered_before_hello),
        cmocka_unit_test(tokens_add_up_but_each_keeps_to_its_session),
        cmocka_unit_test(a_revoked_token_is_out_at_once),
        cmocka_unit_test(other_sites_and_other_host_names_are_refused),
        cmocka_unit_test(what_is_no_request_gets_a_typed_error_and_the_connection_goes_on),
        cmocka_unit_test(mangled_requests_leave_the_daemon_answering),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
