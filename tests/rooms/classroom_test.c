// Rooms, through the protocol.
#include <archive.h>
#include <archive_entry.h>
#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "helpers.h"

#define COMMAND(name) MASHZAL__ROOM_COMMAND__ROOM_COMMAND_##name

enum {
    CLASS_SIZE = 30,
    MOST_STREAMS = 64,
};

typedef struct lesson {
    test_server *server;
    mashzal_client *teacher;
    short_text teacher_token, room, code;
} lesson;

typedef struct pupil {
    mashzal_client *client;
    short_text token, session, pin;
} pupil;

static const Mashzal__Room *open_room(mashzal_client *teacher, mashzal_status wanted) {
    Mashzal__CreateSession *machine =
        MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86", .name = "../7 <b>");
    const Mashzal__Reply *reply =
        REFUSED(wanted, "", teacher, "", OpenRoom, open_room, .machine = machine);
    return reply ? reply->room : NULL;
}

static lesson begin(const char *options) {
    lesson l = {.server = test_server_start(options)};
    l.teacher_token = test_invite(l.server->admin, "", MASHZAL__ROLE__ROLE_TEACHER);
    l.teacher = test_server_connect(l.server, l.teacher_token.text);
    const Mashzal__Room *opened = open_room(l.teacher, MASHZAL_OK);
    l.room = short_text_of(opened->id);
    l.code = short_text_of(opened->code);
    return l;
}

/// Asks on a connection that has said no Hello.
static mashzal_status try_join(test_server *server, const char *code, const char *name,
                               const char *pin, pupil *p) {
    peer door = test_server_open_peer(server);
    Mashzal__Request *request = MASHZAL_REQUEST("", JoinRoom, join_room, .code = (char *)code,
                                                .name = (char *)name, .pin = (char *)pin);
    request->id = 1;
    peer_send(&door, request);
    Mashzal__ServerMessage *answer =
        peer_receive_message(&door, &mashzal__server_message__descriptor);
    assert_non_null(answer);
    const Mashzal__Reply *reply = answer->reply;
    bool refused = reply->result_case == MASHZAL__REPLY__RESULT_ERROR;
    mashzal_status status = refused ? (mashzal_status)reply->error->code : MASHZAL_OK;
    if (!refused && p) {
        const Mashzal__Room *seen = reply->joined->room;
        assert_int_equal(seen->n_pupils, 1);
        assert_int_equal(strlen(seen->code), strlen("K7QM-3XPD"));
        *p = (pupil){test_server_connect(server, reply->joined->token),
                     short_text_of(reply->joined->token), short_text_of(seen->pupils[0]->session),
                     short_text_of(seen->pupils[0]->pin)};
    }
    mashzal__server_message__free_unpacked(answer, NULL);
    peer_close(&door);
    return status;
}

static pupil join(lesson *l, const char *name) {
    pupil p;
    assert_int_equal(try_join(l->server, l->code.text, name, "", &p), MASHZAL_OK);
    return p;
}

static size_t count_passes(const Mashzal__Report *report) {
    size_t count = 0;
    for (size_t i = 0; i < report->n_outcomes; i++)
        count += report->outcomes[i]->ok;
    return count;
}

static size_t command(lesson *l, Mashzal__RoomCommand which) {
    return count_passes(
        CALL(l->teacher, l->room.text, CommandRoom, command_room, .command = which)->report);
}

static void poke(mashzal_client *client, const char *session, uint8_t value,
                 mashzal_status wanted) {
    REFUSED(wanted, "", client, session, WriteMemory, write_memory, .address = 0x100,
            .values = {1, &value});
}

static uint8_t peek(mashzal_client *client, const char *session) {
    uint8_t value;
    assert_done(client, mashzal_read_memory(client, session, 0x100, &value, 1));
    return value;
}

typedef struct wall {
    unsigned ticks[MOST_STREAMS], streams, hands, present, gones;
    bool only_keyframes;
} wall;

