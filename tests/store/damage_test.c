// Damage to a data folder: it is found, named, and worked around with what is sound.
#include <sqlite3.h>
#include <sys/stat.h>

#include "store/helpers.h"

#define WARNING_KIND(NAME) MASHZAL__WARNING_KIND__WARNING_KIND_##NAME

enum {
    MEBIBYTE = 1 << 20,
};

/// The state of the folder "sound", which each test copies.
static struct {
    short_text session, token, medium, snapshot;
    short_text checkpoint_hash, last_hash; ///< The Recording ends in the first; Progress follows.
    buffer disk;
} made;

static void flip(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    buffer copy = {0};
    const void *data = sqlite3_value_blob(values[0]);
    buffer_add(&copy, data, sqlite3_value_bytes(values[0]));
    copy.data[copy.size * 2 / 3] ^= 4;
    sqlite3_result_blob64(context, copy.data, copy.size, SQLITE_TRANSIENT);
    buffer_free(&copy);
}

static const char *run(int status, const char *command) {
    static buffer output;
    output.size = 0;
    process p = process_start("%s 2>&1", command);
    assert_int_equal(process_finish(&p, &output), status);
    return buffer_text(&output);
}

/// Makes the folder "damaged" anew, and runs SQL on it, in which flip() changes one bit.
static void damage(const char *text) {
    run(0, "rm -rf damaged && cp -r sound damaged");
    sqlite3 *sql;
    assert_int_equal(sqlite3_open(scratch_path("damaged/mashzal.db"), &sql), SQLITE_OK);
    sqlite3_create_function(sql, "flip", 1, SQLITE_UTF8, NULL, flip, NULL, NULL);
    assert_int_equal(sqlite3_exec(sql, text, NULL, NULL, NULL), SQLITE_OK);
    assert_true(!*text || sqlite3_total_changes(sql) > 0);
    sqlite3_close(sql);
}

#define FLIP_RECORDS(prefix) "UPDATE records SET body = flip(body) WHERE key GLOB '" prefix "*';"

static const char *check(int status) {
    return run(status, "mashzald --data damaged --check");
}

static int make_sound_folder(void **unused) {
    (void)unused;
    test_server *server = start_on_folder("sound", "");
    mashzal_client *admin = server->admin;
    made.session = created_session_id(CALL(admin, "", CreateSession, create_session,
                                           .machine = "rk86", .name = "Anna", .paused = true));
    const char *s = made.session.text;
    made.token = test_invite(admin, s, MASHZAL__ROLE__ROLE_PLAYER);
    made.disk = random_bytes(50000, 1);
    made.medium = short_text_of(
        CALL(admin, s, KeepMedium, keep_medium, .file = FILE_OF("game.dsk", made.disk))->item->id);
    CALL(admin, s, Run, run, .microseconds = SECOND);
    made.snapshot = short_text_of(CALL(admin, s, KeepSnapshot, keep_snapshot)->item->id);
    made.checkpoint_hash = test_state_hash(admin, s);
    test_server_stop(server);

    server = start_on_folder("sound", "");
    admin = server->admin;
    CALL(admin, s, Type, type, .text = "D0,F\n", .wait = true);
    CALL(admin, s, SetSpeed, set_speed, .percent = 200);
    made.last_hash = test_state_hash(admin, s);
    // It is killed once all of that has been stored.
    for (bool stored = false; !stored;) {
        run(0, "rm -rf copy && mkdir copy && mashzald --data sound --backup copy/mashzal.db");
        test_server *copy = start_on_folder("copy", "");
        stored = strcmp(test_state_hash(copy->admin, s).text, made.last_hash.text) == 0;
        test_server_stop(copy);
    }
    kill_server(server);
    return 0;
}

/// Asserts how the session wakes from the damaged folder, and that it is then stored soundly.
static void assert_wakes(short_text hash, Mashzal__WarningKind warning) {
    for (int start = 0; start < 2; start++) {
        test_server *server = start_on_folder("damaged", "");
        assert_string_equal(get_session(server->admin, made.session.text)->machine, "rk86");
        mashzal_client *player = test_server_connect(server, made.token.text);
        assert_hash(player, "", hash);
        const Mashzal__Session *status = get_session(player, "");
        assert_int_equal(status->warning ? status->warning->kind : 0, warning);
        assert_true(status->paused);
        test_server_stop(server);
    }
}

