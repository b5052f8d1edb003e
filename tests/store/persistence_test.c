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
    sqlite3_busy_timeout(sql, PATIENCE_MILLISECONDS);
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

static label keep_medium(mashzal_client *client, const char *session, const buffer *contents) {
    return label_of(
        CALL(client, session, KeepMedium, keep_medium, .file = FILE_OF("a.bin", *contents))
            ->item->id);
}

static void assert_item(mashzal_client *client, label id, const buffer *contents) {
    story_assert_file(CALL(client, "", FetchItem, fetch_item, .item = id.text), contents);
}

TEST(a_restart_keeps_states_and_timelines) {
    struct {
        label id, past, end;
        uint64_t last_frame;
    } stories[16], *s = stories;
    hall *h = story_hall("restart", "");
    EACH_BOARD (type) {
        s->id = story_begin(h->admin, type);
        s->end = hall_hash(h->admin, s->id.text);
        s->last_frame = CALL(h->admin, s->id.text, Seek, seek, .frame = 55)->timeline->last_frame;
        s->past = hall_hash(h->admin, s->id.text);
        s++;
    }
    label running, transient;
    assert_done(h->admin, mashzal_create(h->admin, "rk86", 0, running.text));
    assert_done(h->admin, mashzal_create(h->admin, "rk86", MASHZAL_TRANSIENT, transient.text));
    CALL(h->admin, running.text, SetSpeed, set_speed, .percent = 250);
    CALL(h->admin, running.text, Type, type, .text = "D0,3F\n");
    hall_end_daemon(h);
    hall_stop(h);

    h = story_hall("restart", "");
    while (s-- > stories) {
        const Mashzal__Session *status = story_status(h->admin, s->id.text);
        assert_true(status->asleep && status->paused && status->in_past);
        assert_hash(h->admin, s->id.text, s->past);
        const Mashzal__Timeline *t = CALL(h->admin, s->id.text, Seek, seek, .frame = -1)->timeline;
        assert_int_equal(t->first_frame, 0);
        assert_int_equal(t->frame, s->last_frame);
        assert_hash(h->admin, s->id.text, s->end);
    }
    REFUSED(MASHZAL_NOT_FOUND, "", h->admin, transient.text, GetSession, get_session);
    assert_false(story_status(h->admin, running.text)->paused);
    assert_int_equal(story_status(h->admin, running.text)->speed_percent, 250);
    assert_done(h->admin, mashzal_run(h->admin, running.text, 10 * SECOND, "0030"));
    hall_stop(h);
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
    hall *h = story_hall("links", "");
    label s, old_admin = label_of(h->token), closed = hall_boot(h->admin);
    assert_done(h->admin, mashzal_create(h->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    write_to_disk(h->admin, s.text);
    buffer disk =
        hall_keep_file(CALL(h->admin, s.text, ExportMedia, export_media, .slot = "hard-disk"));
    assert_memory_equal(disk.data + (size_t)6 * 512, "\0\0\1\1\2\2", 6);
    label hash = hall_hash(h->admin, s.text), player = hall_invite(h->admin, s.text, player_role);
    label item = label_of(CALL(h->admin, s.text, KeepSnapshot, keep_snapshot)->item->id);
    const Mashzal__Invitation *made =
        CALL(h->admin, s.text, Invite, invite, .role = player_role)->invitation;
    label revoked = label_of(made->token);
    CALL(h->admin, s.text, Revoke, revoke, .invitation = made->id);
    assert_done(h->admin, mashzal_close(h->admin, closed.text));
    hall_stop(h);

    h = story_hall("links", "");
    mashzal_client *guest = hall_connect(h, player.text), *admin = hall_connect(h, old_admin.text);
    assert_int_equal(story_status(guest, "")->role, player_role);
    story_assert_file(CALL(guest, "", ExportMedia, export_media, .slot = "hard-disk"), &disk);
    assert_status(guest, mashzal_connect(guest, h->link, revoked.text), MASHZAL_UNAUTHENTICATED);
    assert_int_equal(CALL(admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    CALL(admin, s.text, Reset, reset, .cold = true);
    CALL(admin, s.text, RestoreSnapshot, restore_snapshot, .item = item.text);
    assert_hash(admin, s.text, hash);
    hall_stop(h);
    buffer_free(&disk);
}

TEST(a_crash_keeps_a_place_in_the_past) {
    static const char recording[] = "SELECT rowid FROM records WHERE key LIKE 'recording/%'";
    hall *h = story_hall("wound", "");
    // A load leaves only the present in the store.
    label s = story_begin(h->admin, machine_find_board("rk86", &(error_info){0}));
    int64_t before = query("wound", recording);
    CALL(h->admin, s.text, Seek, seek, .frame = 10);
    label hash = hall_hash(h->admin, s.text);
    EVENTUALLY(query("wound", recording) != before);
    story_crash(h);
    h = story_hall("wound", "");
    assert_hash(h->admin, s.text, hash);
    hall_stop(h);
}

TEST(unused_sessions_sleep_and_wake_as_they_were) {
    enum {
        CALLED,
        WATCHED,
        BUSY,
        CLOSED,
        COUNT
    };
    hall *h = story_hall("sleep", "--limit idle-seconds=1");
    mashzal_client *admin = h->admin;
    label s[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        s[i] = hall_boot(admin);
    label hash = hall_hash(admin, s[CALLED].text);
    for (size_t i = 0; i < COUNT; i++)
        EVENTUALLY(story_status(admin, s[i].text)->asleep);

    viewer v = {0};
    mashzal_client *watcher = hall_connect(h, h->token);
    view *seen = viewer_attach(&v, watcher, s[WATCHED].text);
    POLL_UNTIL(watcher, seen->keyframes);
    view_await_screenshot(seen, watcher, s[WATCHED].text);
    assert_hash(admin, s[CALLED].text, hash);
    assert_int_equal(story_timeline(admin, s[CALLED].text)->first_frame, 0);

    // Calls that come during the waking keep their order.
    for (uint8_t i = 1; i <= 20; i++)
        mashzal_post(admin,
                     MASHZAL_REQUEST(s[BUSY].text, WriteMemory, write_memory, .values = {1, &i}));
    assert_int_equal(CALL(admin, s[BUSY].text, ReadMemory, read_memory, .count = 1)->memory.data[0],
                     20);
    uint32_t overtaken;
    mashzal_start(admin, MASHZAL_REQUEST(s[CLOSED].text, HashState, hash_state), &overtaken);
    assert_done(admin, mashzal_close(admin, s[CLOSED].text));
    mashzal_status status = mashzal_finish(admin, overtaken, PATIENCE_MILLISECONDS, NULL);
    if (status)
        assert_status(admin, status, MASHZAL_CANCELLED);

    EVENTUALLY(story_status(admin, s[CALLED].text)->asleep);
    assert_false(story_status(admin, s[WATCHED].text)->asleep);
    hall_stop(h);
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
    hall *h = story_hall("race", "--limit idle-seconds=1");
    label source = hall_boot(h->admin);
    static label s[COUNT];
    const Mashzal__Forked *forked =
        CALL(h->admin, source.text, Fork, fork, .count = COUNT, .paused = true)->forked;
    for (size_t i = 0; i < COUNT; i++)
        s[i] = label_of(forked->sessions[i]->session->id);
    mashzal_poll(h->admin, 900);
    for (size_t i = 0; i < COUNT; i++) {
        mashzal_post(h->admin, MASHZAL_REQUEST(s[i].text, WriteMemory, write_memory,
                                               .values = {1, &(uint8_t){i + 1}}));
        mashzal_poll(h->admin, STEP_MILLISECONDS);
    }
    for (size_t i = 0; i < COUNT; i++) {
        EVENTUALLY(story_status(h->admin, s[i].text)->asleep);
        const Mashzal__Reply *reply =
            CALL(h->admin, s[i].text, ReadMemory, read_memory, .count = 1);
        assert_int_equal(reply->memory.data[0], i + 1);
    }
    hall_stop(h);
}

TEST(a_full_quota_refuses_more_until_something_is_deleted) {
    hall *h = story_hall("quota", "--limit store-mebibytes=1");
    buffer first = story_noise(MEBIBYTE * 3 / 4, 1), second = story_noise(MEBIBYTE / 2, 2);
    label s = hall_boot(h->admin), kept = keep_medium(h->admin, "", &first);
    REFUSED(MASHZAL_DISK_FULL, "free some space", h->admin, "", KeepMedium, keep_medium,
            .file = FILE_OF("b", second));
    REFUSED(MASHZAL_DISK_FULL, "full", h->admin, s.text, Fork, fork, .count = 300);
    assert_int_equal(CALL(h->admin, "", ListSessions, list_sessions)->sessions->n_sessions, 1);
    assert_int_equal(CALL(h->admin, "", ListItems, list_items)->items->n_items, 1);
    assert_item(h->admin, kept, &first);
    CALL(h->admin, "", DeleteItem, delete_item, .item = kept.text);
    assert_item(h->admin, keep_medium(h->admin, "", &second), &second);
    hall_stop(h);
    buffer_free(&first);
    buffer_free(&second);
}

static void limit_files(const hall *h, rlim_t size) {
    struct rlimit limit;
    assert_int_equal(prlimit(h->daemon.pid, RLIMIT_FSIZE, NULL, &limit), 0);
    limit.rlim_cur = LESSER(size, limit.rlim_max);
    assert_int_equal(prlimit(h->daemon.pid, RLIMIT_FSIZE, &limit, NULL), 0);
}

TEST(a_full_disk_harms_nothing_and_saving_resumes) {
    // The limit would also hold for a log that goes to a file.
    hall *h = story_hall("full", "2>/dev/null");
    buffer small = story_noise(1000, 1), large = story_noise(MEBIBYTE, 2);
    label s = hall_boot(h->admin), kept = keep_medium(h->admin, "", &small);
    label big = keep_medium(h->admin, "", &large);
    limit_files(h, 0);
    REFUSED(MASHZAL_DISK_FULL, "full", h->admin, s.text, KeepSnapshot, keep_snapshot);
    REFUSED(MASHZAL_DISK_FULL, "full", h->admin, s.text, Invite, invite, .role = player_role);
    REFUSED(MASHZAL_DISK_FULL, "full", h->admin, "", CreateSession, create_session,
            .machine = "rk86");
    REFUSED(MASHZAL_DISK_FULL, "would not outlast a restart", h->admin, s.text, Load, load,
            .demo = "demo");
    CALL(h->admin, s.text, Run, run, .microseconds = SECOND);
    assert_contains(story_status(h->admin, s.text)->store_trouble, "full");
    assert_item(h->admin, kept, &small);

    limit_files(h, RLIM_INFINITY);
    EVENTUALLY(!*story_status(h->admin, s.text)->store_trouble);
    CALL(h->admin, s.text, Load, load, .demo = "demo");
    label hash = hall_hash(h->admin, s.text);
    limit_files(h, 0);
    REFUSED(MASHZAL_DISK_FULL, "full", h->admin, s.text, KeepSnapshot, keep_snapshot);
    story_crash(h);

    h = story_hall("full", "2>/dev/null");
    assert_hash(h->admin, s.text, hash);
    assert_int_equal(CALL(h->admin, "", ListItems, list_items)->items->n_items, 2);
    assert_item(h->admin, big, &large);
    hall_stop(h);

    // Making room must not need much room itself.
    h = story_hall("full", "2>/dev/null");
    limit_files(h, MEBIBYTE / 4);
    CALL(h->admin, "", DeleteItem, delete_item, .item = big.text);
    hall_stop(h);
    assert_int_equal(query("full", "SELECT integrity_check = 'ok' FROM pragma_integrity_check"), 1);
    buffer_free(&small);
    buffer_free(&large);
}

TEST(items_are_for_their_session_or_for_all) {
    hall *h = story_hall("library", "");
    label ours = hall_boot(h->admin), theirs = hall_boot(h->admin);
    mashzal_client *player = hall_connect(h, hall_invite(h->admin, ours.text, player_role).text);
    mashzal_client *stranger =
        hall_connect(h, hall_invite(h->admin, theirs.text, MASHZAL__ROLE__ROLE_OWNER).text);
    mashzal_client *spectator =
        hall_connect(h, hall_invite(h->admin, ours.text, MASHZAL__ROLE__ROLE_SPECTATOR).text);
    buffer noise = story_noise(100, 1);
    label common = keep_medium(h->admin, "", &noise);
    buffer screen = hall_keep_file(CALL(player, "", Screenshot, screenshot));
    const Mashzal__Item *made =
        CALL(player, "", KeepSnapshot, keep_snapshot, .name = "Рівень 2")->item;
    label own = label_of(made->id);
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
    buffer file = hall_keep_file(CALL(player, "", SaveSnapshot, save_snapshot));
    assert_done(h->admin, mashzal_close(h->admin, ours.text));
    assert_item(h->admin, own, &file);
    hall_stop(h);
    buffer_free(&noise);
    buffer_free(&screen);
    buffer_free(&file);
}

TEST(a_medium_is_stored_once_and_goes_with_its_last_user) {
    static const char copies[] = "SELECT count(*) FROM blobs WHERE length(data) = 143360";
    hall *h = story_hall("once", "");
    buffer disk = story_noise(143360, 1);
    label s, first = keep_medium(h->admin, "", &disk), second = keep_medium(h->admin, "", &disk);
    assert_int_equal(query("once", copies), 1);
    assert_done(h->admin, mashzal_create(h->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    CALL(h->admin, s.text, Load, load, .n_items = 1, .items = (char *[]){first.text});
    int64_t before = query("once", "SELECT sum(length(data)) FROM blobs");
    CALL(h->admin, s.text, Fork, fork, .count = 10, .paused = true);
    assert_int_equal(query("once", "SELECT sum(length(data)) FROM blobs"), before);

    CALL(h->admin, "", DeleteItem, delete_item, .item = first.text);
    assert_item(h->admin, second, &disk);
    CALL(h->admin, "", DeleteItem, delete_item, .item = second.text);
    for (int i = 0; i <= 10; i++) {
        assert_true(query("once", "SELECT count(*) FROM blobs") > 0);
        s = label_of(CALL(h->admin, "", ListSessions, list_sessions)->sessions->sessions[0]->id);
        assert_done(h->admin, mashzal_close(h->admin, s.text));
    }
    assert_int_equal(query("once", "SELECT count(*) FROM blobs"), 0);
    hall_stop(h);
    buffer_free(&disk);
}

static long resident_bytes(const hall *h) {
    buffer figures = test_read_file(formatted("/proc/%d/statm", (int)h->daemon.pid));
    long pages = strtol(strchr(buffer_text(&figures), ' '), NULL, 10);
    buffer_free(&figures);
    return pages * sysconf(_SC_PAGESIZE);
}

TEST(forks_that_wake_share_their_media_in_memory) {
    enum {
        FORKS = 6,
        DISK_BYTES = 8 * MEBIBYTE
    };
    hall *h = story_hall("shared", "");
    buffer disk = {0};
    buffer_fill(&disk, 1, DISK_BYTES);
    label s;
    assert_done(h->admin, mashzal_create(h->admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    Mashzal__File *file = FILE_OF("a.hdv", disk);
    CALL(h->admin, s.text, Load, load, .n_files = 1, .files = &file);
    CALL(h->admin, s.text, Fork, fork, .count = FORKS, .paused = true, .name = "Desk");
    hall_stop(h);

    h = story_hall("shared", "");
    label hash = hall_hash(h->admin, s.text);
    long before = resident_bytes(h);
    for (size_t i = 1; i <= FORKS; i++) {
        s = label_of(CALL(h->admin, "", ListSessions, list_sessions)->sessions->sessions[i]->id);
        assert_hash(h->admin, s.text, hash);
    }
    assert_true(resident_bytes(h) - before < (long)FORKS * DISK_BYTES / 2);
    hall_stop(h);
    buffer_free(&disk);
}

TEST(a_running_daemon_is_backed_up_and_has_its_folder_to_itself) {
    hall *h = story_hall("live", "");
    label s = hall_boot(h->admin), player = hall_invite(h->admin, s.text, player_role);
    CALL(h->admin, s.text, Load, load, .demo = "demo");
    label hash = hall_hash(h->admin, s.text);
    assert_command("mashzald --listen 127.0.0.1:0 --data live", 1, "another mashzald");
    assert_command("mkdir copy && mashzald --data live --backup copy/mashzal.db", 0, "");
    assert_done(h->admin, mashzal_close(h->admin, s.text));
    assert_command("mashzald --data live --backup copy/mashzal.db", 1, "exists");
    assert_command("mashzald --data nowhere --backup other.db", 1, "holds no store");
    hall_stop(h);

    h = story_hall("copy", "");
    assert_hash(hall_connect(h, player.text), "", hash);
    hall_stop(h);
}

TEST(a_newer_or_foreign_store_is_refused_and_left_alone) {
    static const char start[] = "mashzald --listen 127.0.0.1:0 --data newer";
    hall_stop(story_hall("newer", ""));
    query("newer", "PRAGMA user_version = 77");
    assert_command(start, 1, "schema version 77, and this release reads up to 1");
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
