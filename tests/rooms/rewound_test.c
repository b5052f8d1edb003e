// What a teacher and other people do to a session that its owner has rewound.
#include <archive.h>
#include <archive_entry.h>

#include "one_pupil.h"

enum {
    FILE_ADDRESS = 0x3000,
    SECOND_FILE_ADDRESS = 0x3100,
};

/// Intel HEX: a return to the Monitor at FILE_ADDRESS, and another at SECOND_FILE_ADDRESS.
static const char first_file[] = ":03300000C36CF8A6\n:00000001FF\n",
                  second_file[] = ":03310000C36CF8A5\n:00000001FF\n";

static test_server *server;
static buffer start;

static int start_server(void **unused) {
    (void)unused;
    server = test_server_start(NO_RATE_LIMITS);
    start = booted_snapshot(server);
    return 0;
}

static int stop_server(void **unused) {
    (void)unused;
    buffer_free(&start);
    test_server_stop(server);
    return 0;
}

static one_pupil rewound_pupil(void) {
    one_pupil p = one_pupil_open(server, buffer_bytes(&start));
    uint64_t before = do_work(p.teacher, p.session.text);
    CALL(p.teacher, p.session.text, Seek, seek, .frame = before);
    assert_int_not_equal(byte_at(p.teacher, p.session.text, WORK_ADDRESS), WORK);
    return p;
}

static const Mashzal__Reply *hand_out_file(const one_pupil *p, const char *text,
                                           mashzal_status wanted) {
    Mashzal__File *file = FILE_OF("task.hex", bytes_of_text(text));
    return REFUSED(wanted, "", p->teacher, p->room.text, HandOut, hand_out,
                   .load = MASHZAL_MESSAGE(Load, load, .n_files = 1, .files = &file));
}

static void assert_runs_in_the_present(const one_pupil *p) {
    const Mashzal__Session *s = CALL(p->teacher, p->session.text, GetSession, get_session)->session;
    assert_false(s->in_past);
    assert_false(s->paused);
}

static buffer first_member(bytes zip) {
    struct archive *a = archive_read_new();
    struct archive_entry *entry;
    archive_read_support_format_zip(a);
    assert_int_equal(archive_read_open_memory(a, zip.data, zip.size), ARCHIVE_OK);
    assert_int_equal(archive_read_next_header(a, &entry), ARCHIVE_OK);
    buffer contents = {0};
    char piece[4096];
    for (la_ssize_t size; (size = archive_read_data(a, piece, sizeof piece)) > 0;)
        buffer_add(&contents, piece, size);
    archive_read_free(a);
    return contents;
}

TEST(checking_and_collecting_see_the_present_and_leave_the_pupil_where_she_is) {
    one_pupil p = rewound_pupil();
    Mashzal__Timeline before = timeline_of(p.teacher, p.session.text);
    assert_true(CALL(p.teacher, p.room.text, CheckRoom, check_room,
                     .script = "expect-memory 2000 A5 within 1ms")
                    ->report->outcomes[0]
                    ->ok);

    ProtobufCBinaryData zip =
        CALL(p.teacher, p.room.text, CollectRoom, collect_room)->report->file->contents;
    buffer snapshot = first_member((bytes){zip.data, zip.len});
    short_text copy =
        short_text_of(CALL(p.teacher, "", CreateSession, create_session, .paused = true,
                           .snapshot = FILE_OF("work", buffer_bytes(&snapshot)))
                          ->created->session->id);
    assert_int_equal(byte_at(p.teacher, copy.text, WORK_ADDRESS), WORK);
    buffer_free(&snapshot);

    Mashzal__Timeline after = timeline_of(p.teacher, p.session.text);
    assert_true(after.in_past);
    assert_int_equal(after.frame, before.frame);
    assert_int_equal(after.last_frame, before.last_frame);
}

