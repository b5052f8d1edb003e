// What the store keeps: across restarts and sleep, in the library, and when the disk is full.
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "store/helpers.h"

enum {
    MEBIBYTE = 1 << 20,
};

static const Mashzal__Role player_role = MASHZAL__ROLE__ROLE_PLAYER;

/// The number that SQL gives on the store of a data folder, or 0.
static int64_t query(const char *folder, const char *text) {
    sqlite3 *sql;
    sqlite3_stmt *statement;
    assert_int_equal(sqlite3_open(scratch_path(formatted("%s/mashzal.db", folder)), &sql), 0);
    sqlite3_busy_timeout(sql, TEST_TIMEOUT_MS);
    assert_int_equal(sqlite3_prepare_v2(sql, text, -1, &statement, NULL), SQLITE_OK);
    int status = sqlite3_step(statement);
    assert_in_range(status, SQLITE_ROW, SQLITE_DONE);
    int64_t number = status == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    sqlite3_close(sql);
    return number;
}

static void assert_command(const char *command, int status, const char *words) {
    process p = process_start("%s 2>&1", command);
    buffer output = {0};
    assert_int_equal(process_finish(&p, &output), status);
    assert_contains(buffer_text(&output), words);
    buffer_free(&output);
}

static short_text keep_medium(mashzal_client *client, const char *session, const buffer *contents) {
    return short_text_of(
        CALL(client, session, KeepMedium, keep_medium, .file = FILE_OF("a.bin", *contents))
            ->item->id);
}

static void assert_item(mashzal_client *client, short_text id, const buffer *contents) {
    assert_reply_file(CALL(client, "", FetchItem, fetch_item, .item = id.text), contents);
}

TEST(a_restart_keeps_states_and_timelines) {
    struct {
        short_text id, past, end;
        uint64_t last_frame;
    } stories[16], *s = stories;
    test_server *server = start_on_folder("restart", "");
    EACH_BOARD (type) {
        s->id = create_used_session(server->admin, type);
        s->end = test_state_hash(server->admin, s->id.text);
        s->last_frame =
            CALL(server->admin, s->id.text, Seek, seek, .frame = 55)->timeline->last_frame;
        s->past = test_state_hash(server->admin, s->id.text);
        s++;
    }
    short_text running, transient;
    assert_done(server->admin, mashzal_create(server->admin, "rk86", 0, running.text));
    assert_done(server->admin,
                mashzal_create(server->admin, "rk86", MASHZAL_TRANSIENT, transient.text));
    CALL(server->admin, running.text, SetSpeed, set_speed, .percent = 250);
    CALL(server->admin, running.text, Type, type, .text = "D0,3F\n");
    test_server_terminate(server);
    test_server_stop(server);

    server = start_on_folder("restart", "");
    while (s-- > stories) {
        const Mashzal__Session *status = get_session(server->admin, s->id.text);
        assert_true(status->asleep && status->paused && status->in_past);
        assert_hash(server->admin, s->id.text, s->past);
        const Mashzal__Timeline *t =
            CALL(server->admin, s->id.text, Seek, seek, .frame = -1)->timeline;
        assert_int_equal(t->first_frame, 0);
        assert_int_equal(t->frame, s->last_frame);
        assert_hash(server->admin, s->id.text, s->end);
    }
    REFUSED(MASHZAL_NOT_FOUND, "", server->admin, transient.text, GetSession, get_session);
    assert_false(get_session(server->admin, running.text)->paused);
    assert_int_equal(get_session(server->admin, running.text)->speed_percent, 250);
    assert_done(server->admin, mashzal_run(server->admin, running.text, 10 * SECOND, "0030"));
    test_server_stop(server);
}