static void watch_wall(void *context, const mashzal_update *update) {
    wall *w = context;
    if (update->kind == MASHZAL_UPDATE_TICK) {
        w->streams += !w->ticks[update->stream % MOST_STREAMS]++;
        w->only_keyframes &=
            update->picture.size && update->picture.data[0] & 1 && !update->sound.size;
        return;
    }
    w->gones += update->kind == MASHZAL_UPDATE_GONE;
    Mashzal__ServerMessage *m =
        mashzal__server_message__unpack(NULL, update->message.size, update->message.data);
    if (m->body_case == MASHZAL__SERVER_MESSAGE__BODY_EVENT &&
        m->event->what_case == MASHZAL__EVENT__WHAT_ROOM) {
        w->hands = w->present = 0;
        for (size_t i = 0; i < m->event->room->n_pupils; i++) {
            w->hands += m->event->room->pupils[i]->hand_raised;
            w->present += m->event->room->pupils[i]->present;
        }
    }
    mashzal__server_message__free_unpacked(m, NULL);
}

/// A line for each member. Those that are screens' texts must hold `text`.
static buffer list_zip(const Mashzal__File *file, const char *text) {
    buffer names = {0};
    struct archive *a = archive_read_new();
    archive_read_support_format_zip(a);
    assert_int_equal(archive_read_open_memory(a, file->contents.data, file->contents.len), 0);
    for (struct archive_entry *entry; archive_read_next_header(a, &entry) == ARCHIVE_OK;) {
        const char *name = archive_entry_pathname_utf8(entry);
        char start[4096] = "";
        assert_true(archive_read_data(a, start, sizeof start - 1) > 0);
        assert_non_null(strstr(start, strstr(name, ".txt")   ? text
                                      : strstr(name, ".png") ? "PNG"
                                                             : "MASHSNAP"));
        buffer_printf(&names, "%s\n", name);
    }
    archive_read_free(a);
    return names;
}

static void assert_file_holds(const Mashzal__File *file, const char *text) {
    if (!memmem(file->contents.data, file->contents.len, text, strlen(text)))
        FAIL("%.*s\nlacks %s", (int)file->contents.len, file->contents.data, text);
}