TEST(a_hand_out_keeps_the_present) {
    one_pupil p = rewound_pupil();
    assert_true(CALL(p.teacher, p.room.text, HandOut, hand_out)->report->outcomes[0]->ok);
    assert_true(library_has_work(p.teacher, p.session.text, "Before the hand-out"));
    assert_runs_in_the_present(&p);

    p = rewound_pupil();
    assert_true(hand_out_file(&p, first_file, MASHZAL_OK)->report->outcomes[0]->ok);
    assert_true(library_has_work(p.teacher, p.session.text, "Before the hand-out"));
    assert_int_equal(byte_at(p.teacher, p.session.text, WORK_ADDRESS), WORK);
    assert_int_equal(byte_at(p.teacher, p.session.text, FILE_ADDRESS), 0xC3);
    assert_runs_in_the_present(&p);
}

TEST(a_reset_of_all_keeps_the_present_and_only_the_newest_backups) {
    one_pupil p = rewound_pupil();
    CALL(p.teacher, p.room.text, CommandRoom, command_room, .command = ROOM_COMMAND(RESET));
    assert_true(library_has_work(p.teacher, p.session.text, "Before the teacher's reset"));
    assert_int_equal(byte_at(p.teacher, p.session.text, WORK_ADDRESS), WORK);
    assert_runs_in_the_present(&p);
    CALL(p.teacher, p.session.text, KeepSnapshot, keep_snapshot,
         .name = "Before the teacher's reset");
    for (int i = 0; i < 5; i++)
        CALL(p.teacher, p.room.text, CommandRoom, command_room, .command = ROOM_COMMAND(RESET));
    assert_int_equal(CALL(p.teacher, p.session.text, ListItems, list_items)->items->n_items, 1 + 3);
}

TEST(a_paused_room_stays_paused) {
    one_pupil p = rewound_pupil();
    CALL(p.teacher, p.room.text, CommandRoom, command_room, .command = ROOM_COMMAND(PAUSE));
    CALL(p.teacher, p.room.text, HandOut, hand_out);
    assert_true(CALL(p.teacher, p.session.text, GetSession, get_session)->session->paused);
}

TEST(a_player_who_types_in_the_past_leaves_the_owner_a_way_back) {
    short_text session = test_boot_session(server->admin);
    CALL(server->admin, session.text, Seek, seek, .frame = do_work(server->admin, session.text));
    mashzal_client *player = test_server_connect(
        server, test_invite(server->admin, session.text, MASHZAL__ROLE__ROLE_PLAYER).text);
    CALL(player, session.text, Type, type, .text = "D");
    EVENTUALLY(library_has_work(server->admin, session.text, "Before someone else took over"));

    // An owner has chosen to drop it.
    CALL(server->admin, session.text, Seek, seek, .frame = do_work(server->admin, session.text));
    CALL(server->admin, session.text, Type, type, .text = "D");
    CALL(server->admin, session.text, KeepSnapshot, keep_snapshot);
    assert_int_equal(CALL(player, session.text, ListItems, list_items)->items->n_items, 2);
}

TEST(one_who_joins_late_gets_the_files_that_were_handed_out) {
    one_pupil p = one_pupil_open(server, buffer_bytes(&start));
    hand_out_file(&p, first_file, MASHZAL_OK);
    assert_false(hand_out_file(&p, ":zz", MASHZAL_OK)->report->outcomes[0]->ok);
    hand_out_file(&p, second_file, MASHZAL_OK);
    one_pupil_join(&p, "Bob");
    assert_int_equal(byte_at(p.teacher, p.session.text, FILE_ADDRESS), 0xC3);
    assert_int_equal(byte_at(p.teacher, p.session.text, SECOND_FILE_ADDRESS), 0xC3);
}

TEST(a_bad_file_for_an_empty_room_is_the_teachers_error) {
    one_pupil p = one_pupil_open(server, buffer_bytes(&start));
    CALL(p.teacher, p.session.text, CloseSession, close_session);
    hand_out_file(&p, "", MASHZAL_EMPTY_FILE);
}