/// Writes block 6 through the hard disk's registers.
static void write_to_disk(mashzal_client *client, const char *session) {
    // clang-format off
    static uint8_t code[] = {
        0xA9, 0x70, 0x8D, 0xF1, 0xC0, //       LDA #$70, STA UNIT
        0xA9, 0x06, 0x8D, 0xF2, 0xC0, //       LDA #6,   STA BLOCK
        0xA2, 0x00, 0x8E, 0xF3, 0xC0, //       LDX #0,   STX BLOCK+1
        0xA9, 0x02, 0x8D, 0xF0, 0xC0, //       LDA #2,   STA COMMAND
        0x8E, 0xF8, 0xC0,             // NEXT: STX DATA
        0x8E, 0xF8, 0xC0,             //       STX DATA
        0xE8, 0xD0, 0xF7,             //       INX, BNE NEXT
        0xF0, 0xFE,                   //       BEQ *
    };
    // clang-format on
    CALL(client, session, Run, run, .microseconds = SECOND);
    CALL(client, session, InsertBlank, insert_blank, .slot = "hard-disk");
    CALL(client, session, WriteMemory, write_memory, .address = 0x300,
         .values = {sizeof code, code});
    CALL(client, session, Jump, jump, .address = 0x300);
    CALL(client, session, Run, run, .microseconds = SECOND / 10);
}