TEST(a_lesson_with_thirty_pupils) {
    static const char options[] = NO_RATE_LIMITS " --data lesson";
    lesson l = begin(options);
    char *desk = l.room.text;
    assert_int_equal(command(&l, COMMAND(PAUSE)), 0);
    wall w = {.only_keyframes = true};
    mashzal_listen(l.teacher, watch_wall, &w);
    CALL(l.teacher, desk, GetRoom, get_room);
    static pupil all[CLASS_SIZE];
    for (int i = 0; i < CLASS_SIZE; i++) {
        all[i] = join(&l, formatted("Учень %d", i));
        CALL(l.teacher, all[i].session.text, Attach, attach, .glance = true);
    }
    CALL(all[3].client, "", RaiseHand, raise_hand, .raised = true);
    POLL_UNTIL(l.teacher, w.streams == CLASS_SIZE && w.hands == 1 && w.present == CLASS_SIZE);
    REFUSED(MASHZAL_NO_KEYBOARD, "locked", all[0].client, "", SetPaused, set_paused,
            .paused = false);

    // The teacher prepares a machine and hands it out. What a pupil had is kept.
    poke(l.teacher, all[0].session.text, 0x11, MASHZAL_OK);
    assert_done(l.teacher, mashzal_type(l.teacher, desk, "TASK"));
    assert_done(l.teacher, mashzal_run(l.teacher, desk, SECOND, "TASK"));
    poke(l.teacher, desk, 0x22, MASHZAL_OK);
    assert_int_equal(count_passes(CALL(l.teacher, desk, HandOut, hand_out)->report), CLASS_SIZE);
    assert_int_equal(peek(all[0].client, NULL), 0x22);
    const Mashzal__ItemList *kept = CALL(all[0].client, "", ListItems, list_items)->items;
    assert_int_equal(kept->n_items, 1);
    short_text earlier = short_text_of(kept->items[0]->id);

    // The wall follows a change on one machine, and is silent about the others.
    POLL_UNTIL(l.teacher, w.ticks[CLASS_SIZE] == 2);
    assert_done(l.teacher, mashzal_type(l.teacher, all[0].session.text, "1"));
    assert_done(l.teacher, mashzal_run(l.teacher, all[0].session.text, SECOND, "TASK1"));
    POLL_UNTIL(l.teacher, w.ticks[1] >= 3);
    assert_int_equal(w.ticks[CLASS_SIZE], 2);
    assert_true(w.only_keyframes);

    // Two in three solve the task. The teacher helps one.
    assert_int_equal(command(&l, COMMAND(RESUME)), CLASS_SIZE);
    for (int i = 0; i < CLASS_SIZE; i++)
        if (i % 3)
            poke(all[i].client, NULL, 0xA5, MASHZAL_OK);
    CALL(l.teacher, all[3].session.text, Keyboard, keyboard, .action = KEYBOARD(TAKE));
    poke(all[3].client, NULL, 1, MASHZAL_NO_KEYBOARD);
    REFUSED(MASHZAL_FORBIDDEN, "teacher", all[3].client, "", Keyboard, keyboard,
            .action = KEYBOARD(TAKE));
    CALL(l.teacher, all[3].session.text, Keyboard, keyboard, .action = KEYBOARD(RELEASE));
    poke(all[3].client, NULL, 0xA5, MASHZAL_OK);
    command(&l, COMMAND(LOCK));
    poke(all[6].client, NULL, 0xA5, MASHZAL_NO_KEYBOARD);
    command(&l, COMMAND(PAUSE));

    short_text before = test_state_hash(l.teacher, all[1].session.text);
    const Mashzal__Report *report =
        CALL(l.teacher, desk, CheckRoom, check_room,
             .script = "type \"\\nD100,100\\n\"\nexpect \"0100 A5\" within 1s\n")
            ->report;
    for (int i = 0; i < CLASS_SIZE; i++)
        if (report->outcomes[i]->ok != (i % 3 || i == 3))
            FAIL("pupil %d: %s", i, report->outcomes[i]->detail);
    assert_file_holds(report->file, "\r\n\"Учень 0\",\"failed\",\"line 2: ");
    assert_file_holds(report->file, "\r\n\"Учень 1\",\"passed\",\"\"\r\n");
    assert_string_equal(test_state_hash(l.teacher, all[1].session.text).text, before.text);
    assert_int_equal(CALL(l.server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     CLASS_SIZE + 1);

    buffer names = list_zip(CALL(l.teacher, desk, CollectRoom, collect_room)->report->file, "TASK");
    assert_non_null(strstr(buffer_text(&names), "\n30 Учень 29/screen.png\n"));
    buffer_free(&names);
    CALL(l.teacher, all[1].session.text, ShowToClass, show_to_class);
    CALL(l.teacher, all[29].session.text, CloseSession, close_session);
    CALL(l.teacher, desk, SetJoining, set_joining, .joining = false);

    // All of it outlasts a crash.
    l.server = crash(l.server, options);
    l.teacher = test_server_connect(l.server, l.teacher_token.text);
    const Mashzal__Room *again = CALL(l.teacher, "", ListRooms, list_rooms)->rooms->rooms[0];
    assert_string_equal(again->code, l.code.text);
    assert_string_equal(again->shown, all[1].session.text);
    assert_true(again->paused && again->locked && !again->joining && again->pupils[3]->hand_raised);
    assert_int_equal(again->n_pupils, CLASS_SIZE - 1);
    assert_int_equal(try_join(l.server, l.code.text, "Late", "", NULL), MASHZAL_FORBIDDEN);
    pupil back;
    assert_int_equal(try_join(l.server, l.code.text, " учень  2", all[2].pin.text, &back),
                     MASHZAL_OK);
    assert_int_equal(peek(back.client, NULL), 0xA5);

    // The shown machine can be watched and no more, and only for so long.
    viewer v = {0};
    viewer_attach(&v, back.client, all[1].session.text);
    poke(back.client, all[1].session.text, 1, MASHZAL_FORBIDDEN);
    CALL(l.teacher, desk, ShowToClass, show_to_class, .stop = true);
    POLL_UNTIL(back.client, v.gones);
    REFUSED(MASHZAL_NOT_FOUND, "", back.client, all[1].session.text, ReadText, read_text);

    CALL(l.teacher, desk, SetJoining, set_joining, .joining = true);
    assert_int_equal(peek(join(&l, "Late").client, NULL), 0x22);
    command(&l, COMMAND(UNLOCK));
    command(&l, COMMAND(RESUME));
    mashzal_client *first = test_server_connect(l.server, all[0].token.text);
    assert_done(first, mashzal_restore(first, NULL, earlier.text));
    assert_int_equal(peek(first, NULL), 0x11);
    assert_int_equal(command(&l, COMMAND(RESET)), CLASS_SIZE);
    EVENTUALLY(!screen_shows(back.client, NULL, "TASK"));

    CALL(l.teacher, desk, CloseRoom, close_room);
    l.server = crash(l.server, options);
    assert_int_equal(CALL(l.server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     0);
    assert_int_equal(CALL(l.server->admin, "", ListItems, list_items)->items->n_items, 0);
    test_server_stop(l.server);
    viewer_free(&v);
}

TEST(names_stay_text_in_the_zip_and_the_table) {
    static const struct {
        const char *name, *folder, *cell;
    } cases[] = {
        {"../../etc/x", "01 _.__._etc_x/", "\"../../etc/x\","},
        {"=1+1", "02 =1+1/", "\"'=1+1\","},
        {"\t@SUM(A1)\r\n", "03 @SUM(A1)/", "\"'@SUM(A1)\","},
        {"<b>\"Ann\",</b>", "04 _b__Ann_,__b_/", "\"<b>\"\"Ann\"\",</b>\","},
        {"C:\\con.", "05 C__con_/", "\"C:\\con.\","},
        {"C:/con.", "06 C__con_/", "\"C:/con.\","},
    };
    lesson l = begin("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pupil p = join(&l, cases[i].name);
        EVENTUALLY(screen_shows(p.client, NULL, "-->"));
    }
    const Mashzal__File *file =
        CALL(l.teacher, l.room.text, CollectRoom, collect_room)->report->file;
    assert_string_equal(file->name, "_._7 _b_.zip");
    buffer names = list_zip(file, "-->");
    file = CALL(l.teacher, l.room.text, CheckRoom, check_room, .script = "wait 1ms")->report->file;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!strstr(buffer_text(&names), formatted("\n%sscreen.txt\n", cases[i].folder)))
            FAIL("no %s in\n%s", cases[i].folder, buffer_text(&names));
        assert_file_holds(file, formatted("\r\n%s\"passed\"", cases[i].cell));
    }
    buffer_free(&names);
    test_server_stop(l.server);
}