TEST(a_mistake_in_a_check_is_the_teachers_error) {
    one_pupil p = one_pupil_open(server, buffer_bytes(&start));
    REFUSED(MASHZAL_INVALID_ARGUMENT, "no pupil was checked: line 2", p.teacher, p.room.text,
            CheckRoom, check_room, .script = "wait 1ms\nexpcet \"55\"");
    // Only a machine knows its keys, and this step comes after one that a new machine fails.
    REFUSED(MASHZAL_INVALID_ARGUMENT, "no pupil was checked: line 2", p.teacher, p.room.text,
            CheckRoom, check_room, .script = "expect \"55\" within 1ms\npress RETRUN");
    const Mashzal__Outcome *outcome =
        CALL(p.teacher, p.room.text, CheckRoom, check_room, .script = "expect \"55\" within 1ms")
            ->report->outcomes[0];
    assert_false(outcome->ok);
    assert_contains(outcome->detail, "line 1");
}

/// The hash of the state in which an export ends.
static short_text end_of_export(const char *session, uint64_t last_frame, bool until_now) {
    buffer file =
        test_copy_file(CALL(server->admin, session, ExportReplay, export_replay,
                            .last_frame = last_frame, .until_now = until_now, .open_at_end = true));
    Mashzal__File *replay = FILE_OF("export", buffer_bytes(&file));
    assert_true(
        CALL(server->admin, "", VerifyReplay, verify_replay, .replay = replay)->verdict->same);
    short_text opened =
        short_text_of(CALL(server->admin, "", CreateSession, create_session, .replay = replay)
                          ->created->session->id);
    buffer_free(&file);
    return test_state_hash(server->admin, opened.text);
}

TEST(an_export_ends_where_it_is_asked_to) {
    mashzal_client *admin = server->admin;
    short_text session = test_boot_session(admin);
    uint64_t earlier = do_work(admin, session.text);
    Mashzal__File *file = FILE_OF("task.hex", bytes_of_text(first_file));
    CALL(admin, session.text, Load, load, .n_files = 1, .files = &file);
    CALL(admin, session.text, SetRegister, set_register, .name = "B", .value = 0x42);
    short_text present = test_state_hash(admin, session.text);
    uint64_t last = timeline_of(admin, session.text).frame;
    assert_string_equal(end_of_export(session.text, last, false).text, present.text);
    assert_string_equal(end_of_export(session.text, 0, true).text, present.text);

    const uint64_t frames[] = {earlier, 0};
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        CALL(admin, session.text, Seek, seek, .frame = frames[i]);
        short_text shown = test_state_hash(admin, session.text);
        assert_string_equal(end_of_export(session.text, 0, true).text, shown.text);
        assert_string_equal(end_of_export(session.text, 0, false).text, present.text);
        assert_string_equal(end_of_export(session.text, last, false).text, present.text);
    }
    CALL(admin, session.text, ExportReplay, export_replay, .format = "gif", .until_now = true);
    CALL(admin, session.text, ExportReplay, export_replay, .format = "wav", .until_now = true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(checking_and_collecting_see_the_present_and_leave_the_pupil_where_she_is),
        cmocka_unit_test(a_hand_out_keeps_the_present),
        cmocka_unit_test(a_reset_of_all_keeps_the_present_and_only_the_newest_backups),
        cmocka_unit_test(a_paused_room_stays_paused),
        cmocka_unit_test(a_player_who_types_in_the_past_leaves_the_owner_a_way_back),
        cmocka_unit_test(one_who_joins_late_gets_the_files_that_were_handed_out),
        cmocka_unit_test(a_bad_file_for_an_empty_room_is_the_teachers_error),
        cmocka_unit_test(a_mistake_in_a_check_is_the_teachers_error),
        cmocka_unit_test(an_export_ends_where_it_is_asked_to),
    };
    return cmocka_run_group_tests(tests, start_server, stop_server);
}
