// Who may do what, and what becomes of messages that are no requests.
#include <stdio.h>
#include <stdlib.h>

#include "harness/viewer.h"
#include "proto/wire.h"

static const struct {
    const char *name;
    Mashzal__Role role;
} roles[] = {
    {"spectator", MASHZAL__ROLE__ROLE_SPECTATOR},
    {"player", MASHZAL__ROLE__ROLE_PLAYER},
    {"owner", MASHZAL__ROLE__ROLE_OWNER},
    {"admin", MASHZAL__ROLE__ROLE_ADMIN},
};

enum {
    LAST_CALL = MASHZAL__REQUEST__CALL_HASH_STATE, ///< That the server answers.
    SESSION_ROLES = 3,                             ///< The first of `roles`.
};

/// The least role for a call, from its comment in mashzal.proto. ROLE_NONE is anyone.
static Mashzal__Role documented_role(const ProtobufCFieldDescriptor *call) {
    buffer proto = test_read_file(TESTS_SOURCE_DIR "/../proto/mashzal.proto");
    const char *line = strstr(buffer_text(&proto), formatted(" %s = %u;", call->name, call->id));
    char name[16] = "";
    assert_true(line && sscanf(line, "%*[^;]; // %15[a-z]", name) == 1);
    buffer_free(&proto);
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (strcmp(roles[i].name, name) == 0)
            return roles[i].role;
    assert_string_equal(name, "anyone");
    return MASHZAL__ROLE__ROLE_NONE;
}

/// The calls that need a token, one after another; NULL starts and ends.
static const ProtobufCFieldDescriptor *next_call(const ProtobufCFieldDescriptor *call) {
    const ProtobufCMessageDescriptor *request = &mashzal__request__descriptor;
    for (call = call ? call + 1 : request->fields; call < request->fields + request->n_fields;
         call++)
        if (call->flags & PROTOBUF_C_FIELD_FLAG_ONEOF && call->id <= LAST_CALL &&
            documented_role(call))
            return call;
    return NULL;
}

/// The call with nothing in it, valid until the next.
static const Mashzal__Request *bare(const ProtobufCFieldDescriptor *call, const char *session) {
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
    return call->id == MASHZAL__REQUEST__CALL_DESCRIBE_MACHINES ||
           call->id == MASHZAL__REQUEST__CALL_LIST_SESSIONS ||
           call->id == MASHZAL__REQUEST__CALL_CREATE_SESSION;
}

TEST(each_role_may_make_just_the_calls_that_the_protocol_gives_it) {
    hall *h = hall_start(HALL_UNHURRIED);
    label other;
    assert_done(h->admin, mashzal_create(h->admin, "rk86", MASHZAL_PAUSED, other.text));
    label untouched = hall_hash(h->admin, other.text);
    unsigned tried = 0;
    for (size_t r = 0; r < COUNT_OF(roles); r++) {
        mashzal_client *client = NULL;
        label own;
        for (const ProtobufCFieldDescriptor *call = NULL; (call = next_call(call)) != NULL;
             tried++) {
            if (!client) {
                assert_done(h->admin, mashzal_create(h->admin, "rk86", MASHZAL_PAUSED, own.text));
                label token = r < SESSION_ROLES ? hall_invite(h->admin, own.text, roles[r].role)
                                                : label_of(h->token);
                client = hall_connect(h, token.text);
                assert_int_equal(mashzal_welcomed(client)->role, roles[r].role);
            }
            // Another's session looks just like one that does not exist.
            if (r < SESSION_ROLES && !is_about_the_server(call)) {
                hall_call(client, bare(call, other.text), MASHZAL_NOT_FOUND, "", call->name);
                hall_call(client, bare(call, "none"), MASHZAL_NOT_FOUND, "", call->name);
            }
            mashzal_status status = mashzal_call(client, bare(call, own.text), NULL);
            bool allowed = roles[r].role >= documented_role(call);
            bool heard = status != MASHZAL_UNAUTHENTICATED && status != MASHZAL_UNKNOWN_CALL &&
                         status < MASHZAL_SYSTEM;
            if (!heard || allowed == (status == MASHZAL_FORBIDDEN))
                FAIL("%s by a %s: %s", call->name, roles[r].name, mashzal_status_name(status));
            if (allowed && call->id == MASHZAL__REQUEST__CALL_CLOSE_SESSION) {
                hall_drop(h, client);
                client = NULL;
            }
        }
    }
    assert_true(tried >= 30 * COUNT_OF(roles));
    assert_string_equal(hall_hash(h->admin, other.text).text, untouched.text);
    hall_stop(h);
}

