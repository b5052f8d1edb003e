// Picture, sound and keys with many viewers, late ones, slow ones and ones that drop.
#include <math.h>

#include "harness/peer.h"
#include "harness/viewer.h"
#include "proto/tick.h"

enum {
    KEY_ROW_COPY = 0x100,
    NO_KEY = 0xFF,
};

static void pause_session(hall *h, const char *session, bool paused) {
    CALL(h->admin, session, SetPaused, set_paused, .paused = paused);
}

TEST(every_viewer_of_every_session_sees_what_a_screenshot_does) {
    enum {
        SESSIONS = 8,
        VIEWERS = 5,
    };
    hall *h = hall_start(HALL_UNHURRIED);
    label sessions[SESSIONS];
    mashzal_client *clients[VIEWERS];
    viewer viewers[VIEWERS] = {0};
    const view *views[VIEWERS][SESSIONS];
    for (int s = 0; s < SESSIONS; s++) {
        sessions[s] = hall_boot(h->admin);
        if (s % 2)
            CALL(h->admin, sessions[s].text, Load, load, .demo = "demo");
        else
            CALL(h->admin, sessions[s].text, Type, type,
                 .text = (char *)formatted("DF%X00,FFFF\n", 8 + s));
        pause_session(h, sessions[s].text, false);
    }
    // Each joins later than the last, while the pictures move.
    for (int v = 0; v < VIEWERS; v++) {
        clients[v] = hall_connect(h, h->token);
        for (int s = 0; s < SESSIONS; s++)
            views[v][s] = viewer_attach(&viewers[v], clients[v], sessions[s].text);
        for (int s = 0; s < SESSIONS; s++)
            POLL_UNTIL(clients[v], views[v][s]->ticks >= 3);
    }
    for (int s = 0; s < SESSIONS; s++) {
        pause_session(h, sessions[s].text, true);
        assert_int_equal(
            CALL(h->admin, sessions[s].text, GetSession, get_session)->session->viewers, VIEWERS);
    }
    for (int v = 0; v < VIEWERS; v++)
        for (int s = 0; s < SESSIONS; s++)
            view_await_screenshot(views[v][s], clients[v], sessions[s].text);

    buffer other = hall_keep_file(CALL(h->admin, sessions[1].text, Screenshot, screenshot));
    assert_false(view_shows(views[0][0], buffer_bytes(&other)));
    buffer_free(&other);
    hall_stop(h);
    for (int v = 0; v < VIEWERS; v++)
        viewer_free(&viewers[v]);
}

TEST(a_paused_session_shows_each_change_and_sends_nothing_else) {
    hall *h = hall_start(HALL_UNHURRIED);
    label s = hall_boot(h->admin);
    mashzal_client *client =
        hall_connect(h, hall_invite(h->admin, s.text, MASHZAL__ROLE__ROLE_SPECTATOR).text);
    viewer v = {0};
    const view *seen = viewer_attach(&v, client, NULL);
    view_await_screenshot(seen, client, NULL);
    assert_int_equal(seen->ticks, 1);
    buffer saved = hall_keep_file(CALL(h->admin, s.text, SaveSnapshot, save_snapshot));

    assert_done(h->admin, mashzal_type(h->admin, s.text, "DF800,F8FF\n"));
    view_await_screenshot(seen, client, NULL);
    assert_done(h->admin, mashzal_run(h->admin, s.text, 3 * SECOND, NULL));
    view_await_screenshot(seen, client, NULL);
    CALL(h->admin, s.text, Press, press, .n_keys = 1, .keys = (char *[]){"RusLat"}, .wait = true);
    assert_done(h->admin, mashzal_run(h->admin, s.text, SECOND, NULL));
    POLL_UNTIL(client, seen->lamps == 1);
    CALL(h->admin, s.text, RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("a", saved));
    view_await_screenshot(seen, client, NULL);
    POLL_UNTIL(client, seen->lamps == 0);

    unsigned keyframes = seen->keyframes;
    assert_done(client, mashzal_attach(client, NULL, NULL));
    POLL_UNTIL(client, seen->keyframes > keyframes);
    assert_int_equal(CALL(client, "", GetSession, get_session)->session->viewers, 1);

    assert_done(client, mashzal_detach(client, NULL));
    unsigned ticks = seen->ticks;
    assert_done(h->admin, mashzal_type(h->admin, s.text, "UNSEEN"));
    assert_contains(CALL(client, "", ReadText, read_text)->text, "UNSEEN");
    assert_int_equal(seen->ticks, ticks);
    buffer_free(&saved);
    hall_stop(h);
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
    hall *h = hall_start(HALL_UNHURRIED);
    label watched = hall_boot(h->admin), unwatched = hall_boot(h->admin);
    hall_start_code(h->admin, watched.text, (bytes){tone, sizeof tone});
    hall_start_code(h->admin, unwatched.text, (bytes){tone, sizeof tone});

    listener l = {.speaker = mashzal_speaker_new(RATE)};
    const view *seen = viewer_attach(&l.viewer, h->admin, watched.text);
    mashzal_listen(h->admin, listen_and_look, &l);
    uint64_t frames =
        CALL(h->admin, watched.text, Run, run, .microseconds = 2 * SECOND, .every_frame = true)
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

    assert_done(h->admin, mashzal_run(h->admin, unwatched.text, 2 * SECOND, NULL));
    assert_string_equal(hall_hash(h->admin, watched.text).text,
                        hall_hash(h->admin, unwatched.text).text);
    hall_stop(h);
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
    hall *h = hall_start(HALL_UNHURRIED " --limit viewer-bytes=16K");
    label s = hall_boot(h->admin);
    hall_start_code(h->admin, s.text, hall_noise_code);

    peer slow = peer_connect(h->port, 4096);
    assert_int_equal(peer_upgrade(&slow, "Host: localhost\r\n"), 101);
    peer_send(&slow, MASHZAL_REQUEST("", Hello, hello, .token = (char *)h->token));
    peer_send(&slow, MASHZAL_REQUEST(s.text, Attach, attach));
    viewer late = {0}, prompt = {0};
    const view *behind = viewer_view(&late, 0);
    while (!behind->keyframes)
        read_by_hand(&slow, &late);

    const view *ahead = viewer_attach(&prompt, h->admin, s.text);
    CALL(h->admin, s.text, Run, run, .microseconds = FRAMES * SECOND / 50, .every_frame = true);
    assert_in_range(ahead->ticks, FRAMES, FRAMES + 2);
    assert_int_equal(ahead->keyframes, 1);

    buffer png = hall_keep_file(CALL(h->admin, s.text, Screenshot, screenshot));
    assert_true(view_shows(ahead, buffer_bytes(&png)));
    while (!view_shows(behind, buffer_bytes(&png)))
        read_by_hand(&slow, &late);
    assert_true(behind->keyframes > 1);
    assert_true(behind->ticks < FRAMES / 2);
    buffer_free(&png);
    peer_close(&slow);
    hall_stop(h);
    viewer_free(&late);
    viewer_free(&prompt);
}

