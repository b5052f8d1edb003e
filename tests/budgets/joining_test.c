// One pupil can neither keep a class out of its room nor take the room for himself.
#include "helpers.h"

#define SCHOOL "192.0.2.1"

static void send_wrong_codes(test_server *server, const char *address, int count) {
    test_room nowhere = {server, .code = short_text_of("AAAA-AAAA")};
    for (int i = 0; i < count; i++)
        assert_int_not_equal(join_from(&nowhere, address, "Eve", "").status, MASHZAL_OK);
}

TEST(wrong_codes_do_not_lock_a_class_out_of_a_new_room_or_after_a_restart) {
    static const char options[] = BEHIND_PROXY "--data wrong-codes";
    test_server *server = test_server_start(options);
    test_room room = open_room(server);
    send_wrong_codes(server, SCHOOL, 15);
    test_pupil ann = join(&room, "Ann");

    room.server = server = crash(server, options);
    send_wrong_codes(server, SCHOOL, 15);
    assert_int_equal(join_from(&room, SCHOOL, "Ann", ann.pin.text).status, MASHZAL_OK);
    join(&room, "Bob");
    test_server_stop(server);
}

TEST(an_address_that_guesses_gets_in_only_with_a_pin_or_beside_the_teacher) {
    test_server *server = test_server_start(BEHIND_PROXY "--limit wrong-codes-per-minute=2");
    test_room room = open_room(server);
    test_pupil ann = join(&room, "Ann");
    send_wrong_codes(server, "192.0.2.2", 3);
    mashzal_status like_a_wrong_code = MASHZAL_UNAUTHENTICATED;
    assert_int_equal(join_from(&room, "192.0.2.2", "Eve", "").status, like_a_wrong_code);
    assert_int_equal(join_from(&room, "192.0.2.2", "Ann", "1").status, like_a_wrong_code);
    assert_int_equal(join_from(&room, "192.0.2.2", "Ann", ann.pin.text).status, MASHZAL_OK);

    send_wrong_codes(server, "127.0.0.1", 3);
    assert_int_equal(join_from(&room, "127.0.0.1", "Bob", "").status, MASHZAL_OK);
    test_server_stop(server);
}

TEST(a_name_that_looks_like_another_is_taken) {
    test_server *server = test_server_start("");
    test_room room = open_room(server);
    test_pupil bob = join(&room, "Bob");
    static const char *const distinct[] = {"Боб", "Bobi", "Rob", "Аня", "Ана", "Ali", "Pupil 1"};
    for (size_t i = 0; i < COUNT_OF(distinct); i++)
        join(&room, distinct[i]);
    static const char *const alike[] = {"B\u043Eb",  "\u0412\u041E\u0412", "B0b", "\uFF22ob",
                                        "Bob\u3164", "A\u043D\u044F",      "AIi", "Pupil l"};
    for (size_t i = 0; i < COUNT_OF(alike); i++)
        if (join_from(&room, SCHOOL, alike[i], "").status != MASHZAL_NAME_TAKEN)
            FAIL("%s was let in", alike[i]);
    // One who comes back with another keyboard layout is still himself.
    assert_string_equal(join_from(&room, SCHOOL, alike[0], bob.pin.text).session.text,
                        bob.session.text);
    test_server_stop(server);
}

static size_t count_new_pupils(const char *options) {
    test_server *server = test_server_start(options);
    test_room room = open_room(server);
    peer p = open_from(server, SCHOOL);
    size_t count = 0;
    while (count < 20 && !join_through(&p, room.code.text, formatted("P%zu", count), "").status)
        count++;
    peer_close(&p);
    for (int i = 0; i < 7; i++)
        CALL(server->admin, "", JoinRoom, join_room, .code = room.code.text,
             .name = (char *)formatted("Enrolled %d", i));
    test_server_stop(server);
    return count;
}

TEST(one_connection_brings_only_a_few_new_pupils_unless_it_is_staffs) {
    // One more is allowed every 12 seconds.
    assert_in_range(count_new_pupils(""), 5, 10);
    assert_in_range(count_new_pupils("--limit new-pupils-per-minute=1"), 1, 2);
}