TEST(nothing_is_answered_before_hello) {
    hall *h = hall_start("");
    label s = hall_boot(h->admin);
    for (const ProtobufCFieldDescriptor *call = NULL; (call = next_call(call)) != NULL;) {
        peer p = hall_open_peer(h);
        peer_send(&p, bare(call, s.text));
        hall_await_reply(&p, MASHZAL_UNAUTHENTICATED, "", call->name);
        peer_close(&p);
    }
    mashzal_client *stranger = mashzal_new();
    label almost = label_of(h->token);
    almost.text[0] = almost.text[0] == 'A' ? 'B' : 'A';
    assert_status(stranger, mashzal_connect(stranger, h->link, almost.text),
                  MASHZAL_UNAUTHENTICATED);
    assert_null(strstr(mashzal_error(stranger), almost.text));
    assert_status(stranger, mashzal_connect(stranger, h->link, formatted("%sA", h->token)),
                  MASHZAL_UNAUTHENTICATED);
    mashzal_free(stranger);
    hall_stop(h);
}

static void accept_only(void *session, const mashzal_update *update) {
    assert_string_equal(update->session, session);
}

TEST(tokens_add_up_but_each_keeps_to_its_session) {
    hall *h = hall_start("");
    label watched = hall_boot(h->admin);
    const Mashzal__Created *created =
        CALL(h->admin, "", CreateSession, create_session, .machine = "rk86", .paused = true)
            ->created;
    label owned = label_of(created->session->id), owner = label_of(created->owner_token);
    assert_true(strlen(owner.text) >= 128 / 6);

    mashzal_client *client = hall_connect(h, owner.text);
    mashzal_listen(client, accept_only, owned.text);
    assert_string_equal(mashzal_welcomed(client)->session, owned.text);
    assert_int_equal(
        CALL(client, "", ListSessions, list_sessions, .follow = true)->sessions->n_sessions, 1);
    CALL(h->admin, watched.text, SetSpeed, set_speed, .percent = 50);
    assert_done(h->admin, mashzal_close(h->admin, hall_boot(h->admin).text));
    assert_string_equal(CALL(client, "", GetSession, get_session)->session->id, owned.text);
    viewer v = {0};
    mashzal_listen(client, viewer_take, &v);
    for (Mashzal__Role role = 0; role <= 60; role += 5) {
        bool for_a_session = role % 10 == 0 && role && role <= MASHZAL__ROLE__ROLE_OWNER;
        mashzal_status status =
            mashzal_call(client, MASHZAL_REQUEST("", Invite, invite, .role = role), NULL);
        assert_int_equal(status == MASHZAL_OK, for_a_session);
    }

    label spectator = hall_invite(h->admin, watched.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    CALL(client, "", Hello, hello, .token = spectator.text);
    const Mashzal__SessionList *both = CALL(client, "", ListSessions, list_sessions)->sessions;
    assert_int_equal(both->n_sessions, 2);
    assert_int_equal(both->sessions[0]->role, MASHZAL__ROLE__ROLE_SPECTATOR);
    assert_int_equal(both->sessions[1]->role, MASHZAL__ROLE__ROLE_OWNER);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "session", client, "", ReadText, read_text);
    REFUSED(MASHZAL_FORBIDDEN, "", client, watched.text, Reset, reset);
    CALL(client, owned.text, Reset, reset);
    label foreign = label_of(CALL(h->admin, watched.text, ListInvitations, list_invitations)
                                 ->invitations->invitations[0]
                                 ->id);
    REFUSED(MASHZAL_NOT_FOUND, "", client, owned.text, Revoke, revoke, .invitation = foreign.text);

    label before = hall_hash(h->admin, watched.text);
    assert_done(client, mashzal_key(client, watched.text, "A", true));
    POLL_UNTIL(client, v.refusals);
    assert_int_equal(v.refusal, MASHZAL_FORBIDDEN);
    assert_string_equal(hall_hash(h->admin, watched.text).text, before.text);
    hall_stop(h);
}

