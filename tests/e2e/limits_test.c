// Each limit of the daemon, at its edge and past it. Some are tested beside their feature.
#include <stdlib.h>

#include "harness/viewer.h"

static char *repeated(char c, size_t count) {
    static char text[8192];
    memset(text, c, count);
    text[count] = 0;
    return text;
}

TEST(every_limit_has_a_test) {
    process p =
        process_start("mashzald --help | sed -n 's/^  \\([a-z-]*\\)  *[0-9][0-9KM]*  .*/\\1/p'");
    unsigned count = 0;
    for (label name; process_read_line(&p, name.text, sizeof name.text), name.text[0]; count++) {
        process search = process_start("grep -rqF -e '%s=' '" TESTS_SOURCE_DIR "'", name.text);
        if (process_finish(&search, NULL) != 0)
            FAIL("no test sets the limit %s", name.text);
    }
    assert_true(count >= 20);
    assert_int_equal(process_finish(&p, NULL), 0);
}

/// A Hello that a session's name pads to `size` bytes.
static void send_hello(const hall *h, peer *p, size_t size) {
    Mashzal__Request *hello = MASHZAL_REQUEST("", Hello, hello, .token = (char *)h->token);
    hello->id = 1;
    for (size_t padding = 1; mashzal__request__get_packed_size(hello) < size; padding++)
        hello->session = repeated('s', padding);
    peer_send(p, hello);
}

TEST(a_stranger_has_little_room_and_little_time) {
    hall *h = hall_start("--limit login-bytes=300 --limit login-seconds=1");
    peer silent = hall_open_peer(h), mute = peer_connect(h->port, 0);
    peer fits = hall_open_peer(h), too_long = hall_open_peer(h), endless = hall_open_peer(h);
    send_hello(h, &fits, 300);
    AWAIT_REPLY(&fits, MASHZAL_OK, "");
    send_hello(h, &too_long, 301);
    assert_int_equal(AWAIT_REPLY(&too_long, MASHZAL_TOO_LARGE, "300"), 1);
    hall_await_end(&too_long);
    peer_send_frame(&endless, PEER_BINARY, false, bytes_of_text(repeated('x', 8000)));
    hall_await_end(&endless);
    AWAIT_REPLY(&silent, MASHZAL_UNAUTHENTICATED, "within 1 second");
    hall_await_end(&silent);
    hall_await_end(&mute);

    // Neither limit holds after Hello.
    send_hello(h, &fits, 5000);
    AWAIT_REPLY(&fits, MASHZAL_OK, "");
    peer_close(&fits);
    hall_stop(h);
}

static void load_zeros(mashzal_client *client, const char *session, size_t size,
                       mashzal_status wanted, const char *words) {
    bytes zeros = {must_allocate(size, 1), size};
    Mashzal__File *file = FILE_OF("a.bin", zeros);
    REFUSED(wanted, words, client, session, Load, load, .n_files = 1, .files = &file,
            .raw_case = MASHZAL__LOAD__RAW_ADDRESS);
    free((void *)zeros.data);
}

