// Picture, sound and keys with many viewers, late ones, slow ones and ones that drop.
#include <math.h>

#include "harness/peer.h"
#include "harness/viewer.h"
#include "proto/tick.h"

enum {
    KEY_ROW_COPY = 0x100,
    NO_KEY = 0xFF,
};

static void pause_session(test_server *server, const char *session, bool paused) {
    CALL(server->admin, session, SetPaused, set_paused, .paused = paused);
}

TEST(every_viewer_of_every_session_sees_what_a_screenshot_does) {
    enum {
        SESSIONS = 8,
        VIEWERS = 5,
    };
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text sessions[SESSIONS];
    mashzal_client *clients[VIEWERS];
    viewer viewers[VIEWERS] = {0};
    const view *views[VIEWERS][SESSIONS];
    for (int s = 0; s < SESSIONS; s++) {
        sessions[s] = test_boot_session(server->admin);
        if (s % 2)
            CALL(server->admin, sessions[s].text, Load, load, .demo = "demo");
        else
            CALL(server->admin, sessions[s].text, Type, type,
                 .text = (char *)formatted("DF%X00,FFFF\n", 8 + s));
        pause_session(server, sessions[s].text, false);
    }
    // Each joins later than the last, while the pictures move.
    for (int v = 0; v < VIEWERS; v++) {
        clients[v] = test_server_connect(server, server->token);
        for (int s = 0; s < SESSIONS; s++)
            views[v][s] = viewer_attach(&viewers[v], clients[v], sessions[s].text);
        for (int s = 0; s < SESSIONS; s++)
            POLL_UNTIL(clients[v], views[v][s]->ticks >= 3);
    }
    for (int s = 0; s < SESSIONS; s++) {
        pause_session(server, sessions[s].text, true);
        assert_int_equal(
            CALL(server->admin, sessions[s].text, GetSession, get_session)->session->viewers,
            VIEWERS);
    }
    for (int v = 0; v < VIEWERS; v++)
        for (int s = 0; s < SESSIONS; s++)
            view_await_screenshot(views[v][s], clients[v], sessions[s].text);

    buffer other = test_copy_file(CALL(server->admin, sessions[1].text, Screenshot, screenshot));
    assert_false(view_shows(views[0][0], buffer_bytes(&other)));
    buffer_free(&other);
    test_server_stop(server);
    for (int v = 0; v < VIEWERS; v++)
        viewer_free(&viewers[v]);
}

TEST(a_paused_session_shows_each_change_and_sends_nothing_else) {
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    mashzal_client *client = test_server_connect(
        server, test_invite(server->admin, s.text, MASHZAL__ROLE__ROLE_SPECTATOR).text);
    viewer v = {0};
    const view *seen = viewer_attach(&v, client, NULL);
    view_await_screenshot(seen, client, NULL);
    assert_int_equal(seen->ticks, 1);
    buffer saved = test_copy_file(CALL(server->admin, s.text, SaveSnapshot, save_snapshot));

    assert_done(server->admin, mashzal_type(server->admin, s.text, "DF800,F8FF\n"));
    view_await_screenshot(seen, client, NULL);
    assert_done(server->admin, mashzal_run(server->admin, s.text, 3 * SECOND, NULL));
    view_await_screenshot(seen, client, NULL);
    CALL(server->admin, s.text, Press, press, .n_keys = 1, .keys = (char *[]){"RusLat"},
         .wait = true);
    assert_done(server->admin, mashzal_run(server->admin, s.text, SECOND, NULL));
    POLL_UNTIL(client, seen->lamps == 1);
    CALL(server->admin, s.text, RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("a", saved));
    view_await_screenshot(seen, client, NULL);
    POLL_UNTIL(client, seen->lamps == 0);

    unsigned keyframes = seen->keyframes;
    assert_done(client, mashzal_attach(client, NULL, NULL));
    POLL_UNTIL(client, seen->keyframes > keyframes);
    assert_int_equal(CALL(client, "", GetSession, get_session)->session->viewers, 1);

    assert_done(client, mashzal_detach(client, NULL));
    unsigned ticks = seen->ticks;
    assert_done(server->admin, mashzal_type(server->admin, s.text, "UNSEEN"));
    assert_contains(CALL(client, "", ReadText, read_text)->text, "UNSEEN");
    assert_int_equal(seen->ticks, ticks);
    buffer_free(&saved);
    test_server_stop(server);
    viewer_free(&v);
}

typedef struct listener {
    viewer viewer;
    mashzal_speaker *speaker;
} listener;

static void listen_and_look(void *context, const mashzal_update *update) {
    listener *l = context;
    viewer_take(&l->viewer, update);
    assert_int_equal(mashzal_speaker_add(l->speaker, update->sound), MASHZAL_OK);
}

