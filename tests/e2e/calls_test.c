// Every call against a real daemon, with good input and with bad.
#include <stdlib.h>

#include "harness/viewer.h"

enum {
    FONT_BYTES = 1024,
};

static test_server *server;
static mashzal_client *admin;

/// A tape block for 0100-0103: MVI A,5A; HLT; and a NOP.
static const uint8_t block[] = {0x01, 0x00, 0x01, 0x03, 0x3E, 0x5A, 0x76,
                                0x00, 0x00, 0x00, 0xE6, 0x0F, 0x0E};

static int start(void **state) {
    (void)state;
    server = test_server_start(NO_RATE_LIMITS);
    admin = server->admin;
    return 0;
}

static const char *screen_of(const char *session) {
    return CALL(admin, session, ReadText, read_text)->text;
}

static uint8_t peek(const char *session, uint32_t address) {
    uint8_t value = 0;
    assert_done(admin, mashzal_read_memory(admin, session, address, &value, 1));
    return value;
}

static const char *setting_of(const Mashzal__Session *s, const char *name) {
    for (size_t i = 0; i < s->n_settings; i++)
        if (strcmp(s->settings[i]->name, name) == 0)
            return s->settings[i]->value;
    FAIL("there is no setting %s", name);
}

TEST(machines_describe_themselves) {
    assert_int_equal(mashzal_welcomed(admin)->role, MASHZAL__ROLE__ROLE_ADMIN);
    assert_string_equal(mashzal_welcomed(admin)->server_version, mashzal_version());
    const Mashzal__MachineList *all =
        CALL(admin, "", DescribeMachines, describe_machines)->machines;
    const Mashzal__Machine *rk = NULL;
    for (size_t i = 0; i < all->n_machines; i++) {
        assert_string_equal(all->machines[i]->settings[0]->name, "firmware");
        if (strcmp(all->machines[i]->id, "rk86") == 0)
            rk = all->machines[i];
    }
    if (!rk)
        FAIL("there is no rk86");
    assert_float_equal(rk->frame_rate, 50, 0.1);
    assert_string_equal(rk->roms[0]->name, "rom");
    assert_string_equal(rk->slots[0]->name, "tape");
    assert_string_equal(rk->keys[1]->host_codes[0], "Digit1");
    assert_true(rk->n_demos && rk->n_formats && rk->n_lamps && rk->n_spaces);
}

TEST(sessions_are_created_listed_followed_and_closed) {
    mashzal_client *follower = test_server_connect(server, server->token);
    viewer v = {0};
    mashzal_listen(follower, viewer_take, &v);
    size_t before =
        CALL(follower, "", ListSessions, list_sessions, .follow = true)->sessions->n_sessions;

    Mashzal__Setting *setting = SETTING("font-ram", "on");
    const Mashzal__Session *made =
        CALL(admin, "", CreateSession, create_session, .machine = "rk86", .name = "<Урок \"1\">",
             .n_settings = 1, .settings = &setting)
            ->created->session;
    assert_string_equal(setting_of(made, "font-ram"), "on");
    assert_false(made->paused);
    assert_int_equal(made->speed_percent, 100);
    short_text s = short_text_of(made->id);
    POLL_UNTIL(follower, v.changes);
    assert_string_equal(v.session.text, s.text);

    const Mashzal__SessionList *all = CALL(admin, "", ListSessions, list_sessions)->sessions;
    assert_int_equal(all->n_sessions, before + 1);
    assert_string_equal(all->sessions[before]->name, "<Урок \"1\">");

    assert_done(admin, mashzal_close(admin, s.text));
    POLL_UNTIL(follower, v.gones);
    assert_string_equal(v.session.text, s.text);
    REFUSED(MASHZAL_NOT_FOUND, "session", admin, s.text, GetSession, get_session);
    test_server_disconnect(server, follower);
}

TEST(a_transient_session_ends_with_its_connection) {
    mashzal_client *maker = test_server_connect(server, server->token);
    short_text kept, transient;
    assert_done(maker, mashzal_create(maker, "rk86", MASHZAL_PAUSED, kept.text));
    assert_done(maker, mashzal_create(maker, "rk86", MASHZAL_TRANSIENT, transient.text));
    test_server_disconnect(server, maker);
    EVENTUALLY(mashzal_call(admin, MASHZAL_REQUEST(transient.text, GetSession, get_session),
                            NULL) == MASHZAL_NOT_FOUND);
    assert_string_equal(CALL(admin, kept.text, GetSession, get_session)->session->name,
                        "Radio-86RK");
}