static void assert_check_fails(lesson *l, char *script, const char *words) {
    const Mashzal__Outcome *outcome =
        CALL(l->teacher, l->room.text, CheckRoom, check_room, .script = script)
            ->report->outcomes[0];
    if (outcome->ok || !strstr(outcome->detail, words))
        FAIL("%s: %s", script, outcome->detail);
    assert_int_equal(CALL(l->server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     2);
}

TEST(a_check_touches_no_file_and_ends_in_time) {
    lesson l = begin("");
    join(&l, "Ann");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "line 1", l.teacher, l.room.text, CheckRoom, check_room,
            .script = "save stolen.snap");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "line 1", l.teacher, l.room.text, CheckRoom, check_room,
            .script = "load /etc/passwd");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "line 2", l.teacher, l.room.text, CheckRoom, check_room,
            .script = "wait 1ms\nfrobnicate");
    assert_int_not_equal(access(scratch_path("stolen.snap"), F_OK), 0);
    test_server_stop(l.server);

    l = begin("--limit check-seconds=1");
    join(&l, "Ann");
    buffer days = {0};
    for (int hour = 0; hour < 100; hour++)
        buffer_printf(&days, "wait 1h\n");
    assert_check_fails(&l, (char *)buffer_text(&days), "more than 1 seconds");
    buffer_free(&days);
    test_server_stop(l.server);
}