TEST(files_are_limited_as_sent_and_as_unpacked) {
    hall *h = hall_start("--limit file-bytes=1000");
    assert_int_equal(mashzal_welcomed(h->admin)->file_bytes, 1000);
    label s = hall_boot(h->admin), before = hall_hash(h->admin, s.text);
    load_zeros(h->admin, s.text, 1001, MASHZAL_TOO_LARGE, "1000");
    load_zeros(h->admin, s.text, 8 << 20, MASHZAL_TOO_LARGE, "1000");
    label spectator = hall_invite(h->admin, s.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    load_zeros(hall_connect(h, spectator.text), s.text, 1 << 20, MASHZAL_TOO_LARGE, "spectator");

    bytes large = bytes_of_text(repeated('x', 1024));
    assert_status(h->admin, mashzal_load(h->admin, s.text, "a", large.data, large.size),
                  MASHZAL_TOO_LARGE);
    REFUSED(MASHZAL_TOO_LARGE, "1000", h->admin, s.text, RestoreSnapshot, restore_snapshot,
            .snapshot = FILE_OF("a", large));
    REFUSED(MASHZAL_TOO_LARGE, "1000", h->admin, "", CreateSession, create_session,
            .snapshot = FILE_OF("a", large));
    Mashzal__RomFile *rom =
        MASHZAL_MESSAGE(RomFile, rom_file, .role = "font", .file = FILE_OF("a", large));
    REFUSED(MASHZAL_TOO_LARGE, "1000", h->admin, s.text, Configure, configure, .n_roms = 1,
            .roms = &rom);

    process p = process_start("head -c 1001 /dev/zero | gzip");
    buffer packed = {0};
    assert_int_equal(process_finish(&p, &packed), 0);
    assert_status(h->admin, mashzal_load(h->admin, s.text, "a.gz", packed.data, packed.size),
                  MASHZAL_TOO_LARGE);
    buffer_free(&packed);

    assert_string_equal(hall_hash(h->admin, s.text).text, before.text);
    load_zeros(h->admin, s.text, 1000, MASHZAL_OK, "");
    hall_stop(h);
}

TEST(names_text_and_runs_are_limited) {
    hall *h = hall_start("--limit name-bytes=20 --limit text-bytes=100 --limit run-seconds=5");
    mashzal_client *admin = h->admin;
    CALL(admin, "", CreateSession, create_session, .machine = "rk86", .name = "ДЕСЯТЬБУКВ");
    REFUSED(MASHZAL_TOO_LARGE, "20", admin, "", CreateSession, create_session, .machine = "rk86",
            .name = "ДЕСЯТЬБУКВ!");
    label s = hall_boot(admin);
    CALL(admin, s.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER,
         .label = repeated('x', 20));
    REFUSED(MASHZAL_TOO_LARGE, "20", admin, s.text, Invite, invite,
            .role = MASHZAL__ROLE__ROLE_PLAYER, .label = repeated('x', 21));

    REFUSED(MASHZAL_TOO_LARGE, "100", admin, s.text, Type, type, .text = repeated('A', 101));
    CALL(admin, s.text, Type, type, .text = repeated('A', 100));
    label before = hall_hash(admin, s.text);
    REFUSED(MASHZAL_TOO_LARGE, "100", admin, s.text, Type, type, .text = "A");
    REFUSED(MASHZAL_TOO_LARGE, "", admin, s.text, Press, press, .n_keys = 1,
            .keys = (char *[]){"A"});
    REFUSED(MASHZAL_TOO_LARGE, "5", admin, s.text, Run, run, .microseconds = 5 * SECOND + 1);
    REFUSED(MASHZAL_TOO_LARGE, "5", admin, s.text, Run, run, .microseconds = UINT64_MAX);
    assert_string_equal(hall_hash(admin, s.text).text, before.text);
    CALL(admin, s.text, Type, type, .text = repeated('B', 100), .replace = true);
    CALL(admin, s.text, Run, run, .microseconds = 5 * SECOND);
    hall_stop(h);
}

TEST(sessions_invitations_and_connections_are_limited) {
    hall *h = hall_start("--limit sessions=2 --limit invitations=3 --limit connections=3");
    mashzal_client *admin = h->admin;
    label first = hall_boot(admin), second = hall_boot(admin);
    REFUSED(MASHZAL_AT_CAPACITY, "2", admin, "", CreateSession, create_session, .machine = "rk86");
    assert_done(admin, mashzal_close(admin, first.text));
    hall_boot(admin);

    // The owner's token is the first.
    hall_invite(admin, second.text, MASHZAL__ROLE__ROLE_PLAYER);
    label id = label_of(CALL(admin, second.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER)
                            ->invitation->id);
    REFUSED(MASHZAL_AT_CAPACITY, "3", admin, second.text, Invite, invite,
            .role = MASHZAL__ROLE__ROLE_PLAYER);
    CALL(admin, second.text, Revoke, revoke, .invitation = id.text);
    hall_invite(admin, second.text, MASHZAL__ROLE__ROLE_PLAYER);

    hall_connect(h, h->token);
    mashzal_client *last = hall_connect(h, h->token), *extra = mashzal_new();
    hall_check(extra, mashzal_connect(extra, h->link, NULL), MASHZAL_AT_CAPACITY, "3 connections",
               HERE);
    hall_drop(h, last);
    EVENTUALLY(mashzal_connect(extra, h->link, NULL) == MASHZAL_OK);
    mashzal_free(extra);
    hall_stop(h);
}

static void send_events(mashzal_client *client, const char *session, size_t count,
                        mashzal_status wanted, const char *words) {
    Mashzal__InputEvent *events[16];
    Mashzal__InputEvent *event = MASHZAL_MESSAGE(InputEvent, input_event, .key = "A",
                                                 .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY);
    for (size_t i = 0; i < count; i++)
        events[i] = event;
    REFUSED(wanted, words, client, session, Input, input, .n_events = count, .events = events);
}

TEST(rates_are_limited_for_each_connection_and_recover) {
    enum {
        RATE = 10,
    };
    hall *h = hall_start("--limit requests-per-second=10 --limit input-events-per-second=10");
    label s = hall_boot(h->admin);
    mashzal_client *eager = hall_connect(h, h->token);
    const Mashzal__Request *request = MASHZAL_REQUEST(s.text, GetSession, get_session);
    // Hello was the first. The allowance comes back as time passes, so more may get through.
    unsigned sent = 1;
    mashzal_status status;
    while ((status = mashzal_call(eager, request, NULL)) == MASHZAL_OK)
        assert_true(++sent < 100 * RATE);
    hall_check(eager, status, MASHZAL_RATE_LIMITED, "10 requests", HERE);
    assert_true(sent >= RATE);
    assert_done(h->admin, mashzal_call(h->admin, request, NULL));

    send_events(eager, s.text, RATE + 1, MASHZAL_RATE_LIMITED, "10 input events");
    send_events(eager, s.text, RATE, MASHZAL_OK, "");
    send_events(eager, s.text, RATE, MASHZAL_RATE_LIMITED, "10 input events");
    EVENTUALLY(mashzal_call(eager, request, NULL) == MASHZAL_OK);
    hall_stop(h);
}

TEST(unanswered_requests_are_limited) {
    hall *h = hall_start("--limit pending-requests=3");
    label s;
    assert_done(h->admin, mashzal_create(h->admin, "rk86", 0, s.text));
    uint32_t calls[4];
    const Mashzal__Request *run =
        MASHZAL_REQUEST(s.text, Run, run, .microseconds = 3600ULL * SECOND);
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_done(h->admin, mashzal_start(h->admin, run, &calls[i]));
    assert_status(h->admin, mashzal_finish(h->admin, calls[3], PATIENCE_MILLISECONDS, NULL),
                  MASHZAL_RATE_LIMITED);
    assert_done(h->admin, mashzal_close(h->admin, s.text));
    for (size_t i = 0; i < 3; i++)
        assert_status(h->admin, mashzal_finish(h->admin, calls[i], PATIENCE_MILLISECONDS, NULL),
                      MASHZAL_CANCELLED);
    hall_boot(h->admin);
    hall_stop(h);
}

TEST(wrong_tokens_are_limited_and_right_ones_never_count) {
    hall *h = hall_start("--limit wrong-tokens-per-minute=2");
    mashzal_client *client = mashzal_new();
    for (int i = 0; i < 5; i++)
        assert_done(client, mashzal_connect(client, h->link, NULL));
    for (int i = 0; i < 2; i++)
        assert_status(client, mashzal_connect(client, h->link, "wrong"), MASHZAL_UNAUTHENTICATED);
    assert_status(client, mashzal_connect(client, h->link, "wrong"), MASHZAL_RATE_LIMITED);
    assert_done(client, mashzal_connect(client, h->link, NULL));
    mashzal_free(client);
    hall_stop(h);
}

TEST(what_a_session_keeps_is_limited) {
    hall *h = hall_start("--limit session-items=2 --limit session-item-bytes=1000");
    mashzal_client *admin = h->admin;
    label s = hall_boot(admin);
    Mashzal__File *large = FILE_OF("a", ((bytes){(uint8_t *)repeated('x', 999), 999}));
    Mashzal__File *tiny = FILE_OF("b", bytes_of_text("x"));
    CALL(admin, s.text, KeepMedium, keep_medium, .file = large);
    REFUSED(MASHZAL_AT_CAPACITY, "1000", admin, s.text, KeepMedium, keep_medium,
            .file = FILE_OF("c", bytes_of_text("xx")));
    REFUSED(MASHZAL_AT_CAPACITY, "1000", admin, s.text, KeepSnapshot, keep_snapshot);
    CALL(admin, s.text, KeepMedium, keep_medium, .file = tiny);
    const Mashzal__ItemList *kept = CALL(admin, s.text, ListItems, list_items)->items;
    CALL(admin, s.text, DeleteItem, delete_item, .item = kept->items[1]->id);
    CALL(admin, s.text, KeepMedium, keep_medium, .file = tiny);
    REFUSED(MASHZAL_AT_CAPACITY, "2 items", admin, s.text, KeepMedium, keep_medium, .file = tiny);
    CALL(admin, "", KeepMedium, keep_medium, .file = large);
    hall_stop(h);
}

TEST(a_busy_server_refuses_sessions_in_real_time_and_recovers) {
    hall *h = hall_start("--limit load-percent=1 --limit requests-per-second=0 --workers 1");
    label s = hall_boot(h->admin);
    hall_start_code(h->admin, s.text, hall_noise_code);
    char ids[200][MASHZAL_ID_SIZE];
    assert_int_equal(mashzal_fork(h->admin, s.text, NULL, 0, ids, 20), MASHZAL_OK);
    size_t count = 20;
    mashzal_status status;
    // Forks that are let in before the load is known only add to it.
    EVENTUALLY((status = mashzal_fork(h->admin, s.text, NULL, 0, &ids[count], 1)) != MASHZAL_OK ||
               (++count == COUNT_OF(ids) && mashzal_close(h->admin, ids[--count])));
    assert_int_equal(status, MASHZAL_AT_CAPACITY);
    REFUSED(MASHZAL_AT_CAPACITY, "too busy", h->admin, s.text, Fork, fork, .count = 1000);
    assert_int_equal(CALL(h->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     1 + count);
    CALL(h->admin, s.text, Fork, fork, .count = 1, .paused = true);
    while (count)
        assert_int_equal(mashzal_close(h->admin, ids[--count]), MASHZAL_OK);
    EVENTUALLY(mashzal_create(h->admin, "rk86", 0, ids[0]) == MASHZAL_OK);
    hall_stop(h);
}

TEST(the_past_and_its_exports_are_limited) {
    hall *h =
        hall_start("--limit rewind-seconds=40 --limit rewind-bytes=20K --limit file-bytes=100K");
    label s = hall_boot(h->admin);
    hall_start_code(h->admin, s.text, hall_noise_code);
    CALL(h->admin, s.text, Run, run, .microseconds = 100 * SECOND);
    const Mashzal__Timeline *t = CALL(h->admin, s.text, GetTimeline, get_timeline)->timeline;
    assert_in_range((double)(t->last_frame - t->first_frame) / t->frame_rate, 40, 80);
    assert_in_range(t->memory_bytes, 1, 20 << 10);
    uint64_t first = t->first_frame;
    REFUSED(MASHZAL_NOT_FOUND, "forgotten", h->admin, s.text, Seek, seek, .frame = first - 1);
    REFUSED(MASHZAL_NOT_FOUND, "forgotten", h->admin, s.text, Preview, preview, .frame = first - 1);
    CALL(h->admin, s.text, Seek, seek, .frame = first);
    REFUSED(MASHZAL_TOO_LARGE, "fewer frames", h->admin, s.text, ExportReplay, export_replay,
            .format = "wav");
    hall_stop(h);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_limit_has_a_test),
        cmocka_unit_test(a_stranger_has_little_room_and_little_time),
        cmocka_unit_test(files_are_limited_as_sent_and_as_unpacked),
        cmocka_unit_test(names_text_and_runs_are_limited),
        cmocka_unit_test(sessions_invitations_and_connections_are_limited),
        cmocka_unit_test(rates_are_limited_for_each_connection_and_recover),
        cmocka_unit_test(unanswered_requests_are_limited),
        cmocka_unit_test(wrong_tokens_are_limited_and_right_ones_never_count),
        cmocka_unit_test(what_a_session_keeps_is_limited),
        cmocka_unit_test(a_busy_server_refuses_sessions_in_real_time_and_recovers),
        cmocka_unit_test(the_past_and_its_exports_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