TEST(a_revoked_token_is_out_at_once) {
    hall *h = hall_start("");
    label s = hall_boot(h->admin);
    const Mashzal__Invitation *made =
        CALL(h->admin, s.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER, .label = "Оля")
            ->invitation;
    label id = label_of(made->id), token = label_of(made->token);
    mashzal_client *leaves = hall_connect(h, token.text);
    mashzal_client *stays =
        hall_connect(h, hall_invite(h->admin, s.text, MASHZAL__ROLE__ROLE_PLAYER).text);
    viewer left = {0}, stayed = {0};
    const view *unseen = viewer_attach(&left, leaves, NULL),
               *seen = viewer_attach(&stayed, stays, NULL);

    const Mashzal__InvitationList *all =
        CALL(h->admin, s.text, ListInvitations, list_invitations)->invitations;
    size_t count = all->n_invitations;
    assert_string_equal(all->invitations[count - 2]->label, "Оля");
    for (size_t i = 0; i < count; i++)
        assert_string_equal(all->invitations[i]->token, "");

    CALL(h->admin, s.text, Revoke, revoke, .invitation = id.text);
    POLL_UNTIL(leaves, left.gones);
    assert_string_equal(left.session.text, s.text);
    unsigned ticks = unseen->ticks;
    assert_done(stays, mashzal_type(stays, NULL, "PRIVATE"));
    view_await_screenshot(seen, stays, NULL);
    assert_int_not_equal(mashzal_call(leaves, MASHZAL_REQUEST(s.text, ReadText, read_text), NULL),
                         0);
    assert_int_equal(unseen->ticks, ticks);
    assert_status(leaves, mashzal_connect(leaves, h->link, token.text), MASHZAL_UNAUTHENTICATED);
    assert_int_equal(
        CALL(h->admin, s.text, ListInvitations, list_invitations)->invitations->n_invitations,
        count - 1);
    REFUSED(MASHZAL_NOT_FOUND, "", h->admin, s.text, Revoke, revoke, .invitation = id.text);

    assert_done(h->admin, mashzal_close(h->admin, s.text));
    POLL_UNTIL(stays, stayed.gones);
    hall_stop(h);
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
        hall *h = hall_start(allowed ? "--origin https://school.example --host lab.example" : "");
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            peer p = peer_connect(h->port, 0);
            unsigned status = peer_upgrade(&p, cases[i].headers);
            if (status != (allowed ? cases[i].status_when_allowed : cases[i].status))
                FAIL("HTTP %u for\n%s", status, cases[i].headers);
            peer_close(&p);
        }
        hall_stop(h);
    }
}

static peer greeted_peer(const hall *h) {
    peer p = hall_open_peer(h);
    Mashzal__Request *hello = MASHZAL_REQUEST("", Hello, hello, .token = (char *)h->token);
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
    hall *h = hall_start("");
    label s = hall_boot(h->admin), before = hall_hash(h->admin, s.text);
    peer known = greeted_peer(h);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *where = formatted("case %zu", i);
        peer stranger = hall_open_peer(h);
        peer_send_frame(&stranger, cases[i].kind, true, cases[i].message);
        hall_await_reply(&stranger, cases[i].status, "", where);
        peer_close(&stranger);
        peer_send_frame(&known, cases[i].kind, true, cases[i].message);
        assert_int_equal(hall_await_reply(&known, cases[i].status, "", where), cases[i].id);
    }

    // ListSessions, in fragments and with a field from a later release.
    peer_send_frame(&known, PEER_BINARY, false, (bytes)RAW("\x08"));
    peer_send_frame(&known, PEER_MORE, false, (bytes){0});
    peer_send_frame(&known, PEER_MORE, true, (bytes)RAW("\x05\x32\x02\x78\x01"));
    assert_int_equal(AWAIT_REPLY(&known, MASHZAL_OK, ""), 5);
    peer_close(&known);
    assert_int_equal(CALL(h->admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    assert_string_equal(hall_hash(h->admin, s.text).text, before.text);
    hall_stop(h);
}

TEST(mangled_requests_leave_the_daemon_answering) {
    enum {
        LAST_ID = 123456789,
    };
    hall *h = hall_start(HALL_UNHURRIED " --limit run-seconds=1 --limit sessions=8");
    label s = hall_boot(h->admin);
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
    peer p = greeted_peer(h);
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
    hall_stop(h);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_role_may_make_just_the_calls_that_the_protocol_gives_it),
        cmocka_unit_test(nothing_is_answered_before_hello),
        cmocka_unit_test(tokens_add_up_but_each_keeps_to_its_session),
        cmocka_unit_test(a_revoked_token_is_out_at_once),
        cmocka_unit_test(other_sites_and_other_host_names_are_refused),
        cmocka_unit_test(what_is_no_request_gets_a_typed_error_and_the_connection_goes_on),
        cmocka_unit_test(mangled_requests_leave_the_daemon_answering),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