static void start_long_check(lesson *l) {
    assert_done(l->teacher,
                mashzal_post(l->teacher, MASHZAL_REQUEST(l->room.text, CheckRoom, check_room,
                                                         .script = "wait 1h\nwait 1h\nwait 1h")));
    EVENTUALLY(CALL(l->server->admin, "", ListSessions, list_sessions)->sessions->n_sessions == 3);
}

TEST(a_check_ends_with_its_teacher_and_with_the_daemon) {
    lesson l = begin(NO_RATE_LIMITS);
    join(&l, "Ann");
    start_long_check(&l);
    REFUSED(MASHZAL_AT_CAPACITY, "still", l.teacher, l.room.text, CollectRoom, collect_room);
    test_server_disconnect(l.server, l.teacher);
    l.teacher = test_server_connect(l.server, l.teacher_token.text);
    EVENTUALLY(
        !mashzal_call(l.teacher, MASHZAL_REQUEST(l.room.text, CollectRoom, collect_room), NULL));
    start_long_check(&l);
    CALL(l.teacher, l.room.text, CloseRoom, close_room);
    test_server_terminate(l.server);
    l.server->daemon.pid = 0;
    test_server_stop(l.server);
}

TEST(a_name_is_no_way_in_and_guessing_is_slow) {
    lesson l = begin("--limit wrong-tokens-per-minute=2");
    short_text sloppy = l.code;
    for (char *at = sloppy.text; *at; at++)
        *at = *at == '-' ? ' ' : (char)tolower(*at);
    pupil ann;
    assert_int_equal(try_join(l.server, sloppy.text, "Ann", "", &ann), MASHZAL_OK);
    assert_int_equal(try_join(l.server, l.code.text, "ANN\u200B ", "", NULL), MASHZAL_NAME_TAKEN);
    assert_int_equal(try_join(l.server, l.code.text, " ", "", NULL), MASHZAL_INVALID_ARGUMENT);
    assert_int_equal(try_join(l.server, l.code.text, "Anne", ann.pin.text, NULL),
                     MASHZAL_NOT_FOUND);
    for (int i = 0; i < 5; i++)
        assert_int_equal(try_join(l.server, l.code.text, "Ann", "1", NULL),
                         MASHZAL_UNAUTHENTICATED);
    assert_int_equal(try_join(l.server, l.code.text, "Ann", ann.pin.text, NULL),
                     MASHZAL_RATE_LIMITED);
    short_text pin =
        short_text_of(CALL(l.teacher, ann.session.text, ResetPin, reset_pin)->room->pupils[0]->pin);
    REFUSED(MASHZAL_UNAUTHENTICATED, "", ann.client, ann.session.text, ReadText, read_text);
    assert_int_equal(try_join(l.server, l.code.text, "Ann", pin.text, NULL), MASHZAL_OK);

    // Past the limit wrong codes end the connection, but the class still gets in.
    for (int i = 0; i < 3; i++)
        assert_int_equal(try_join(l.server, "AAAA-AAAA", "Bob", "", NULL),
                         i < 2 ? MASHZAL_UNAUTHENTICATED : MASHZAL_RATE_LIMITED);
    join(&l, "Bob");
    CALL(l.teacher, l.room.text, SetJoining, set_joining, .joining = true, .new_code = true);
    assert_int_not_equal(try_join(l.server, l.code.text, "Eve", "", NULL), MASHZAL_OK);
    test_server_stop(l.server);
}