TEST(every_frame_comes_with_its_sound_and_watching_changes_nothing) {
    enum {
        RATE = 16000,
    };
    // With the display's DMA stopped, each half of the wave takes 4 + 7 + 15 * 58 + 10 cycles.
    // clang-format off
    static const uint8_t tone[] = {
        0xAF, 0x32, 0x08, 0xE0,                                     //       XRA A; STA E008H
        0xFB, 0x06, 58, 0x05, 0xC2, 0x07, 0x00, 0xC3, 0x0E, 0x00,   // HIGH: EI; wait; JMP LOW
        0xF3, 0x06, 58, 0x05, 0xC2, 0x11, 0x00, 0xC3, 0x04, 0x00,   // LOW:  DI; wait; JMP HIGH
    };
    // clang-format on
    const double hertz = 16e6 / 9 / (2 * 891);
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text watched = test_boot_session(server->admin),
               unwatched = test_boot_session(server->admin);
    test_start_code(server->admin, watched.text, (bytes){tone, sizeof tone});
    test_start_code(server->admin, unwatched.text, (bytes){tone, sizeof tone});

    listener l = {.speaker = mashzal_speaker_new(RATE)};
    const view *seen = viewer_attach(&l.viewer, server->admin, watched.text);
    mashzal_listen(server->admin, listen_and_look, &l);
    uint64_t frames =
        CALL(server->admin, watched.text, Run, run, .microseconds = 2 * SECOND, .every_frame = true)
            ->ran->frames;
    assert_in_range(seen->sounds, frames, frames + 1);
    assert_in_range(mashzal_speaker_ready(l.speaker), 2 * RATE - RATE / 50, 2 * RATE + RATE / 50);

    static float samples[RATE];
    mashzal_speaker_read(l.speaker, samples, RATE / 2);
    mashzal_speaker_read(l.speaker, samples, RATE);
    unsigned waves = 0;
    for (size_t i = 1; i < RATE; i++)
        waves += samples[i - 1] < 0 && samples[i] >= 0;
    assert_in_range(waves, floor(hertz), ceil(hertz));

    assert_done(server->admin, mashzal_run(server->admin, unwatched.text, 2 * SECOND, NULL));
    assert_string_equal(test_state_hash(server->admin, watched.text).text,
                        test_state_hash(server->admin, unwatched.text).text);
    test_server_stop(server);
    viewer_free(&l.viewer);
    mashzal_speaker_free(l.speaker);
}

/// Gives the viewer what comes next, if that is a tick.
static void read_by_hand(peer *p, viewer *v) {
    Mashzal__ServerMessage *message = peer_receive_message(p, &mashzal__server_message__descriptor);
    if (!message)
        FAIL("the stream has ended");
    Mashzal__Tick tick;
    if (tick_of_message(message, &tick))
        viewer_take(v, &(mashzal_update){.kind = MASHZAL_UPDATE_TICK,
                                         .picture = {tick.picture.data, tick.picture.len}});
    mashzal__server_message__free_unpacked(message, NULL);
}

TEST(a_viewer_that_stops_reading_delays_nobody_and_recovers_by_keyframe) {
    enum {
        FRAMES = 150,
    };
    test_server *server = test_server_start(NO_RATE_LIMITS " --limit viewer-bytes=16K");
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, test_noise_code);

    peer slow = peer_connect(server->port, 4096);
    assert_int_equal(peer_upgrade(&slow, "Host: localhost\r\n"), 101);
    peer_send(&slow, MASHZAL_REQUEST("", Hello, hello, .token = (char *)server->token));
    peer_send(&slow, MASHZAL_REQUEST(s.text, Attach, attach));
    viewer late = {0}, prompt = {0};
    const view *behind = viewer_view(&late, 0);
    while (!behind->keyframes)
        read_by_hand(&slow, &late);

    const view *ahead = viewer_attach(&prompt, server->admin, s.text);
    CALL(server->admin, s.text, Run, run, .microseconds = FRAMES * SECOND / 50,
         .every_frame = true);
    assert_in_range(ahead->ticks, FRAMES, FRAMES + 2);
    assert_int_equal(ahead->keyframes, 1);

    buffer png = test_copy_file(CALL(server->admin, s.text, Screenshot, screenshot));
    assert_true(view_shows(ahead, buffer_bytes(&png)));
    while (!view_shows(behind, buffer_bytes(&png)))
        read_by_hand(&slow, &late);
    assert_true(behind->keyframes > 1);
    assert_true(behind->ticks < FRAMES / 2);
    buffer_free(&png);
    peer_close(&slow);
    test_server_stop(server);
    viewer_free(&late);
    viewer_free(&prompt);
}