TEST(text_and_keys_reach_the_guest) {
    short_text s = test_boot_session(admin);
    assert_done(admin, mashzal_type(admin, s.text, "F100,101,A5\n"));
    assert_done(admin, mashzal_run(admin, s.text, SECOND / 10, NULL));
    assert_int_equal(peek(s.text, 0x101), 0xA5);

    const Mashzal__Reply *reply =
        CALL(admin, s.text, Type, type, .text = "Ж€Я", .skip_untypable = true, .wait = true);
    assert_int_equal(reply->typed->skipped, 1);
    CALL(admin, s.text, Press, press, .n_keys = 2, .keys = (char *[]){"Shift", "1"}, .wait = true);
    assert_done(admin, mashzal_key(admin, s.text, "Q", true));
    assert_done(admin, mashzal_key(admin, s.text, "Q", false));
    Mashzal__InputEvent down =
        *MASHZAL_MESSAGE(InputEvent, input_event, .character = U'Ю', .down = true,
                         .what_case = MASHZAL__INPUT_EVENT__WHAT_CHARACTER);
    Mashzal__InputEvent up = down;
    up.down = false;
    CALL(admin, s.text, Input, input, .n_events = 2,
         .events = (Mashzal__InputEvent *[]){&down, &up});
    assert_done(admin, mashzal_run(admin, s.text, SECOND, "-->ЖЯ!QЮ"));

    CALL(admin, s.text, Type, type, .text = "LOST");
    assert_true(CALL(admin, s.text, GetSession, get_session)->session->typing);
    CALL(admin, s.text, Type, type, .text = "KEPT", .replace = true, .wait = true);
    assert_done(admin, mashzal_run(admin, s.text, SECOND, "QЮKEPT"));
    assert_false(CALL(admin, s.text, GetSession, get_session)->session->typing);
}

TEST(memory_is_written_run_and_reset) {
    short_text s = test_boot_session(admin);
    // MVI A,5A; STA 0100; HLT
    test_start_code(admin, s.text, (bytes){(const uint8_t *)"\x3E\x5A\x32\x00\x01\x76", 6});
    assert_int_equal(peek(s.text, 0x100), 0);
    assert_done(admin, mashzal_run(admin, s.text, 1000, NULL));
    assert_int_equal(peek(s.text, 0x100), 0x5A);
    assert_int_equal(CALL(admin, s.text, ReadMemory, read_memory, .space = "cpu", .count = 0x10000)
                         ->memory.data[0x100],
                     0x5A);

    CALL(admin, s.text, Reset, reset);
    assert_done(admin, mashzal_type(admin, s.text, "D100,100\n"));
    assert_done(admin, mashzal_run(admin, s.text, SECOND, "0100 5A"));
    CALL(admin, s.text, Reset, reset, .cold = true);
    assert_int_equal(peek(s.text, 0x100), 0);
}

TEST(guest_time_passes_only_as_asked) {
    short_text a = test_boot_session(admin), b = test_boot_session(admin);
    assert_string_equal(test_state_hash(admin, a.text).text, test_state_hash(admin, b.text).text);
    const Mashzal__Ran *ran = CALL(admin, a.text, Run, run, .microseconds = SECOND)->ran;
    assert_in_range(ran->microseconds, SECOND - 10, SECOND + 10);
    assert_in_range(ran->frames, 50, 51);
    assert_string_not_equal(test_state_hash(admin, a.text).text,
                            test_state_hash(admin, b.text).text);

    ran = CALL(admin, b.text, Run, run, .microseconds = SECOND, .until_text = "NEVER")->ran;
    assert_false(ran->found);
    assert_contains(ran->text, "-->");
    assert_string_equal(test_state_hash(admin, a.text).text, test_state_hash(admin, b.text).text);
    ran = CALL(admin, b.text, Run, run, .microseconds = SECOND, .until_text = "-->")->ran;
    assert_true(ran->found);
    assert_int_equal(ran->microseconds, 0);

    for (uint32_t percent = 0; percent <= 1000; percent += 1000) {
        short_text before = test_state_hash(admin, a.text);
        CALL(admin, a.text, SetSpeed, set_speed, .percent = percent);
        assert_string_equal(test_state_hash(admin, a.text).text, before.text);
        CALL(admin, a.text, SetPaused, set_paused, .paused = false);
        const Mashzal__Session *now = CALL(admin, a.text, GetSession, get_session)->session;
        assert_true(!now->paused && now->speed_percent == percent);
        EVENTUALLY(strcmp(test_state_hash(admin, a.text).text, before.text) != 0);
        assert_done(admin, mashzal_run(admin, a.text, SECOND / 10, NULL));
        CALL(admin, a.text, SetPaused, set_paused, .paused = true);
    }
}

