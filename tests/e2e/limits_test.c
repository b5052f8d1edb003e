// Each limit of the daemon, at its edge and past it, under a cap on its memory. Some are tested
// beside their feature.
#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

#include "harness/viewer.h"
#include "large_files.h"

enum {
    CAP = 96, ///< MiB.
    FILE_BYTES = 4 << 20,
    TEXT_BYTES = 256 << 10,
};

static char *repeated(char c, size_t count) {
    static char text[TEXT_BYTES + 2];
    memset(text, c, count);
    text[count] = 0;
    return text;
}

TEST(every_limit_has_a_test) {
    process p =
        process_start("mashzald --help | sed -n 's/^  \\([a-z-]*\\)  *[0-9][0-9KM]*  .*/\\1/p'");
    unsigned count = 0;
    for (short_text name; process_read_line(&p, name.text, sizeof name.text), name.text[0];
         count++) {
        process search = process_start("grep -rqF -e '%s=' '" TESTS_SOURCE_DIR "'", name.text);
        if (process_finish(&search, NULL) != 0)
            FAIL("no test sets the limit %s", name.text);
    }
    assert_true(count >= 20);
    assert_int_equal(process_finish(&p, NULL), 0);
}

/// A Hello that a session's name pads to `size` bytes.
static void send_hello(const test_server *server, peer *p, size_t size) {
    Mashzal__Request *hello = MASHZAL_REQUEST("", Hello, hello, .token = (char *)server->token);
    hello->id = 1;
    for (size_t padding = size - 64; mashzal__request__get_packed_size(hello) < size; padding++)
        hello->session = repeated('s', padding);
    peer_send(p, hello);
}

TEST(a_stranger_has_little_room_and_little_time) {
    test_server *server =
        test_server_start_capped(CAP, "--limit login-bytes=300 --limit login-seconds=1");
    peer silent = test_server_open_peer(server), mute = peer_connect(server->port, 0);
    peer fits = test_server_open_peer(server), too_long = test_server_open_peer(server),
         endless = test_server_open_peer(server);
    send_hello(server, &fits, 300);
    AWAIT_REPLY(&fits, MASHZAL_OK, "");
    send_hello(server, &too_long, 301);
    assert_int_equal(AWAIT_REPLY(&too_long, MASHZAL_TOO_LARGE, "300"), 1);
    test_await_hangup(&too_long);
    peer_send_frame(&endless, PEER_BINARY, false, bytes_of_text(repeated('x', 8000)));
    test_await_hangup(&endless);
    AWAIT_REPLY(&silent, MASHZAL_UNAUTHENTICATED, "within 1 second");
    test_await_hangup(&silent);
    test_await_hangup(&mute);

    // Neither limit holds after Hello.
    send_hello(server, &fits, 5000);
    AWAIT_REPLY(&fits, MASHZAL_OK, "");
    peer_close(&fits);
    test_server_stop(server);
}