TEST(a_sound_folder_passes_the_check_while_it_is_in_use) {
    damage("");
    test_server *server = start_on_folder("damaged", "");
    assert_contains(check(0), "No damage");
    test_server_stop(server);
    assert_wakes(made.last_hash, WARNING_KIND(NONE));
    assert_contains(run(1, "mashzald --data nowhere --check"), "holds no store");
}

TEST(a_flipped_bit_in_saved_ram_costs_only_the_past) {
    damage(FLIP_RECORDS("recording/"));
    assert_contains(check(1), "(session \"Anna\"): its checksum is wrong");
    assert_wakes(made.last_hash, WARNING_KIND(PAST_LOST));
    check(0);
}

TEST(damaged_progress_falls_back_to_the_last_checkpoint) {
    static const char *const ways[] = {
        (FLIP_RECORDS("progress/")),
        (FLIP_RECORDS("progress/") FLIP_RECORDS("recording/")),
        "UPDATE records SET key = 'progress/' || x'ff' WHERE key GLOB 'progress/*'",
        "UPDATE records SET key = 'progress/' || x'00' WHERE key GLOB 'progress/*'",
        "DELETE FROM records WHERE key GLOB 'progress/*'",
    };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        damage(ways[i]);
        assert_contains(check(1), "progress");
        assert_wakes(made.checkpoint_hash, WARNING_KIND(EARLIER_STATE));
        check(0);
    }
}

TEST(a_session_with_no_sound_state_says_so_and_keeps_its_records) {
    damage(FLIP_RECORDS("recording/") FLIP_RECORDS("spare/"));
    test_server *server = start_on_folder("damaged", "");
    REFUSED(MASHZAL_SYSTEM, "could not be woken", server->admin, made.session.text, HashState,
            hash_state);
    assert_contains(get_session(server->admin, made.session.text)->store_trouble, "damaged");
    test_server_stop(server);
    assert_contains(check(1), "recording/");
}

TEST(a_session_outlives_damage_to_its_own_record) {
    static const char *const ways[] = {
        (FLIP_RECORDS("session/")),
        "UPDATE records SET key = 'sessioo' || substr(key, 8) WHERE key GLOB 'session/*'",
    };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        damage(ways[i]);
        check(1);
        assert_wakes(made.last_hash, WARNING_KIND(NONE));
        test_server *server = start_on_folder("damaged", "");
        assert_contains(get_session(server->admin, made.session.text)->name, "Recovered");
        CALL(server->admin, made.session.text, Reset, reset);
        test_server_stop(server);
    }
}

TEST(a_damaged_token_grants_nothing) {
    damage(FLIP_RECORDS("token/"));
    test_server *server = start_on_folder("damaged", "");
    assert_int_equal(CALL(server->admin, made.session.text, ListInvitations, list_invitations)
                         ->invitations->n_invitations,
                     0);
    test_server_stop(server);
    assert_contains(check(1), "token/");
}

TEST(a_damaged_medium_is_called_damaged_and_is_mended_by_adding_it_again) {
    damage("UPDATE blobs SET data = flip(data) WHERE length(data) = 50000");
    assert_contains(check(1), "(item \"game.dsk\"): a ROM, tape or disk that it needs is damaged");
    test_server *server = start_on_folder("damaged", "");
    REFUSED(MASHZAL_DAMAGED_FILE, "is damaged", server->admin, "", FetchItem, fetch_item,
            .item = made.medium.text);
    CALL(server->admin, "", KeepMedium, keep_medium, .file = FILE_OF("again", made.disk));
    assert_reply_file(CALL(server->admin, "", FetchItem, fetch_item, .item = made.medium.text),
                      &made.disk);
    test_server_stop(server);
    check(0);
}

TEST(damaged_items_can_be_deleted) {
    damage(FLIP_RECORDS("item/") "UPDATE records SET body = flip(body) WHERE key GLOB 'contents/*' "
                                 "AND length(body)");
    test_server *server = start_on_folder("damaged", "");
    mashzal_client *admin = server->admin;
    assert_int_equal(CALL(test_server_connect(server, made.token.text), "", ListItems, list_items)
                         ->items->n_items,
                     0);
    assert_reply_file(CALL(admin, "", FetchItem, fetch_item, .item = made.medium.text), &made.disk);
    REFUSED(MASHZAL_DAMAGED_FILE, "is damaged", admin, "", FetchItem, fetch_item,
            .item = made.snapshot.text);
    CALL(admin, "", DeleteItem, delete_item, .item = made.medium.text);
    CALL(admin, "", DeleteItem, delete_item, .item = made.snapshot.text);
    test_server_stop(server);
    check(0);
}