TEST(requests_keep_their_order_and_a_wait_holds_nothing_up) {
    short_text s = test_boot_session(admin);
    CALL(admin, s.text, SetPaused, set_paused, .paused = false);
    uint32_t waiting, reads[100];
    assert_done(admin,
                mashzal_start(admin,
                              MASHZAL_REQUEST(s.text, Run, run, .microseconds = 3600ULL * SECOND),
                              &waiting));
    for (size_t i = 0; i < COUNT_OF(reads); i++) {
        uint8_t value = i;
        assert_done(admin, mashzal_post(admin, MASHZAL_REQUEST(s.text, WriteMemory, write_memory,
                                                               .values = {1, &value})));
        assert_done(admin, mashzal_start(
                               admin, MASHZAL_REQUEST(s.text, ReadMemory, read_memory, .count = 1),
                               &reads[i]));
    }
    for (size_t i = 0; i < COUNT_OF(reads); i++) {
        Mashzal__Reply *reply;
        assert_done(admin, mashzal_finish(admin, reads[i], TEST_TIMEOUT_MS, &reply));
        assert_int_equal(reply->memory.data[0], i);
        mashzal_reply_free(reply);
    }
    assert_status(admin, mashzal_finish(admin, waiting, 0, NULL), MASHZAL_PENDING);
    assert_done(admin, mashzal_close(admin, s.text));
    assert_status(admin, mashzal_finish(admin, waiting, TEST_TIMEOUT_MS, NULL), MASHZAL_CANCELLED);
}

TEST(a_guest_that_takes_no_keys_is_a_timeout) {
    short_text s = test_boot_session(admin);
    // HLT
    test_start_code(admin, s.text, bytes_of_text("\x76"));
    assert_status(admin, mashzal_type(admin, s.text, "AB"), MASHZAL_TIMEOUT);
    assert_false(CALL(admin, s.text, GetSession, get_session)->session->typing);
}

TEST(media_go_in_and_come_out) {
    short_text s = test_boot_session(admin);
    Mashzal__File *file = FILE_OF("../up/five.rk", ((bytes){block, sizeof block}));
    const Mashzal__Loaded *loaded =
        CALL(admin, s.text, Load, load, .n_files = 1, .files = &file, .wait = true)->loaded;
    assert_true(*loaded->format && *loaded->note && !*loaded->slot);
    assert_int_equal(loaded->n_warnings, 0);
    assert_int_equal(peek(s.text, 0x101), 0x5A);

    CALL(admin, s.text, Load, load, .n_files = 1, .files = &file, .wait = true,
         .raw_case = MASHZAL__LOAD__RAW_ADDRESS, .address = 0x200);
    assert_int_equal(peek(s.text, 0x205), 0x5A);

    CALL(admin, s.text, Reset, reset, .cold = true);
    loaded = CALL(admin, s.text, Load, load, .n_files = 1, .files = &file, .slot = "tape")->loaded;
    assert_string_equal(loaded->slot, "tape");
    const Mashzal__Slot *tape = CALL(admin, s.text, GetSession, get_session)->session->slots[0];
    assert_true(tape->loaded && !tape->written);
    assert_string_equal(tape->medium, "five.rk");
    assert_done(admin, mashzal_type(admin, s.text, "I\nD100,103\n"));
    assert_done(admin, mashzal_run(admin, s.text, 10 * SECOND, "0100 3E 5A 76 00"));
    CALL(admin, s.text, Eject, eject, .slot = "tape");
    assert_false(CALL(admin, s.text, GetSession, get_session)->session->slots[0]->loaded);

    assert_done(admin, mashzal_type(admin, s.text, "O100,103\n"));
    assert_done(admin, mashzal_run(admin, s.text, 5 * SECOND, NULL));
    assert_true(CALL(admin, s.text, GetSession, get_session)->session->slots[0]->written);
    const Mashzal__File *saved = CALL(admin, s.text, ExportMedia, export_media)->file;
    assert_contains(saved->name, ".rk");
    assert_int_equal(saved->contents.len, sizeof block);
    assert_memory_equal(saved->contents.data, block, sizeof block);
    assert_true(CALL(admin, s.text, GetSession, get_session)->session->slots[0]->exported);
    saved = CALL(admin, s.text, ExportMedia, export_media, .slot = "tape", .format = "wav")->file;
    assert_memory_equal(saved->contents.data, "RIFF", 4);

    CALL(admin, s.text, Load, load, .demo = "demo", .wait = true);
    assert_done(admin, mashzal_run(admin, s.text, SECOND, NULL));
    assert_null(strstr(screen_of(s.text), "-->"));
}