TEST(files_are_limited_as_sent_and_as_unpacked) {
    test_server *server = test_server_start_capped(CAP, "--limit file-bytes=1000");
    assert_int_equal(mashzal_welcomed(server->admin)->file_bytes, 1000);
    short_text s = test_boot_session(server->admin),
               before = test_state_hash(server->admin, s.text);
    load_zeros(server->admin, s.text, 1001, MASHZAL_TOO_LARGE, "1000");
    load_zeros(server->admin, s.text, 8 << 20, MASHZAL_TOO_LARGE, "1000");
    short_text spectator = test_invite(server->admin, s.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    load_zeros(test_server_connect(server, spectator.text), s.text, 1 << 20, MASHZAL_TOO_LARGE,
               "spectator");

    bytes large = bytes_of_text(repeated('x', 1024));
    assert_status(server->admin, mashzal_load(server->admin, s.text, "a", large.data, large.size),
                  MASHZAL_TOO_LARGE);
    REFUSED(MASHZAL_TOO_LARGE, "1000", server->admin, s.text, RestoreSnapshot, restore_snapshot,
            .snapshot = FILE_OF("a", large));
    REFUSED(MASHZAL_TOO_LARGE, "1000", server->admin, "", CreateSession, create_session,
            .snapshot = FILE_OF("a", large));
    Mashzal__RomFile *rom =
        MASHZAL_MESSAGE(RomFile, rom_file, .role = "font", .file = FILE_OF("a", large));
    REFUSED(MASHZAL_TOO_LARGE, "1000", server->admin, s.text, Configure, configure, .n_roms = 1,
            .roms = &rom);

    load_output(server, s.text, "head -c 1001 /dev/zero | gzip", MASHZAL_TOO_LARGE, "1000");
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    load_zeros(server->admin, s.text, 1000, MASHZAL_OK, "");
    test_server_stop(server);
}

/// A zip of 17 members, each 256 KiB of zeros.
static buffer make_large_zip(void) {
    static const uint8_t zeros[FILE_BYTES / 16];
    buffer file = {0};
    struct archive *zip = archive_write_new();
    archive_write_set_format_zip(zip);
    archive_write_set_options(zip, "compression-level=1");
    archive_write_open_memory(zip, buffer_reserve(&file, 1 << 20), 1 << 20, &file.size);
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_mode(entry, AE_IFREG);
    archive_entry_set_pathname(entry, "zeros");
    for (size_t size = 0; size <= FILE_BYTES; size += sizeof zeros) {
        archive_write_header(zip, entry);
        archive_write_data(zip, zeros, sizeof zeros);
    }
    archive_entry_free(entry);
    assert_int_equal(archive_write_free(zip), ARCHIVE_OK);
    return file;
}

/// A file of ours, whose zstd frame is 4 GiB of zeros in runs of 128 KiB.
static buffer make_large_container(const char *magic) {
    enum {
        RUN = 128 << 10,
        RUNS = 32768,
        RUN_BLOCK = RUN << 3 | 2,
    };
    buffer file = {0};
    buffer_printf(&file, "%s", magic);
    buffer_add_le32(&file, 1);
    buffer_add(&file, "\x28\xB5\x2F\xFD\xC0\x38\0\0\0\0\1\0\0\0", 14);
    for (unsigned i = 1; i <= RUNS; i++)
        buffer_add_le32(&file, RUN_BLOCK | (i == RUNS));
    return file;
}

TEST(what_unpacks_too_large_is_refused_before_it_fills_the_memory) {
    test_server *server = test_server_start_capped(CAP, "--limit file-bytes=4M");
    short_text s = test_boot_session(server->admin),
               before = test_state_hash(server->admin, s.text);
    // Gzip files can be joined. These come to 4 MiB, to a byte more, and to 1 GiB in two layers.
    load_output(server, s.text, "head -c 1M /dev/zero | gzip >1; cat 1 1 1 1 | tee 4",
                MASHZAL_UNKNOWN_FORMAT, "");
    load_output(server, s.text, "cat 4; echo | gzip", MASHZAL_TOO_LARGE, "4194304");
    load_output(server, s.text, "cat $(seq 256 | sed 's/.*/4/') | gzip", MASHZAL_TOO_LARGE,
                "4194304");
    buffer zip = make_large_zip();
    test_check_status(server->admin,
                      mashzal_load(server->admin, s.text, "a.zip", zip.data, zip.size),
                      MASHZAL_TOO_LARGE, "4194304", HERE);
    buffer snapshot = make_large_container("MASHSNAP"), replay = make_large_container("MASHPLAY");
    REFUSED(MASHZAL_TOO_LARGE, "unpacks to 4294967296", server->admin, s.text, RestoreSnapshot,
            restore_snapshot, .snapshot = FILE_OF("a", buffer_bytes(&snapshot)));
    REFUSED(MASHZAL_TOO_LARGE, "unpacks to 4294967296", server->admin, "", CreateSession,
            create_session, .replay = FILE_OF("a", buffer_bytes(&replay)));
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    buffer_free(&zip);
    buffer_free(&snapshot);
    buffer_free(&replay);
    test_server_stop(server);
}

static void send_events(mashzal_client *client, const char *session, size_t count,
                        mashzal_status wanted, const char *words) {
    static Mashzal__InputEvent *events[1001];
    Mashzal__InputEvent *event = MASHZAL_MESSAGE(InputEvent, input_event, .key = "A",
                                                 .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY);
    for (size_t i = 0; i < count; i++)
        events[i] = event;
    REFUSED(wanted, words, client, session, Input, input, .n_events = count, .events = events);
}

TEST(the_other_defaults_hold_at_their_edges) {
    test_server *server = test_server_start_capped(CAP, "");
    mashzal_client *admin = server->admin;
    peer fits = test_server_open_peer(server), too_long = test_server_open_peer(server);
    send_hello(server, &fits, 4096);
    AWAIT_REPLY(&fits, MASHZAL_OK, "");
    send_hello(server, &too_long, 4097);
    AWAIT_REPLY(&too_long, MASHZAL_TOO_LARGE, "4096");
    test_await_hangup(&too_long);

    short_text s = test_boot_session(admin), before = test_state_hash(admin, s.text);
    CALL(admin, s.text, KeepSnapshot, keep_snapshot, .name = repeated('x', 200));
    REFUSED(MASHZAL_TOO_LARGE, "200", admin, s.text, KeepSnapshot, keep_snapshot,
            .name = repeated('x', 201));
    peer_send(&fits, MASHZAL_REQUEST(s.text, KeepSnapshot, keep_snapshot, .name = "\xD0"));
    AWAIT_REPLY(&fits, MASHZAL_MALFORMED_MESSAGE, "UTF-8");
    assert_int_equal(CALL(admin, s.text, ListItems, list_items)->items->n_items, 1);
    REFUSED(MASHZAL_TOO_LARGE, "31536000 seconds", admin, s.text, Run, run, .microseconds = YEAR);
    REFUSED(MASHZAL_TOO_LARGE, "262144", admin, s.text, Type, type,
            .text = repeated('A', TEXT_BYTES + 1));
    send_events(admin, s.text, 1001, MASHZAL_RATE_LIMITED, "1000 input events");
    assert_string_equal(test_state_hash(admin, s.text).text, before.text);
    CALL(admin, s.text, Type, type, .text = repeated('A', TEXT_BYTES));
    send_events(admin, s.text, 1000, MASHZAL_OK, "");
    peer_close(&fits);
    test_server_stop(server);
}

TEST(a_guest_year_that_is_allowed_can_be_called_off) {
    test_server *server = test_server_start_capped(CAP, YEAR_LONG_RUNS " " NO_RATE_LIMITS);
    short_text s = test_boot_session(server->admin);
    uint32_t call;
    assert_done(server->admin,
                mashzal_start(server->admin,
                              MASHZAL_REQUEST(s.text, Run, run, .microseconds = YEAR), &call));
    EVENTUALLY(CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline->frame > 500);
    assert_done(server->admin, mashzal_close(server->admin, s.text));
    assert_status(server->admin, mashzal_finish(server->admin, call, TEST_TIMEOUT_MS, NULL),
                  MASHZAL_CANCELLED);
    test_server_stop(server);
}

static void join_room(const test_server *server, const char *code, const char *name,
                      mashzal_status wanted, const char *words) {
    peer p = test_server_open_peer(server);
    Mashzal__Request *join =
        MASHZAL_REQUEST("", JoinRoom, join_room, .code = (char *)code, .name = (char *)name);
    join->id = 1;
    peer_send(&p, join);
    AWAIT_REPLY(&p, wanted, words);
    peer_close(&p);
}

TEST(a_room_has_quotas_and_its_code_cannot_be_guessed) {
    test_server *server = test_server_start_capped(
        CAP,
        "--limit room-pupils=3 --limit room-item-bytes=1000 --limit wrong-tokens-per-minute=2");
    const Mashzal__Room *made =
        CALL(server->admin, "", OpenRoom, open_room,
             .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86"))
            ->room;
    short_text desk = short_text_of(made->id), code = short_text_of(made->code);
    for (int i = 0; i < 3; i++)
        join_room(server, code.text, formatted("Мар'я Й%d", i), MASHZAL_OK, "");
    join_room(server, code.text,
              "Мар’я И\u0306"
              "1",
              MASHZAL_NAME_TAKEN, "");
    join_room(server, code.text, "Late", MASHZAL_AT_CAPACITY, "3 pupils");
    for (int i = 0; i < 3; i++)
        join_room(server, "0000-0000", "Guess",
                  i < 2 ? MASHZAL_UNAUTHENTICATED : MASHZAL_RATE_LIMITED, "");
    const Mashzal__Room *now = CALL(server->admin, desk.text, GetRoom, get_room)->room;
    assert_int_equal(now->n_pupils, 3);

    short_text pupil = short_text_of(now->pupils[0]->session);
    Mashzal__File *tiny = FILE_OF("b", bytes_of_text("x"));
    CALL(server->admin, desk.text, KeepMedium, keep_medium,
         .file = FILE_OF("a", ((bytes){(uint8_t *)repeated('x', 999), 999})));
    CALL(server->admin, pupil.text, KeepMedium, keep_medium, .file = tiny);
    REFUSED(MASHZAL_AT_CAPACITY, "1000", server->admin, pupil.text, KeepMedium, keep_medium,
            .file = tiny);
    assert_int_equal(CALL(server->admin, pupil.text, ListItems, list_items)->items->n_items, 1);
    test_server_stop(server);
}

TEST(names_text_and_runs_are_limited) {
    test_server *server = test_server_start_capped(
        CAP, "--limit name-bytes=20 --limit text-bytes=100 --limit run-seconds=5");
    mashzal_client *admin = server->admin;
    CALL(admin, "", CreateSession, create_session, .machine = "rk86", .name = "ДЕСЯТЬБУКВ");
    REFUSED(MASHZAL_TOO_LARGE, "20", admin, "", CreateSession, create_session, .machine = "rk86",
            .name = "ДЕСЯТЬБУКВ!");
    short_text s = test_boot_session(admin);
    CALL(admin, s.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER,
         .label = repeated('x', 20));
    REFUSED(MASHZAL_TOO_LARGE, "20", admin, s.text, Invite, invite,
            .role = MASHZAL__ROLE__ROLE_PLAYER, .label = repeated('x', 21));

    REFUSED(MASHZAL_TOO_LARGE, "100", admin, s.text, Type, type, .text = repeated('A', 101));
    CALL(admin, s.text, Type, type, .text = repeated('A', 100));
    short_text before = test_state_hash(admin, s.text);
    REFUSED(MASHZAL_TOO_LARGE, "100", admin, s.text, Type, type, .text = "A");
    REFUSED(MASHZAL_TOO_LARGE, "", admin, s.text, Press, press, .n_keys = 1,
            .keys = (char *[]){"A"});
    REFUSED(MASHZAL_TOO_LARGE, "5", admin, s.text, Run, run, .microseconds = 5 * SECOND + 1);
    REFUSED(MASHZAL_TOO_LARGE, "5", admin, s.text, Run, run, .microseconds = UINT64_MAX);
    assert_string_equal(test_state_hash(admin, s.text).text, before.text);
    CALL(admin, s.text, Type, type, .text = repeated('B', 100), .replace = true);
    CALL(admin, s.text, Run, run, .microseconds = 5 * SECOND);
    test_server_stop(server);
}

TEST(sessions_invitations_and_connections_are_limited) {
    test_server *server = test_server_start_capped(
        CAP, "--limit sessions=2 --limit invitations=3 --limit connections=3");
    mashzal_client *admin = server->admin;
    short_text first = test_boot_session(admin), second = test_boot_session(admin);
    REFUSED(MASHZAL_AT_CAPACITY, "2", admin, "", CreateSession, create_session, .machine = "rk86");
    assert_done(admin, mashzal_close(admin, first.text));
    test_boot_session(admin);

    // The owner's token is the first.
    test_invite(admin, second.text, MASHZAL__ROLE__ROLE_PLAYER);
    short_text id =
        short_text_of(CALL(admin, second.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER)
                          ->invitation->id);
    REFUSED(MASHZAL_AT_CAPACITY, "3", admin, second.text, Invite, invite,
            .role = MASHZAL__ROLE__ROLE_PLAYER);
    CALL(admin, second.text, Revoke, revoke, .invitation = id.text);
    test_invite(admin, second.text, MASHZAL__ROLE__ROLE_PLAYER);

    test_server_connect(server, server->token);
    mashzal_client *last = test_server_connect(server, server->token), *extra = mashzal_new();
    test_check_status(extra, mashzal_connect(extra, server->link, NULL), MASHZAL_AT_CAPACITY,
                      "3 connections", HERE);
    test_server_disconnect(server, last);
    EVENTUALLY(mashzal_connect(extra, server->link, NULL) == MASHZAL_OK);
    mashzal_free(extra);
    test_server_stop(server);
}

TEST(rates_are_limited_for_each_connection_and_recover) {
    enum {
        RATE = 10,
    };
    test_server *server = test_server_start_capped(
        CAP, "--limit requests-per-second=10 --limit input-events-per-second=10");
    short_text s = test_boot_session(server->admin);
    mashzal_client *eager = test_server_connect(server, server->token);
    const Mashzal__Request *request = MASHZAL_REQUEST(s.text, GetSession, get_session);
    // Hello was the first. The allowance comes back as time passes, so more may get through.
    unsigned sent = 1;
    mashzal_status status;
    while ((status = mashzal_call(eager, request, NULL)) == MASHZAL_OK)
        assert_true(++sent < 100 * RATE);
    test_check_status(eager, status, MASHZAL_RATE_LIMITED, "10 requests", HERE);
    assert_true(sent >= RATE);
    assert_done(server->admin, mashzal_call(server->admin, request, NULL));

    send_events(eager, s.text, RATE + 1, MASHZAL_RATE_LIMITED, "10 input events");
    send_events(eager, s.text, RATE, MASHZAL_OK, "");
    send_events(eager, s.text, RATE, MASHZAL_RATE_LIMITED, "10 input events");
    EVENTUALLY(mashzal_call(eager, request, NULL) == MASHZAL_OK);
    test_server_stop(server);
}

TEST(unanswered_requests_are_limited) {
    test_server *server =
        test_server_start_capped(CAP, "--limit pending-requests=3 " YEAR_LONG_RUNS);
    short_text s;
    assert_done(server->admin, mashzal_create(server->admin, "rk86", 0, s.text));
    uint32_t calls[4];
    const Mashzal__Request *run = MASHZAL_REQUEST(s.text, Run, run, .microseconds = YEAR);
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_done(server->admin, mashzal_start(server->admin, run, &calls[i]));
    assert_status(server->admin, mashzal_finish(server->admin, calls[3], TEST_TIMEOUT_MS, NULL),
                  MASHZAL_RATE_LIMITED);
    assert_done(server->admin, mashzal_close(server->admin, s.text));
    for (size_t i = 0; i < 3; i++)
        assert_status(server->admin, mashzal_finish(server->admin, calls[i], TEST_TIMEOUT_MS, NULL),
                      MASHZAL_CANCELLED);
    test_boot_session(server->admin);
    test_server_stop(server);
}

TEST(wrong_tokens_are_limited_and_right_ones_never_count) {
    test_server *server = test_server_start_capped(CAP, "--limit wrong-tokens-per-minute=2");
    mashzal_client *client = mashzal_new();
    for (int i = 0; i < 5; i++)
        assert_done(client, mashzal_connect(client, server->link, NULL));
    for (int i = 0; i < 2; i++)
        assert_status(client, mashzal_connect(client, server->link, "wrong"),
                      MASHZAL_UNAUTHENTICATED);
    assert_status(client, mashzal_connect(client, server->link, "wrong"), MASHZAL_RATE_LIMITED);
    assert_done(client, mashzal_connect(client, server->link, NULL));
    mashzal_free(client);
    test_server_stop(server);
}

TEST(what_a_session_keeps_is_limited) {
    test_server *server =
        test_server_start_capped(CAP, "--limit session-items=2 --limit session-item-bytes=1000");
    mashzal_client *admin = server->admin;
    short_text s = test_boot_session(admin);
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
    test_server_stop(server);
}

TEST(a_busy_server_refuses_sessions_in_real_time_and_recovers) {
    test_server *server = test_server_start_capped(
        CAP, "--limit load-percent=1 --limit requests-per-second=0 --workers 1");
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, test_noise_code);
    char ids[200][MASHZAL_ID_SIZE];
    assert_int_equal(mashzal_fork(server->admin, s.text, NULL, 0, ids, 20), MASHZAL_OK);
    size_t count = 20;
    mashzal_status status;
    // Forks that are let in before the load is known only add to it.
    EVENTUALLY((status = mashzal_fork(server->admin, s.text, NULL, 0, &ids[count], 1)) !=
                   MASHZAL_OK ||
               (++count == COUNT_OF(ids) && mashzal_close(server->admin, ids[--count])));
    assert_int_equal(status, MASHZAL_AT_CAPACITY);
    REFUSED(MASHZAL_AT_CAPACITY, "too busy", server->admin, s.text, Fork, fork, .count = 1000);
    assert_int_equal(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     1 + count);
    CALL(server->admin, s.text, Fork, fork, .count = 1, .paused = true);
    while (count)
        assert_int_equal(mashzal_close(server->admin, ids[--count]), MASHZAL_OK);
    EVENTUALLY(mashzal_create(server->admin, "rk86", 0, ids[0]) == MASHZAL_OK);
    test_server_stop(server);
}

TEST(the_past_and_its_exports_are_limited) {
    test_server *server = test_server_start_capped(
        CAP, "--limit rewind-seconds=40 --limit rewind-bytes=20K --limit file-bytes=100K");
    short_text s = test_boot_session(server->admin);
    test_start_code(server->admin, s.text, test_noise_code);
    CALL(server->admin, s.text, Run, run, .microseconds = 100 * SECOND);
    const Mashzal__Timeline *t = CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline;
    assert_in_range((double)(t->last_frame - t->first_frame) / t->frame_rate, 40, 80);
    assert_in_range(t->memory_bytes, 1, 20 << 10);
    uint64_t first = t->first_frame;
    REFUSED(MASHZAL_NOT_FOUND, "forgotten", server->admin, s.text, Seek, seek, .frame = first - 1);
    REFUSED(MASHZAL_NOT_FOUND, "forgotten", server->admin, s.text, Preview, preview,
            .frame = first - 1);
    CALL(server->admin, s.text, Seek, seek, .frame = first);
    REFUSED(MASHZAL_TOO_LARGE, "fewer frames", server->admin, s.text, ExportReplay, export_replay,
            .format = "wav");
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_limit_has_a_test),
        cmocka_unit_test(a_stranger_has_little_room_and_little_time),
        cmocka_unit_test(files_are_limited_as_sent_and_as_unpacked),
        cmocka_unit_test(what_unpacks_too_large_is_refused_before_it_fills_the_memory),
        cmocka_unit_test(the_other_defaults_hold_at_their_edges),
        cmocka_unit_test(a_guest_year_that_is_allowed_can_be_called_off),
        cmocka_unit_test(a_room_has_quotas_and_its_code_cannot_be_guessed),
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