TEST(a_large_class_joins_at_once_from_one_address) {
    enum {
        CLASS_SIZE = 300,
    };
    test_server *server =
        test_server_start("--ephemeral --limit room-pupils=300 --limit login-seconds=120");
    test_room room = open_room(server);
    CALL(server->admin, room.id.text, CommandRoom, command_room, .command = ROOM_COMMAND(PAUSE));
    static peer class[CLASS_SIZE];
    for (size_t i = 0; i < CLASS_SIZE; i++)
        class[i] = open_from(server, SCHOOL);
    for (size_t i = 0; i < CLASS_SIZE; i++)
        send_request(&class[i], MASHZAL_REQUEST("", JoinRoom, join_room, .code = room.code.text,
                                                .name = (char *)formatted("Pupil %zu", i)));
    for (size_t i = 0; i < CLASS_SIZE; i++)
        AWAIT_REPLY(&class[i], MASHZAL_OK, "");
    close_all(class, CLASS_SIZE);
    test_server_stop(server);
}

static mashzal_status keep_filler(mashzal_client *client, const char *session, size_t size) {
    static const uint8_t filler[64 << 10];
    return mashzal_call(client,
                        MASHZAL_REQUEST(session, KeepMedium, keep_medium,
                                        .file = FILE_OF("filler", ((bytes){filler, size}))),
                        NULL);
}

static void fill_library(mashzal_client *client, const char *session) {
    for (size_t size = 64 << 10; size >= 256; size /= 4)
        while (keep_filler(client, session, size) == MASHZAL_OK) {
        }
    assert_status(client, keep_filler(client, session, 256), MASHZAL_AT_CAPACITY);
}

static void assert_hand_out_reaches_all(const test_room *room) {
    const Mashzal__Report *report =
        CALL(room->server->admin, room->id.text, HandOut, hand_out)->report;
    for (size_t i = 0; i < report->n_outcomes; i++)
        if (!report->outcomes[i]->ok)
            FAIL("%s: %s", report->outcomes[i]->name, report->outcomes[i]->detail);
}

TEST(one_pupil_under_four_names_leaves_the_others_and_the_teacher_their_part) {
    test_server *server = test_server_start(
        NO_RATE_LIMITS " --limit room-item-bytes=2M --limit session-item-bytes=512K");
    test_room room = open_room(server);
    test_pupil ann = join(&room, "Ann");
    for (int i = 0; i < 4; i++)
        fill_library(test_server_connect(server, join(&room, formatted("Eve %d", i)).token.text),
                     "");
    CALL(test_server_connect(server, ann.token.text), "", KeepSnapshot, keep_snapshot);
    assert_done(server->admin, keep_filler(server->admin, room.id.text, 64 << 10));
    assert_hand_out_reaches_all(&room);
    test_server_stop(server);
}

TEST(past_the_quota_a_hand_out_keeps_the_newest_few_snapshots) {
    test_server *server = test_server_start("--limit session-items=2 --limit public-percent=100");
    test_room room = open_room(server);
    test_pupil ann = join(&room, "Ann");
    for (int i = 0; i < 7; i++)
        assert_hand_out_reaches_all(&room);
    assert_int_equal(CALL(server->admin, ann.session.text, ListItems, list_items)->items->n_items,
                     2 + 3);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_codes_do_not_lock_a_class_out_of_a_new_room_or_after_a_restart),
        cmocka_unit_test(an_address_that_guesses_gets_in_only_with_a_pin_or_beside_the_teacher),
        cmocka_unit_test(a_name_that_looks_like_another_is_taken),
        cmocka_unit_test(one_connection_brings_only_a_few_new_pupils_unless_it_is_staffs),
        cmocka_unit_test(a_large_class_joins_at_once_from_one_address),
        cmocka_unit_test(one_pupil_under_four_names_leaves_the_others_and_the_teacher_their_part),
        cmocka_unit_test(past_the_quota_a_hand_out_keeps_the_newest_few_snapshots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