TEST(settings_and_roms_change) {
    short_text s = test_boot_session(admin);
    Mashzal__Setting *setting = SETTING("font-ram", "on");
    const Mashzal__Session *now =
        CALL(admin, s.text, Configure, configure, .n_settings = 1, .settings = &setting)->session;
    assert_string_equal(setting_of(now, "font-ram"), "on");
    assert_string_equal(now->roms[0]->label, "");
    assert_contains(screen_of(s.text), "-->");

    uint8_t image[2048];
    memset(image, 0x76, sizeof image);
    Mashzal__RomFile *rom =
        MASHZAL_MESSAGE(RomFile, rom_file, .role = "rom",
                        .file = FILE_OF("halt.bin", ((bytes){image, sizeof image})));
    now = CALL(admin, s.text, Configure, configure, .n_roms = 1, .roms = &rom)->session;
    assert_contains(now->roms[0]->label, "halt.bin");
    assert_int_equal(peek(s.text, 0xF800), 0x76);

    setting = SETTING("firmware", "builtin");
    CALL(admin, s.text, Configure, configure, .n_settings = 1, .settings = &setting);
    assert_done(admin, mashzal_run(admin, s.text, 5 * SECOND, "-->"));
}

static void refuse_file(const char *session, bytes contents, mashzal_status status) {
    Mashzal__File *file = FILE_OF("bad.rk", contents);
    REFUSED(status, "bad.rk", admin, session, Load, load, .n_files = 1, .files = &file);
}

static void refuse_setting(const char *session, char *name, char *value, const char *words) {
    // The good one before it must not take effect either.
    Mashzal__Setting *pair[] = {SETTING("font-ram", "on"), SETTING(name, value)};
    REFUSED(MASHZAL_BAD_SETTING, words, admin, session, Configure, configure, .n_settings = 2,
            .settings = pair);
    REFUSED(MASHZAL_BAD_SETTING, words, admin, "", CreateSession, create_session, .machine = "rk86",
            .n_settings = 2, .settings = pair);
}