TEST(a_run_for_a_viewer_that_drops_does_not_hold_the_session) {
    hall *h = hall_start(HALL_UNHURRIED);
    label s = hall_boot(h->admin);
    hall_start_code(h->admin, s.text, hall_noise_code);
    mashzal_client *client = hall_connect(h, h->token);
    viewer v = {0};
    const view *seen = viewer_attach(&v, client, s.text);
    assert_done(client, mashzal_post(client, MASHZAL_REQUEST(s.text, Run, run, .every_frame = true,
                                                             .microseconds = 3600ULL * SECOND)));
    POLL_UNTIL(client, seen->ticks > 5);
    hall_drop(h, client);
    EVENTUALLY(CALL(h->admin, s.text, GetSession, get_session)->session->viewers == 0);

    // The session stands still again, and takes a new run.
    CALL(h->admin, s.text, Run, run, .microseconds = SECOND / 10);
    label still = hall_hash(h->admin, s.text);
    CALL(h->admin, s.text, Screenshot, screenshot);
    assert_string_equal(hall_hash(h->admin, s.text).text, still.text);
    hall_stop(h);
    viewer_free(&v);
}

/// The columns of the keyboard as the guest reads them a moment from now, low where a key is down.
static uint8_t guest_keys(hall *h, const char *session) {
    uint8_t columns = 0;
    assert_done(h->admin, mashzal_run(h->admin, session, SECOND / 2, NULL));
    assert_done(h->admin, mashzal_read_memory(h->admin, session, KEY_ROW_COPY, &columns, 1));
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
    hall *h = hall_start(HALL_UNHURRIED);
    label s = hall_boot(h->admin);
    hall_start_code(h->admin, s.text, (bytes){scan, sizeof scan});
    const Mashzal__Invitation *invitation =
        CALL(h->admin, s.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER)->invitation;
    label id = label_of(invitation->id), token = label_of(invitation->token);
    mashzal_client *stays = hall_connect(h, token.text), *drops = hall_connect(h, token.text);

    // A key that two hold stays down until both have let go.
    hold(stays, "A");
    hold(drops, "A");
    hold(drops, "B");
    assert_int_equal(guest_keys(h, s.text), A_AND_B_DOWN);
    hall_drop(h, drops);
    EVENTUALLY(guest_keys(h, s.text) != A_AND_B_DOWN);
    assert_int_equal(guest_keys(h, s.text), A_DOWN);

    Mashzal__InputEvent *all = MASHZAL_MESSAGE(InputEvent, input_event, .release_all = true,
                                               .what_case = MASHZAL__INPUT_EVENT__WHAT_RELEASE_ALL);
    CALL(stays, "", Input, input, .n_events = 1, .events = &all);
    assert_int_equal(guest_keys(h, s.text), NO_KEY);

    assert_done(stays, mashzal_attach(stays, NULL, NULL));
    hold(stays, "A");
    assert_int_equal(guest_keys(h, s.text), A_DOWN);
    assert_done(stays, mashzal_detach(stays, NULL));
    assert_int_equal(guest_keys(h, s.text), NO_KEY);

    hold(stays, "A");
    assert_int_equal(guest_keys(h, s.text), A_DOWN);
    CALL(h->admin, s.text, Revoke, revoke, .invitation = id.text);
    assert_int_equal(guest_keys(h, s.text), NO_KEY);
    hall_stop(h);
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