TEST(a_file_is_handed_out_within_the_quotas) {
    lesson l = begin("--limit teacher-rooms=1 --limit room-pupils=2 --limit room-item-bytes=100K");
    open_room(l.teacher, MASHZAL_AT_CAPACITY);
    pupil ann = join(&l, "Ann"), bob = join(&l, "Bob");
    assert_int_equal(try_join(l.server, l.code.text, "Eve", "", NULL), MASHZAL_AT_CAPACITY);
    command(&l, COMMAND(PAUSE));
    // Loads A5 76 at 0100: ANA L, HLT.
    Mashzal__File *file = FILE_OF("../a.rk", ((bytes){(uint8_t[]){1, 0, 1, 1, 0xA5, 0x76}, 6}));
    Mashzal__Load *load = MASHZAL_MESSAGE(Load, load, .n_files = 1, .files = &file, .wait = true);
    assert_int_equal(
        count_passes(CALL(l.teacher, l.room.text, HandOut, hand_out, .load = load)->report), 2);
    assert_int_equal(peek(bob.client, NULL), 0xA5);

    // A full library does not stop a hand-out, and the work is kept all the same.
    static uint8_t filler[1024];
    Mashzal__File *medium = FILE_OF("filler", ((bytes){filler, sizeof filler}));
    mashzal_status status;
    while (!(status = mashzal_call(
                 ann.client, MASHZAL_REQUEST("", KeepMedium, keep_medium, .file = medium), NULL))) {
    }
    assert_int_equal(status, MASHZAL_AT_CAPACITY);
    const Mashzal__Report *report = CALL(l.teacher, l.room.text, HandOut, hand_out)->report;
    assert_int_equal(count_passes(report), 2);
    short_text kept =
        short_text_of(CALL(bob.client, "", ListItems, list_items)->items->items[0]->id);
    CALL(l.teacher, bob.session.text, RestoreSnapshot, restore_snapshot, .item = kept.text);
    assert_int_equal(peek(bob.client, NULL), 0xA5);
    test_server_stop(l.server);
}

/// Runs `mashzal` as the teacher, and looks for words in what it prints.
static void assert_prints(const lesson *l, int status, const char *line, const char *words) {
    process p = process_start("export MASHZAL_SERVER=127.0.0.1:%u MASHZAL_TOKEN=%s; { %s; } 2>&1",
                              l->server->port, l->teacher_token.text, line);
    buffer output = {0};
    if (process_finish(&p, &output) != status || !strstr(buffer_text(&output), words))
        FAIL("%s printed:\n%s", line, buffer_text(&output));
    buffer_free(&output);
}

TEST(a_lesson_from_the_command_line) {
    lesson l = begin("");
    pupil ann = join(&l, "Ann");
    join(&l, "Bob");
    assert_prints(&l, 0, "mashzal room", ann.pin.text);
    assert_prints(&l, 0, "mashzal room-all pause && mashzal room-hand-out", "Bob    ok");
    poke(l.teacher, ann.session.text, 0xA5, MASHZAL_OK);
    assert_prints(&l, 1, "echo 'expect-memory 100 A5' | mashzal room-check - marks.csv",
                  "Ann    ok\nBob    FAILED: line 1");
    assert_prints(&l, 0, "cat marks.csv", "\"Ann\",\"passed\"");
    assert_prints(&l, 0, "mashzal room-collect - | head -c 2", "PK");
    assert_prints(&l, 0, "mashzal room-joining off && mashzal rooms", "closed  2");
    assert_prints(&l, 2, "mashzal room-open lviv --name 8A && mashzal room-close", "2 rooms fit");
    assert_prints(&l, 0, "mashzal publish try -s 8A && mashzal info --json -s 8A",
                  "\"tryable\":true");
    assert_prints(&l, 0, "mashzal room-close -s 8A && mashzal room", l.code.text);
    assert_prints(&l, 2, "mashzal invite-staff admin", "");
    l.teacher_token = short_text_of(l.server->token);
    assert_prints(&l, 0,
                  "mashzal revoke-staff $(mashzal invite-staff admin Gone | sed -n 1p) && "
                  "mashzal staff | grep -e Gone -e teacher | wc -l",
                  "1");
    test_server_stop(l.server);
}

int main(void) {
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lesson_with_thirty_pupils),
        cmocka_unit_test(names_stay_text_in_the_zip_and_the_table),
        cmocka_unit_test(a_check_touches_no_file_and_ends_in_time),
        cmocka_unit_test(a_check_ends_with_its_teacher_and_with_the_daemon),
        cmocka_unit_test(a_name_is_no_way_in_and_guessing_is_slow),
        cmocka_unit_test(a_file_is_handed_out_within_the_quotas),
        cmocka_unit_test(a_lesson_from_the_command_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