TEST(bad_input_is_named_and_changes_nothing) {
    short_text session = test_boot_session(admin), before = test_state_hash(admin, session.text);
    const char *s = session.text;
    size_t sessions = CALL(admin, "", ListSessions, list_sessions)->sessions->n_sessions;

    refuse_file(s, (bytes){0}, MASHZAL_EMPTY_FILE);
    refuse_file(s, (bytes){block, 6}, MASHZAL_TRUNCATED_FILE);
    refuse_file(s, bytes_of_text("%PDF-1.4\nnot for this machine\n"), MASHZAL_UNKNOWN_FORMAT);
    refuse_file(s, bytes_of_text(":020000003E5AFF\n:00000001FF\n"), MASHZAL_DAMAGED_FILE);
    Mashzal__File *file = FILE_OF("five.rk", ((bytes){block, sizeof block}));
    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, Load, load);
    REFUSED(MASHZAL_NOT_FOUND, "none", admin, s, Load, load, .demo = "none");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "none", admin, s, Load, load, .n_files = 1, .files = &file,
            .slot = "none");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "none", admin, s, Eject, eject, .slot = "none");
    REFUSED(MASHZAL_NOT_FOUND, "blank", admin, s, InsertBlank, insert_blank, .slot = "tape");
    REFUSED(MASHZAL_NOT_FOUND, "export", admin, s, ExportMedia, export_media);

    refuse_setting(s, "colour", "on", "colour");
    refuse_setting(s, "font-ram", "maybe", "maybe");
    refuse_setting(s, "firmware", "original", "original");
    Mashzal__RomFile *rom = MASHZAL_MESSAGE(RomFile, rom_file, .role = "rom", .file = file);
    REFUSED(MASHZAL_BAD_SETTING, "five.rk", admin, s, Configure, configure, .n_roms = 1,
            .roms = &rom);
    rom->file = NULL;
    REFUSED(MASHZAL_INVALID_ARGUMENT, "file", admin, s, Configure, configure, .n_roms = 1,
            .roms = &rom);
    REFUSED(MASHZAL_NOT_FOUND, "zx81", admin, "", CreateSession, create_session, .machine = "zx81");

    REFUSED(MASHZAL_MALFORMED_MESSAGE, "UTF-8", admin, s, Type, type, .text = "\xFF");
    REFUSED(MASHZAL_UNTYPABLE, "€", admin, s, Type, type, .text = "AB€");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "Hyper", admin, s, Press, press, .n_keys = 2,
            .keys = (char *[]){"A", "Hyper"});
    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, Press, press);
    Mashzal__InputEvent good = *MASHZAL_MESSAGE(InputEvent, input_event, .key = "A", .down = true,
                                                .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY);
    Mashzal__InputEvent bad = good;
    bad.key = "Hyper";
    REFUSED(MASHZAL_INVALID_ARGUMENT, "Hyper", admin, s, Input, input, .n_events = 2,
            .events = (Mashzal__InputEvent *[]){&good, &bad});

    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, ReadMemory, read_memory, .address = 0xFFFF,
            .count = 2);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, ReadMemory, read_memory, .address = 1,
            .count = UINT32_MAX);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "none", admin, s, ReadMemory, read_memory, .space = "none",
            .count = 1);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, WriteMemory, write_memory,
            .address = UINT32_MAX, .values = file->contents);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "", admin, s, Jump, jump, .address = 0x10000);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "10", admin, s, SetSpeed, set_speed, .percent = 9);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "1000", admin, s, SetSpeed, set_speed, .percent = 1001);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "ttach", admin, s, Run, run, .microseconds = SECOND,
            .every_frame = true);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "session", admin, "", ReadText, read_text);

    assert_string_equal(test_state_hash(admin, s).text, before.text);
    assert_int_equal(CALL(admin, "", ListSessions, list_sessions)->sessions->n_sessions, sessions);
}

TEST(a_snapshot_goes_on_alike_here_and_on_another_daemon) {
    uint8_t font[FONT_BYTES];
    memset(font, 0x15, sizeof font);
    Mashzal__RomFile *rom =
        MASHZAL_MESSAGE(RomFile, rom_file, .role = "font",
                        .file = FILE_OF("bars.bin", ((bytes){font, sizeof font})));
    short_text s = test_boot_session(admin);
    CALL(admin, s.text, Configure, configure, .n_roms = 1, .roms = &rom);
    Mashzal__File *tape = FILE_OF("five.rk", ((bytes){block, sizeof block}));
    CALL(admin, s.text, Load, load, .n_files = 1, .files = &tape, .slot = "tape");
    CALL(admin, s.text, Type, type, .text = "I\nD100,103\n");
    buffer saved = test_copy_file(CALL(admin, s.text, SaveSnapshot, save_snapshot));
    assert_memory_equal(saved.data, "MASHSNAP", 8);
    Mashzal__File *snapshot = FILE_OF("a.snap", saved);
    short_text then = test_state_hash(admin, s.text);
    assert_done(admin, mashzal_run(admin, s.text, 10 * SECOND, "0100 3E"));
    short_text later = test_state_hash(admin, s.text);

    test_server *other = test_server_start("");
    const Mashzal__Session *made =
        CALL(other->admin, "", CreateSession, create_session, .snapshot = snapshot, .paused = true)
            ->created->session;
    assert_contains(made->roms[1]->label, "bars.bin");
    short_text copy = short_text_of(made->id);
    assert_string_equal(test_state_hash(other->admin, copy.text).text, then.text);
    assert_done(other->admin, mashzal_run(other->admin, copy.text, 10 * SECOND, "0100 3E"));
    assert_string_equal(test_state_hash(other->admin, copy.text).text, later.text);
    test_server_stop(other);

    CALL(admin, s.text, RestoreSnapshot, restore_snapshot, .snapshot = snapshot);
    assert_string_equal(test_state_hash(admin, s.text).text, then.text);
    buffer_free(&saved);
}