TEST(a_restart_keeps_links_items_and_disk_writes) {
    test_server *server = start_on_folder("links", "");
    short_text s, old_admin = short_text_of(server->token),
                  closed = test_boot_session(server->admin);
    assert_done(server->admin, mashzal_create(server->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    write_to_disk(server->admin, s.text);
    buffer disk =
        test_copy_file(CALL(server->admin, s.text, ExportMedia, export_media, .slot = "hard-disk"));
    assert_memory_equal(disk.data + (size_t)6 * 512, "\0\0\1\1\2\2", 6);
    short_text hash = test_state_hash(server->admin, s.text),
               player = test_invite(server->admin, s.text, player_role);
    short_text item =
        short_text_of(CALL(server->admin, s.text, KeepSnapshot, keep_snapshot)->item->id);
    const Mashzal__Invitation *made =
        CALL(server->admin, s.text, Invite, invite, .role = player_role)->invitation;
    short_text revoked = short_text_of(made->token);
    CALL(server->admin, s.text, Revoke, revoke, .invitation = made->id);
    assert_done(server->admin, mashzal_close(server->admin, closed.text));
    test_server_stop(server);

    server = start_on_folder("links", "");
    mashzal_client *guest = test_server_connect(server, player.text),
                   *admin = test_server_connect(server, old_admin.text);
    assert_int_equal(get_session(guest, "")->role, player_role);
    assert_reply_file(CALL(guest, "", ExportMedia, export_media, .slot = "hard-disk"), &disk);
    assert_status(guest, mashzal_connect(guest, server->link, revoked.text),
                  MASHZAL_UNAUTHENTICATED);
    assert_int_equal(CALL(admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    CALL(admin, s.text, Reset, reset, .cold = true);
    CALL(admin, s.text, RestoreSnapshot, restore_snapshot, .item = item.text);
    assert_hash(admin, s.text, hash);
    test_server_stop(server);
    buffer_free(&disk);
}

TEST(a_crash_keeps_a_place_in_the_past) {
    static const char recording[] = "SELECT rowid FROM records WHERE key LIKE 'recording/%'";
    test_server *server = start_on_folder("wound", "");
    // A load leaves only the present in the store.
    short_text s = create_used_session(server->admin, machine_find_board("rk86", &(error_info){0}));
    int64_t before = query("wound", recording);
    CALL(server->admin, s.text, Seek, seek, .frame = 10);
    short_text hash = test_state_hash(server->admin, s.text);
    EVENTUALLY(query("wound", recording) != before);
    kill_server(server);
    server = start_on_folder("wound", "");
    assert_hash(server->admin, s.text, hash);
    test_server_stop(server);
}

TEST(unused_sessions_sleep_and_wake_as_they_were) {
    enum {
        CALLED,
        WATCHED,
        BUSY,
        CLOSED,
        COUNT
    };
    test_server *server = start_on_folder("sleep", "--limit idle-seconds=1");
    mashzal_client *admin = server->admin;
    short_text s[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        s[i] = test_boot_session(admin);
    short_text hash = test_state_hash(admin, s[CALLED].text);
    for (size_t i = 0; i < COUNT; i++)
        EVENTUALLY(get_session(admin, s[i].text)->asleep);

    viewer v = {0};
    mashzal_client *watcher = test_server_connect(server, server->token);
    view *seen = viewer_attach(&v, watcher, s[WATCHED].text);
    POLL_UNTIL(watcher, seen->keyframes);
    view_await_screenshot(seen, watcher, s[WATCHED].text);
    assert_hash(admin, s[CALLED].text, hash);
    assert_int_equal(get_timeline(admin, s[CALLED].text)->first_frame, 0);

    // Calls that come during the waking keep their order.
    for (uint8_t i = 1; i <= 20; i++)
        mashzal_post(admin,
                     MASHZAL_REQUEST(s[BUSY].text, WriteMemory, write_memory, .values = {1, &i}));
    assert_int_equal(CALL(admin, s[BUSY].text, ReadMemory, read_memory, .count = 1)->memory.data[0],
                     20);
    uint32_t overtaken;
    mashzal_start(admin, MASHZAL_REQUEST(s[CLOSED].text, HashState, hash_state), &overtaken);
    assert_done(admin, mashzal_close(admin, s[CLOSED].text));
    mashzal_status status = mashzal_finish(admin, overtaken, TEST_TIMEOUT_MS, NULL);
    if (status)
        assert_status(admin, status, MASHZAL_CANCELLED);

    EVENTUALLY(get_session(admin, s[CALLED].text)->asleep);
    assert_false(get_session(admin, s[WATCHED].text)->asleep);
    test_server_stop(server);
    viewer_free(&v);
    assert_int_equal(query("sleep", "SELECT count(*) FROM records WHERE key LIKE 'recording/%'"),
                     3);
}

/// Each session is written to a little later than the one before, across the moment at which all
/// fall asleep.
TEST(calls_that_race_with_sleep_are_not_lost) {
    enum {
        COUNT = 60,
        STEP_MILLISECONDS = 12
    };
    test_server *server = start_on_folder("race", "--limit idle-seconds=1");
    short_text source = test_boot_session(server->admin);
    static short_text s[COUNT];
    const Mashzal__Forked *forked =
        CALL(server->admin, source.text, Fork, fork, .count = COUNT, .paused = true)->forked;
    for (size_t i = 0; i < COUNT; i++)
        s[i] = short_text_of(forked->sessions[i]->session->id);
    mashzal_poll(server->admin, 900);
    for (size_t i = 0; i < COUNT; i++) {
        mashzal_post(server->admin, MASHZAL_REQUEST(s[i].text, WriteMemory, write_memory,
                                                    .values = {1, &(uint8_t){i + 1}}));
        mashzal_poll(server->admin, STEP_MILLISECONDS);
    }
    for (size_t i = 0; i < COUNT; i++) {
        EVENTUALLY(get_session(server->admin, s[i].text)->asleep);
        const Mashzal__Reply *reply =
            CALL(server->admin, s[i].text, ReadMemory, read_memory, .count = 1);
        assert_int_equal(reply->memory.data[0], i + 1);
    }
    test_server_stop(server);
}

TEST(a_full_quota_refuses_more_until_something_is_deleted) {
    test_server *server = start_on_folder("quota", "--limit store-mebibytes=1");
    buffer first = random_bytes(MEBIBYTE * 3 / 4, 1), second = random_bytes(MEBIBYTE / 2, 2);
    short_text s = test_boot_session(server->admin), kept = keep_medium(server->admin, "", &first);
    REFUSED(MASHZAL_DISK_FULL, "free some space", server->admin, "", KeepMedium, keep_medium,
            .file = FILE_OF("b", second));
    REFUSED(MASHZAL_DISK_FULL, "full", server->admin, s.text, Fork, fork, .count = 300);
    assert_int_equal(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    assert_int_equal(CALL(server->admin, "", ListItems, list_items)->items->n_items, 1);
    assert_item(server->admin, kept, &first);
    CALL(server->admin, "", DeleteItem, delete_item, .item = kept.text);
    assert_item(server->admin, keep_medium(server->admin, "", &second), &second);
    test_server_stop(server);
    buffer_free(&first);
    buffer_free(&second);
}

static void limit_files(const test_server *server, rlim_t size) {
    struct rlimit limit;
    assert_int_equal(prlimit(server->daemon.pid, RLIMIT_FSIZE, NULL, &limit), 0);
    limit.rlim_cur = LESSER(size, limit.rlim_max);
    assert_int_equal(prlimit(server->daemon.pid, RLIMIT_FSIZE, &limit, NULL), 0);
}

TEST(a_full_disk_harms_nothing_and_saving_resumes) {
    // The limit would also hold for a log that goes to a file.
    test_server *server = start_on_folder("full", "2>/dev/null");
    buffer small = random_bytes(1000, 1), large = random_bytes(MEBIBYTE, 2);
    short_text s = test_boot_session(server->admin), kept = keep_medium(server->admin, "", &small);
    short_text big = keep_medium(server->admin, "", &large);
    limit_files(server, 0);
    REFUSED(MASHZAL_DISK_FULL, "full", server->admin, s.text, KeepSnapshot, keep_snapshot);
    REFUSED(MASHZAL_DISK_FULL, "full", server->admin, s.text, Invite, invite, .role = player_role);
    REFUSED(MASHZAL_DISK_FULL, "full", server->admin, "", CreateSession, create_session,
            .machine = "rk86");
    REFUSED(MASHZAL_DISK_FULL, "would not outlast a restart", server->admin, s.text, Load, load,
            .demo = "demo");
    CALL(server->admin, s.text, Run, run, .microseconds = SECOND);
    assert_contains(get_session(server->admin, s.text)->store_trouble, "full");
    assert_item(server->admin, kept, &small);

    limit_files(server, RLIM_INFINITY);
    EVENTUALLY(!*get_session(server->admin, s.text)->store_trouble);
    CALL(server->admin, s.text, Load, load, .demo = "demo");
    short_text hash = test_state_hash(server->admin, s.text);
    limit_files(server, 0);
    REFUSED(MASHZAL_DISK_FULL, "full", server->admin, s.text, KeepSnapshot, keep_snapshot);
    kill_server(server);

    server = start_on_folder("full", "2>/dev/null");
    assert_hash(server->admin, s.text, hash);
    assert_int_equal(CALL(server->admin, "", ListItems, list_items)->items->n_items, 2);
    assert_item(server->admin, big, &large);
    test_server_stop(server);

    // Making room must not need much room itself.
    server = start_on_folder("full", "2>/dev/null");
    limit_files(server, MEBIBYTE / 4);
    CALL(server->admin, "", DeleteItem, delete_item, .item = big.text);
    test_server_stop(server);
    assert_int_equal(query("full", "SELECT integrity_check = 'ok' FROM pragma_integrity_check"), 1);
    buffer_free(&small);
    buffer_free(&large);
}

TEST(items_are_for_their_session_or_for_all) {
    test_server *server = start_on_folder("library", "");
    short_text ours = test_boot_session(server->admin), theirs = test_boot_session(server->admin);
    mashzal_client *player =
        test_server_connect(server, test_invite(server->admin, ours.text, player_role).text);
    mashzal_client *stranger = test_server_connect(
        server, test_invite(server->admin, theirs.text, MASHZAL__ROLE__ROLE_OWNER).text);
    mashzal_client *spectator = test_server_connect(
        server, test_invite(server->admin, ours.text, MASHZAL__ROLE__ROLE_SPECTATOR).text);
    buffer noise = random_bytes(100, 1);
    short_text common = keep_medium(server->admin, "", &noise);
    buffer screen = test_copy_file(CALL(player, "", Screenshot, screenshot));
    const Mashzal__Item *made =
        CALL(player, "", KeepSnapshot, keep_snapshot, .name = "Рівень 2")->item;
    short_text own = short_text_of(made->id);
    assert_int_equal(made->thumbnail.len, screen.size);
    assert_memory_equal(made->thumbnail.data, screen.data, screen.size);

    const Mashzal__ItemList *seen = CALL(player, "", ListItems, list_items)->items;
    assert_int_equal(seen->n_items, 2);
    assert_string_equal(seen->items[0]->name, "Рівень 2");
    assert_int_equal(CALL(stranger, "", ListItems, list_items)->items->n_items, 1);
    REFUSED(MASHZAL_FORBIDDEN, "", spectator, "", ListItems, list_items);
    REFUSED(MASHZAL_FORBIDDEN, "", player, "", DeleteItem, delete_item, .item = own.text);
    REFUSED(MASHZAL_FORBIDDEN, "admin", stranger, "", DeleteItem, delete_item, .item = common.text);
    REFUSED(MASHZAL_NOT_FOUND, "", stranger, "", FetchItem, fetch_item, .item = own.text);
    REFUSED(MASHZAL_NOT_FOUND, "", stranger, "", DeleteItem, delete_item, .item = own.text);
    REFUSED(MASHZAL_NOT_FOUND, "", stranger, "", RestoreSnapshot, restore_snapshot,
            .item = own.text);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "load it", stranger, "", RestoreSnapshot, restore_snapshot,
            .item = common.text);
    REFUSED(MASHZAL_EMPTY_FILE, "", player, "", KeepMedium, keep_medium,
            .file = FILE_OF("a", bytes_of_text("")));

    CALL(stranger, "", Load, load, .n_items = 1, .items = (char *[]){common.text},
         .raw_case = MASHZAL__LOAD__RAW_ADDRESS, .wait = true);
    assert_memory_equal(CALL(stranger, "", ReadMemory, read_memory, .count = 100)->memory.data,
                        noise.data, noise.size);
    buffer file = test_copy_file(CALL(player, "", SaveSnapshot, save_snapshot));
    assert_done(server->admin, mashzal_close(server->admin, ours.text));
    assert_item(server->admin, own, &file);
    test_server_stop(server);
    buffer_free(&noise);
    buffer_free(&screen);
    buffer_free(&file);
}

TEST(a_medium_is_stored_once_and_goes_with_its_last_user) {
    static const char copies[] = "SELECT count(*) FROM blobs WHERE length(data) = 143360";
    test_server *server = start_on_folder("once", "");
    buffer disk = random_bytes(143360, 1);
    short_text s, first = keep_medium(server->admin, "", &disk),
                  second = keep_medium(server->admin, "", &disk);
    assert_int_equal(query("once", copies), 1);
    assert_done(server->admin, mashzal_create(server->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    CALL(server->admin, s.text, Load, load, .n_items = 1, .items = (char *[]){first.text});
    int64_t before = query("once", "SELECT sum(length(data)) FROM blobs");
    CALL(server->admin, s.text, Fork, fork, .count = 10, .paused = true);
    assert_int_equal(query("once", "SELECT sum(length(data)) FROM blobs"), before);

    CALL(server->admin, "", DeleteItem, delete_item, .item = first.text);
    assert_item(server->admin, second, &disk);
    CALL(server->admin, "", DeleteItem, delete_item, .item = second.text);
    for (int i = 0; i <= 10; i++) {
        assert_true(query("once", "SELECT count(*) FROM blobs") > 0);
        s = short_text_of(
            CALL(server->admin, "", ListSessions, list_sessions)->sessions->sessions[0]->id);
        assert_done(server->admin, mashzal_close(server->admin, s.text));
    }
    assert_int_equal(query("once", "SELECT count(*) FROM blobs"), 0);
    test_server_stop(server);
    buffer_free(&disk);
}

static long resident_bytes(const test_server *server) {
    buffer figures = test_read_file(formatted("/proc/%d/statm", (int)server->daemon.pid));
    long pages = strtol(strchr(buffer_text(&figures), ' '), NULL, 10);
    buffer_free(&figures);
    return pages * sysconf(_SC_PAGESIZE);
}

TEST(forks_that_wake_share_their_media_in_memory) {
    enum {
        FORKS = 6,
        DISK_BYTES = 8 * MEBIBYTE
    };
    test_server *server = start_on_folder("shared", "");
    buffer disk = {0};
    buffer_fill(&disk, 1, DISK_BYTES);
    short_text s;
    assert_done(server->admin, mashzal_create(server->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    Mashzal__File *file = FILE_OF("a.hdv", disk);
    CALL(server->admin, s.text, Load, load, .n_files = 1, .files = &file);
    CALL(server->admin, s.text, Fork, fork, .count = FORKS, .paused = true, .name = "Desk");
    test_server_stop(server);

    server = start_on_folder("shared", "");
    short_text hash = test_state_hash(server->admin, s.text);
    long before = resident_bytes(server);
    for (size_t i = 1; i <= FORKS; i++) {
        s = short_text_of(
            CALL(server->admin, "", ListSessions, list_sessions)->sessions->sessions[i]->id);
        assert_hash(server->admin, s.text, hash);
    }
    assert_true(resident_bytes(server) - before < (long)FORKS * DISK_BYTES / 2);
    test_server_stop(server);
    buffer_free(&disk);
}

TEST(a_running_daemon_is_backed_up_and_has_its_folder_to_itself) {
    test_server *server = start_on_folder("live", "");
    short_text s = test_boot_session(server->admin),
               player = test_invite(server->admin, s.text, player_role);
    CALL(server->admin, s.text, Load, load, .demo = "demo");
    short_text hash = test_state_hash(server->admin, s.text);
    assert_command("mashzald --listen 127.0.0.1:0 --data live", 1, "another mashzald");
    assert_command("mkdir copy && mashzald --data live --backup copy/mashzal.db", 0, "");
    assert_done(server->admin, mashzal_close(server->admin, s.text));
    assert_command("mashzald --data live --backup copy/mashzal.db", 1, "exists");
    assert_command("mashzald --data nowhere --backup other.db", 1, "holds no store");
    test_server_stop(server);

    server = start_on_folder("copy", "");
    assert_hash(test_server_connect(server, player.text), "", hash);
    test_server_stop(server);
}

TEST(a_newer_or_foreign_store_is_refused_and_left_alone) {
    static const char start[] = "mashzald --listen 127.0.0.1:0 --data newer";
    test_server_stop(start_on_folder("newer", ""));
    query("newer", "PRAGMA user_version = 77");
    assert_command(start, 1, "schema version 77, and this release reads up to 2");
    assert_int_equal(query("newer", "PRAGMA user_version"), 77);
    query("newer", "PRAGMA application_id = 1");
    assert_command(start, 1, "not a Mashzal store");
    test_write_file(scratch_path("newer/mashzal.db"), bytes_of_text(start));
    assert_command(start, 1, "not a database");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_restart_keeps_states_and_timelines),
        cmocka_unit_test(a_restart_keeps_links_items_and_disk_writes),
        cmocka_unit_test(a_crash_keeps_a_place_in_the_past),
        cmocka_unit_test(unused_sessions_sleep_and_wake_as_they_were),
        cmocka_unit_test(calls_that_race_with_sleep_are_not_lost),
        cmocka_unit_test(a_full_quota_refuses_more_until_something_is_deleted),
        cmocka_unit_test(a_full_disk_harms_nothing_and_saving_resumes),
        cmocka_unit_test(items_are_for_their_session_or_for_all),
        cmocka_unit_test(a_medium_is_stored_once_and_goes_with_its_last_user),
        cmocka_unit_test(forks_that_wake_share_their_media_in_memory),
        cmocka_unit_test(a_running_daemon_is_backed_up_and_has_its_folder_to_itself),
        cmocka_unit_test(a_newer_or_foreign_store_is_refused_and_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