TEST(a_run_for_a_viewer_that_drops_does_not_hold_the_session) {
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, test_noise_code);
    mashzal_client *client = test_server_connect(server, server->token);
    viewer v = {0};
    const view *seen = viewer_attach(&v, client, s.text);
    assert_done(client, mashzal_post(client, MASHZAL_REQUEST(s.text, Run, run, .every_frame = true,
                                                             .microseconds = 3600ULL * SECOND)));
    POLL_UNTIL(client, seen->ticks > 5);
    test_server_disconnect(server, client);
    EVENTUALLY(CALL(server->admin, s.text, GetSession, get_session)->session->viewers == 0);

    // The session stands still again, and takes a new run.
    CALL(server->admin, s.text, Run, run, .microseconds = SECOND / 10);
    short_text still = test_state_hash(server->admin, s.text);
    CALL(server->admin, s.text, Screenshot, screenshot);
    assert_string_equal(test_state_hash(server->admin, s.text).text, still.text);
    test_server_stop(server);
    viewer_free(&v);
}

/// The columns of the keyboard as the guest reads them a moment from now, low where a key is down.
static uint8_t guest_keys(test_server *server, const char *session) {
    uint8_t columns = 0;
    assert_done(server->admin, mashzal_run(server->admin, session, SECOND / 2, NULL));
    assert_done(server->admin,
                mashzal_read_memory(server->admin, session, KEY_ROW_COPY, &columns, 1));
    return columns;
}

static void hold(mashzal_client *client, char *key) {
    Mashzal__InputEvent *event = MASHZAL_MESSAGE(InputEvent, input_event, .key = key, .down = true,
                                                 .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY);
    CALL(client, "", Input, input, .n_events = 1, .events = &event);
}

TEST(keys_are_let_go_with_the_connection_that_holds_them) {
    enum {
        A_DOWN = 0xFD,
        A_AND_B_DOWN = 0xF9,
    };
    // LOOP: XRA A; STA 8000H; LDA 8001H; STA 0100H; JMP LOOP
    static const uint8_t scan[] = {0xAF, 0x32, 0x00, 0x80, 0x3A, 0x01, 0x80,
                                   0x32, 0x00, 0x01, 0xC3, 0x00, 0x00};
    test_server *server = test_server_start(NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, (bytes){scan, sizeof scan});
    const Mashzal__Invitation *invitation =
        CALL(server->admin, s.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER)->invitation;
    short_text id = short_text_of(invitation->id), token = short_text_of(invitation->token);
    mashzal_client *stays = test_server_connect(server, token.text),
                   *drops = test_server_connect(server, token.text);

    // A key that two hold stays down until both have let go.
    hold(stays, "A");
    hold(drops, "A");
    hold(drops, "B");
    assert_int_equal(guest_keys(server, s.text), A_AND_B_DOWN);
    test_server_disconnect(server, drops);
    EVENTUALLY(guest_keys(server, s.text) != A_AND_B_DOWN);
    assert_int_equal(guest_keys(server, s.text), A_DOWN);

    Mashzal__InputEvent *all = MASHZAL_MESSAGE(InputEvent, input_event, .release_all = true,
                                               .what_case = MASHZAL__INPUT_EVENT__WHAT_RELEASE_ALL);
    CALL(stays, "", Input, input, .n_events = 1, .events = &all);
    assert_int_equal(guest_keys(server, s.text), NO_KEY);

    assert_done(stays, mashzal_attach(stays, NULL, NULL));
    hold(stays, "A");
    assert_int_equal(guest_keys(server, s.text), A_DOWN);
    assert_done(stays, mashzal_detach(stays, NULL));
    assert_int_equal(guest_keys(server, s.text), NO_KEY);

    hold(stays, "A");
    assert_int_equal(guest_keys(server, s.text), A_DOWN);
    CALL(server->admin, s.text, Revoke, revoke, .invitation = id.text);
    assert_int_equal(guest_keys(server, s.text), NO_KEY);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_viewer_of_every_session_sees_what_a_screenshot_does),
        cmocka_unit_test(a_paused_session_shows_each_change_and_sends_nothing_else),
        cmocka_unit_test(every_frame_comes_with_its_sound_and_watching_changes_nothing),
        cmocka_unit_test(a_viewer_that_stops_reading_delays_nobody_and_recovers_by_keyframe),
        cmocka_unit_test(a_run_for_a_viewer_that_drops_does_not_hold_the_session),
        cmocka_unit_test(keys_are_let_go_with_the_connection_that_holds_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