TEST(a_bad_snapshot_is_refused_and_a_good_one_cancels_waits) {
    short_text s = test_boot_session(admin), before = test_state_hash(admin, s.text);
    buffer saved = test_copy_file(CALL(admin, s.text, SaveSnapshot, save_snapshot));
    REFUSED(MASHZAL_INVALID_ARGUMENT, "file", admin, s.text, RestoreSnapshot, restore_snapshot);
    REFUSED(MASHZAL_UNKNOWN_FORMAT, "snapshot", admin, s.text, RestoreSnapshot, restore_snapshot,
            .snapshot = FILE_OF("a", ((bytes){block, sizeof block})));
    REFUSED(MASHZAL_TRUNCATED_FILE, "", admin, s.text, RestoreSnapshot, restore_snapshot,
            .snapshot = FILE_OF("a", ((bytes){saved.data, saved.size / 2})));
    short_text other;
    assert_done(admin, mashzal_create(admin, "pravetz-8a", MASHZAL_PAUSED, other.text));
    REFUSED(MASHZAL_UNSUPPORTED, "rk86", admin, other.text, RestoreSnapshot, restore_snapshot,
            .snapshot = FILE_OF("a", saved));
    Mashzal__Request *restore =
        MASHZAL_REQUEST(s.text, RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("a", saved));
    uint64_t seed = 7;
    for (int round = 0; round < 50; round++) {
        uint8_t *byte = &saved.data[random_below(&seed, saved.size)];
        *byte ^= 0x55;
        assert_in_range(mashzal_call(admin, restore, NULL), MASHZAL_TRUNCATED_FILE,
                        MASHZAL_TOO_LARGE);
        *byte ^= 0x55;
    }
    assert_string_equal(test_state_hash(admin, s.text).text, before.text);

    uint32_t call;
    CALL(admin, s.text, SetPaused, set_paused, .paused = false);
    assert_done(admin,
                mashzal_start(admin,
                              MASHZAL_REQUEST(s.text, Run, run, .microseconds = 3600ULL * SECOND),
                              &call));
    assert_done(admin, mashzal_call(admin, restore, NULL));
    assert_status(admin, mashzal_finish(admin, call, TEST_TIMEOUT_MS, NULL), MASHZAL_CANCELLED);
    buffer_free(&saved);
}

/// Also ends the daemon of the other tests, with all that they left in it.
TEST(sigterm_ends_the_daemon_with_viewers_attached_and_runs_under_way) {
    short_text s = test_boot_session(admin);
    test_start_code(admin, s.text, test_noise_code);
    mashzal_client *runner = test_server_connect(server, server->token),
                   *idler = test_server_connect(server, server->token);
    viewer busy = {0}, idle = {0};
    const view *seen = viewer_attach(&busy, runner, s.text);
    viewer_attach(&idle, idler, s.text);
    uint32_t call;
    assert_done(runner, mashzal_start(runner,
                                      MASHZAL_REQUEST(s.text, Run, run, .every_frame = true,
                                                      .microseconds = 3600ULL * SECOND),
                                      &call));
    POLL_UNTIL(runner, seen->ticks > 10);

    test_server_terminate(server);
    mashzal_status status = mashzal_finish(runner, call, TEST_TIMEOUT_MS, NULL);
    assert_true(status == MASHZAL_CANCELLED || status == MASHZAL_DISCONNECTED);
    assert_status(admin, mashzal_type(admin, s.text, "A"), MASHZAL_DISCONNECTED);
    viewer_free(&busy);
    viewer_free(&idle);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(machines_describe_themselves),
        cmocka_unit_test(sessions_are_created_listed_followed_and_closed),
        cmocka_unit_test(a_transient_session_ends_with_its_connection),
        cmocka_unit_test(text_and_keys_reach_the_guest),
        cmocka_unit_test(memory_is_written_run_and_reset),
        cmocka_unit_test(guest_time_passes_only_as_asked),
        cmocka_unit_test(requests_keep_their_order_and_a_wait_holds_nothing_up),
        cmocka_unit_test(a_guest_that_takes_no_keys_is_a_timeout),
        cmocka_unit_test(media_go_in_and_come_out),
        cmocka_unit_test(settings_and_roms_change),
        cmocka_unit_test(bad_input_is_named_and_changes_nothing),
        cmocka_unit_test(a_snapshot_goes_on_alike_here_and_on_another_daemon),
        cmocka_unit_test(a_bad_snapshot_is_refused_and_a_good_one_cancels_waits),
        cmocka_unit_test(sigterm_ends_the_daemon_with_viewers_attached_and_runs_under_way),
    };
    return cmocka_run_group_tests(tests, start, NULL);
}
