// What a lost connection may and may not cost, on one box and in a cluster alike.
#pragma once

#include "harness/relay.h"
#include "harness/test_server.h"

/// Only missed heartbeats or a new connection can free what a silent client holds.
#define QUICK_HEARTBEATS \
    NO_RATE_LIMITS " --limit heartbeat-milliseconds=100 --limit silence-seconds=3600"
#define LONG_KEYBOARD_LEASE " --limit lease-seconds=3600"

/// The bits of the Radio-86RK's modifier keys.
enum {
    SHIFT = 0x20,
    CTRL = 0x40,
};

/// A paused Radio-86RK, and a relay to a server through which it can be reached.
typedef struct scene {
    mashzal_client *admin;
    short_text session, player_token;
    relay *relay;
    uint16_t second_port; ///< Of the server that a client comes back through.
} scene;

static inline scene scene_open(mashzal_client *admin, short_text session, uint16_t first_port,
                               uint16_t second_port) {
    return (scene){admin, session, test_invite(admin, session.text, MASHZAL__ROLE__ROLE_PLAYER),
                   relay_start(first_port), second_port};
}

static inline const Mashzal__Session *describe(const scene *s) {
    return CALL(s->admin, s->session.text, GetSession, get_session)->session;
}

static inline void share(const scene *s, Mashzal__KeyboardMode keyboard) {
    CALL(s->admin, s->session.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .keyboard = keyboard, .published = true,
                                    .tryable = true));
}

static inline unsigned held_modifiers(const scene *s) {
    enum {
        KEYBOARD_PORT_C = 0x8002,
    };
    uint8_t port;
    assert_done(s->admin, mashzal_run(s->admin, s->session.text, SECOND / 2, NULL));
    assert_done(s->admin,
                mashzal_read_memory(s->admin, s->session.text, KEYBOARD_PORT_C, &port, 1));
    return ~port & (SHIFT | CTRL);
}

/// With a NULL token it comes by a #watch= link.
static inline void connect_through(const scene *s, mashzal_client *client, const char *token) {
    const char *link =
        formatted("http://127.0.0.1:%u/#watch=%s", relay_port(s->relay), s->session.text);
    assert_done(client, mashzal_connect(client, link, token));
    CALL(client, "", Attach, attach);
}

static inline mashzal_client *new_client(const scene *s, const char *token, bool heartbeat) {
    mashzal_client *client = mashzal_new();
    mashzal_set_patience(client, TEST_TIMEOUT_MS);
    mashzal_set_heartbeat(client, heartbeat);
    connect_through(s, client, token);
    return client;
}

/// On a busy host a client may miss its heartbeats at once, so this is for EVENTUALLY.
static inline bool press(const scene *s, mashzal_client *client, const char *key, unsigned held) {
    assert_done(client, mashzal_key(client, NULL, key, true));
    CALL(client, "", HashState, hash_state);
    return held_modifiers(s) == held;
}

static inline bool is_stalled(mashzal_client *client) {
    mashzal_status status = mashzal_poll(client, 10);
    assert_true(status == MASHZAL_OK || status == MASHZAL_PENDING);
    return mashzal_is_stalled(client);
}

static inline uint32_t use_keyboard(mashzal_client *client, Mashzal__KeyboardAction action) {
    return CALL(client, "", Keyboard, keyboard, .action = action)->session->holder;
}

static inline void check_that_a_stall_costs_only_keys(const scene *s) {
    mashzal_client *older = new_client(s, s->player_token.text, false);
    mashzal_client *newer = new_client(s, s->player_token.text, true);
    assert_true(press(s, older, "Ctrl", CTRL));
    static const relay_direction directions[] = {RELAY_TO_SERVER, RELAY_BOTH};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        EVENTUALLY(press(s, newer, "Shift", SHIFT | CTRL));
        uint32_t waiting;
        Mashzal__Request *request = MASHZAL_REQUEST("", HashState, hash_state);
        relay_stall(s->relay, directions[i]);
        assert_done(newer, mashzal_start(newer, request, &waiting));
        EVENTUALLY(is_stalled(newer));
        // The client that sends no heartbeats keeps its key.
        EVENTUALLY(held_modifiers(s) == CTRL);
        assert_false(is_stalled(older));
        relay_resume(s->relay);
        EVENTUALLY(!is_stalled(newer));
        assert_done(newer, mashzal_finish(newer, waiting, TEST_TIMEOUT_MS, NULL));
        assert_int_equal(describe(s)->viewers, 2);
    }
    mashzal_free(newer);
    mashzal_free(older);
    EVENTUALLY(describe(s)->viewers == 0 && !held_modifiers(s));
}

static inline void check_that_a_client_replaces_its_connection(const scene *s) {
    const char *token = s->player_token.text;
    share(s, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    mashzal_client *clients[4];
    for (size_t i = 0; i < COUNT_OF(clients); i++)
        clients[i] = new_client(s, i ? token : NULL, false);
    mashzal_client *visitor = clients[0], *holder = clients[1];
    mashzal_client *first_in_line = clients[2], *last_in_line = clients[3];
    for (size_t i = 1; i < COUNT_OF(clients); i++)
        use_keyboard(clients[i], MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK);
    assert_true(press(s, holder, "Shift", SHIFT));
    short_text trial =
        short_text_of(CALL(visitor, "", TrySession, try_session)->created->session->id);

    relay_half_close(s->relay);
    relay_redirect(s->relay, s->second_port);
    for (size_t i = COUNT_OF(clients); i--;)
        connect_through(s, clients[i], i ? token : NULL);
    EVENTUALLY(!held_modifiers(s) && describe(s)->viewers == COUNT_OF(clients));
    assert_true(press(s, holder, "Ctrl", CTRL));
    use_keyboard(holder, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_RELEASE);
    assert_true(press(s, first_in_line, "Shift", SHIFT));
    use_keyboard(first_in_line, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_RELEASE);
    assert_true(press(s, last_in_line, "Ctrl", CTRL));

    // The trial is the new connection's to play, and ends with it.
    Mashzal__Request *play = MASHZAL_REQUEST(trial.text, Reset, reset);
    EVENTUALLY(mashzal_call(visitor, play, NULL) == MASHZAL_OK);
    for (size_t i = 0; i < COUNT_OF(clients); i++)
        mashzal_free(clients[i]);
    Mashzal__Request *find = MASHZAL_REQUEST(trial.text, GetSession, get_session);
    EVENTUALLY(mashzal_call(s->admin, find, NULL) == MASHZAL_NOT_FOUND);
}

/// For servers whose `lease-seconds` is 3. The upload takes longer.
static inline void check_that_an_upload_keeps_the_keyboard(const scene *s, mashzal_client *holder) {
    enum {
        BYTES_PER_SECOND = 100000,
        FILE_BYTES = 4 * BYTES_PER_SECOND,
    };
    share(s, MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE);
    uint32_t person = use_keyboard(holder, MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK);
    assert_int_not_equal(person, 0);
    static const uint8_t zeros[FILE_BYTES];
    relay_throttle(s->relay, BYTES_PER_SECOND);
    CALL(holder, "", KeepMedium, keep_medium, .file = FILE_OF("a", ((bytes){zeros, sizeof zeros})));
    assert_int_equal(CALL(holder, "", GetSession, get_session)->session->holder, person);
}