TEST(damaged_built_in_firmware_is_replaced) {
    damage("UPDATE blobs SET data = flip(data) WHERE length(data) != 50000");
    assert_wakes(made.last_hash, WARNING_KIND(NONE));
    check(0);
}

TEST(a_damaged_medium_in_use_takes_the_session_back_to_before_it_went_in) {
    test_server *server = start_on_folder("tape", "");
    short_text s = test_boot_session(server->admin);
    buffer tape = random_bytes(30000, 2);
    CALL(server->admin, s.text, Load, load, .slot = "rom-disk", .n_files = 1,
         .files = (Mashzal__File *[]){FILE_OF("a.rom", tape)});
    buffer_free(&tape);
    test_server_stop(server);
    run(0, "mv sound kept && mv tape sound");
    damage("UPDATE blobs SET data = flip(data) WHERE length(data) >= 30000");
    run(0, "rm -r sound && mv kept sound");
    server = start_on_folder("damaged", "");
    test_state_hash(server->admin, s.text);
    const Mashzal__Session *status = get_session(server->admin, s.text);
    assert_int_equal(status->warning->kind, WARNING_KIND(EARLIER_STATE));
    assert_false(status->slots[1]->loaded);
    test_server_stop(server);
}

TEST(a_store_that_is_cut_short_stops_the_start) {
    static const char *const ways[] = {"truncate -s 0", "truncate -s 1", "rm"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        run(0,
            formatted("rm -rf damaged && cp -r sound damaged && %s damaged/mashzal.db", ways[i]));
        assert_contains(run(1, "mashzald --data damaged --listen 127.0.0.1:0"), "restore a backup");
        assert_contains(check(1), "restore a backup");
        run(0, "cmp sound/mashzal.db-wal damaged/mashzal.db-wal");
    }
    damage("UPDATE records SET body = body");
    run(0, "truncate -s 10000 damaged/mashzal.db");
    assert_contains(run(1, "mashzald --data damaged --listen 127.0.0.1:0"), "damaged");
}

static size_t folder_bytes(const char *folder) {
    struct stat file = {0}, log = {0};
    stat(scratch_path(formatted("%s/mashzal.db", folder)), &file);
    stat(scratch_path(formatted("%s/mashzal.db-wal", folder)), &log);
    return file.st_size + log.st_size;
}

TEST(deleting_gives_space_back_also_in_a_store_of_the_first_release) {
    run(0, "cp -r '" TESTS_SOURCE_DIR "/fixtures/v1/data' first && chmod -R u+w first");
    assert_contains(run(0, "mashzald --data first --check"), "no checksums yet");
    static const char *const folders[] = {"first", "fresh"};
    buffer large = random_bytes(6 * MEBIBYTE, 3);
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        test_server *server = start_on_folder(folders[i], "");
        short_text item = short_text_of(
            CALL(server->admin, "", KeepMedium, keep_medium, .file = FILE_OF("a", large))
                ->item->id);
        assert_true(folder_bytes(folders[i]) > large.size);
        CALL(server->admin, "", DeleteItem, delete_item, .item = item.text);
        EVENTUALLY(folder_bytes(folders[i]) < MEBIBYTE);
        test_server_stop(server);
        assert_null(
            strstr(run(0, formatted("mashzald --data %s --check", folders[i])), "no checksums"));
    }
    buffer_free(&large);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_folder_passes_the_check_while_it_is_in_use),
        cmocka_unit_test(a_flipped_bit_in_saved_ram_costs_only_the_past),
        cmocka_unit_test(damaged_progress_falls_back_to_the_last_checkpoint),
        cmocka_unit_test(a_session_with_no_sound_state_says_so_and_keeps_its_records),
        cmocka_unit_test(a_session_outlives_damage_to_its_own_record),
        cmocka_unit_test(a_damaged_token_grants_nothing),
        cmocka_unit_test(a_damaged_medium_is_called_damaged_and_is_mended_by_adding_it_again),
        cmocka_unit_test(damaged_items_can_be_deleted),
        cmocka_unit_test(damaged_built_in_firmware_is_replaced),
        cmocka_unit_test(a_damaged_medium_in_use_takes_the_session_back_to_before_it_went_in),
        cmocka_unit_test(a_store_that_is_cut_short_stops_the_start),
        cmocka_unit_test(deleting_gives_space_back_also_in_a_store_of_the_first_release),
    };
    return cmocka_run_group_tests(tests, make_sound_folder, NULL);
}
