// One user cannot take the memory, or the workers, that the others need.
#include <stdlib.h>

#include "helpers.h"

enum {
    MEBIBYTE = 1 << 20,
};

#define MEDIA_USED(level) "mashzal_budget_used_bytes{resource=\"media\",level=\"" level "\"}"

static short_text create_pravetz(test_server *server) {
    short_text made;
    assert_done(server->admin,
                mashzal_create(server->admin, "pravetz-8a", MASHZAL_PAUSED, made.text));
    return made;
}

static mashzal_client *invite(test_server *server, const char *session, Mashzal__Role role) {
    return test_server_connect(server, test_invite(server->admin, session, role).text);
}

static void load_disk(mashzal_client *client, const char *session, size_t mebibytes, uint8_t fill,
                      mashzal_status wanted, const char *words) {
    buffer disk = costly_disk(mebibytes, fill);
    test_check_status(client, mashzal_load(client, session, "a.2mg.gz", disk.data, disk.size),
                      wanted, words, HERE);
    buffer_free(&disk);
}

TEST(a_paused_timeline_keeps_within_its_limit) {
    test_server *server = test_server_start(NO_RATE_LIMITS " --limit rewind-bytes=256K");
    short_text s = test_boot_session(server->admin);
    static uint8_t values[0x7000];
    for (int i = 0; i < 100; i++) {
        memset(values, i, sizeof values);
        CALL(server->admin, s.text, WriteMemory, write_memory, .values = {sizeof values, values});
        assert_in_range(
            CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline->memory_bytes, 0,
            300 << 10);
    }
    // What is left of it still leads to the present.
    buffer replay = test_copy_file(CALL(server->admin, s.text, ExportReplay, export_replay));
    assert_true(CALL(server->admin, "", VerifyReplay, verify_replay,
                     .replay = FILE_OF("r", buffer_bytes(&replay)))
                    ->verdict->same);
    buffer_free(&replay);
    test_server_stop(server);
}

static short_text publish_pravetz(test_server *server) {
    short_text shown = create_pravetz(server);
    CALL(server->admin, shown.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .published = true, .tryable = true));
    return shown;
}

static short_text try_copy(mashzal_client *visitor, const char *session) {
    return short_text_of(CALL(visitor, session, TrySession, try_session)->created->session->id);
}

TEST(the_trials_of_one_address_share_a_small_budget_for_media) {
    test_server *server = test_server_start("");
    short_text shown = publish_pravetz(server);
    mashzal_client *first = connect_as_visitor(server), *second = connect_as_visitor(server);
    short_text one = try_copy(first, shown.text), other = try_copy(second, shown.text);
    load_disk(first, one.text, 32, 1, MASHZAL_AT_CAPACITY, "16777216 bytes");
    CALL(first, one.text, InsertBlank, insert_blank, .slot = "drive1");
    load_disk(first, one.text, 10, 1, MASHZAL_OK, "");
    load_disk(second, other.text, 10, 2, MASHZAL_AT_CAPACITY, "eject one");
    CALL(first, one.text, EndTrial, end_trial);
    EVENTUALLY(measure_metric(server, MEDIA_USED("public")) == 0);
    load_disk(second, other.text, 10, 2, MASHZAL_OK, "");
    test_server_stop(server);
}

TEST(copies_of_one_medium_do_not_pile_up_in_the_past) {
    test_server *server = test_server_start("--limit file-bytes=2M");
    short_text s = create_pravetz(server);
    for (int i = 0; i < 6; i++) {
        load_disk(server->admin, s.text, 2, 1, MASHZAL_OK, "");
        CALL(server->admin, s.text, Run, run, .microseconds = SECOND / 10);
    }
    assert_true(CALL(server->admin, s.text, GetTimeline, get_timeline)->timeline->first_frame > 0);
    assert_in_range(measure_metric(server, MEDIA_USED("server")), 1, 5 * MEBIBYTE);
    test_server_stop(server);
}

TEST(a_medium_from_the_library_is_refunded_when_the_past_has_let_it_go) {
    test_server *server = test_server_start(NO_RATE_LIMITS " --limit rewind-seconds=1");
    mashzal_client *admin = server->admin;
    short_text source = create_pravetz(server), s = create_pravetz(server);
    load_disk(admin, source.text, 2, 1, MASHZAL_OK, "");
    short_text item =
        short_text_of(CALL(admin, source.text, KeepSnapshot, keep_snapshot)->item->id);
    assert_done(admin, mashzal_close(admin, source.text));
    CALL(admin, s.text, RestoreSnapshot, restore_snapshot, .item = item.text);
    assert_true(measure_metric(server, MEDIA_USED("server")) > MEBIBYTE);
    CALL(admin, s.text, Eject, eject, .slot = "hard-disk");
    CALL(admin, s.text, Run, run, .microseconds = 31ULL * SECOND);
    EVENTUALLY(CALL(admin, s.text, SaveSnapshot, save_snapshot) &&
               measure_metric(server, MEDIA_USED("server")) < MEBIBYTE);
    test_server_stop(server);
}

TEST(media_count_against_the_person_the_room_and_the_public_but_not_against_staff) {
    test_server *server = test_server_start(
        "--limit file-bytes=2M --limit media-mebibytes=12 --limit person-percent=1 "
        "--limit room-percent=50 --limit visitor-media-bytes=1M");
    short_text sessions[6];
    mashzal_client *owners[COUNT_OF(sessions)];
    for (size_t i = 0; i < COUNT_OF(sessions); i++) {
        sessions[i] = create_pravetz(server);
        owners[i] = invite(server, sessions[i].text, MASHZAL__ROLE__ROLE_OWNER);
    }
    // Replacing a medium again and again costs the past, and is never refused.
    for (int i = 0; i < 5; i++) {
        load_disk(owners[0], NULL, 2, i, MASHZAL_OK, "");
        assert_in_range(measure_metric(server, MEDIA_USED("person")), MEBIBYTE, 4 * MEBIBYTE);
    }
    for (size_t i = 1; i < 3; i++)
        load_disk(owners[i], NULL, 2, 0, MASHZAL_OK, "");
    // Four disks have left only what is kept for those who need little.
    load_disk(owners[3], NULL, 2, 0, MASHZAL_AT_CAPACITY, "you and others");
    CALL(owners[3], "", InsertBlank, insert_blank, .slot = "drive1");
    load_disk(server->admin, sessions[4].text, 2, 0, MASHZAL_OK, "");

    // A snapshot is no way around it.
    buffer snapshot =
        test_copy_file(CALL(server->admin, sessions[4].text, SaveSnapshot, save_snapshot));
    const Mashzal__Request *restore = MASHZAL_REQUEST(
        "", RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("s", buffer_bytes(&snapshot)));
    test_call(owners[5], restore, MASHZAL_AT_CAPACITY, "you and others", HERE);
    assert_done(server->admin, mashzal_close(server->admin, sessions[0].text));
    EVENTUALLY(mashzal_call(owners[5], restore, NULL) == MASHZAL_OK);
    assert_true(
        measure_metric(server,
                       "mashzal_budget_refusals_total{resource=\"media\",level=\"public\"}") >= 2);

    mashzal_client *visitor = connect_as_visitor(server);
    short_text trial = try_copy(visitor, publish_pravetz(server).text);
    load_disk(visitor, trial.text, 2, 0, MASHZAL_AT_CAPACITY, "1048576 bytes");
    REFUSED(MASHZAL_AT_CAPACITY, "1048576 bytes", visitor, trial.text, InsertBlank, insert_blank,
            .slot = "hard-disk");
    buffer_free(&snapshot);
    test_server_stop(server);
}

TEST(files_are_not_unpacked_by_the_workers_that_keep_deadlines) {
    test_server *server = test_server_start("--workers 1 --ephemeral");
    short_text s = create_pravetz(server);
    CALL(server->admin, s.text, HashState, hash_state);
    pid_t daemon = server->daemon.pid;
    double all = measure_cpu(daemon), workers = measure_threads_cpu(daemon, "worker");
    load_disk(server->admin, s.text, 32, 1, MASHZAL_OK, "");
    buffer snapshot = test_copy_file(CALL(server->admin, s.text, SaveSnapshot, save_snapshot));
    CALL(server->admin, s.text, RestoreSnapshot, restore_snapshot,
         .snapshot = FILE_OF("s", buffer_bytes(&snapshot)));
    all = measure_cpu(daemon) - all;
    workers = measure_threads_cpu(daemon, "worker") - workers;
    if (workers > all / 5)
        FAIL("the workers took %.3f s of %.3f", workers, all);
    buffer_free(&snapshot);
    test_server_stop(server);
}

TEST(requests_keep_their_order_behind_a_large_one) {
    test_server *server = test_server_start("--ephemeral");
    short_text s = create_pravetz(server);
    buffer zeros = {0};
    buffer_fill(&zeros, 0, 8 * (size_t)MEBIBYTE);
    Mashzal__File *disk = FILE_OF("a.hdv", buffer_bytes(&zeros));
    Mashzal__Request *load = MASHZAL_REQUEST(s.text, Load, load, .n_files = 1, .files = &disk);
    peer p = test_server_login_peer(server, server->token);
    for (int i = 0; i < 2; i++) {
        send_request(&p, load);
        send_request(&p, MASHZAL_REQUEST(s.text, Eject, eject, .slot = "hard-disk"));
    }
    for (int i = 0; i < 4; i++)
        AWAIT_REPLY(&p, MASHZAL_OK, "");
    send_request(&p, load);
    peer_close(&p);
    buffer_free(&zeros);
    test_server_stop(server);
}

TEST(one_pupils_exports_leave_room_for_everyone_else) {
    enum {
        CONNECTIONS = 40,
        EACH = 4,
    };
    test_server *server = test_server_start("--workers 1");
    test_room room = open_room(server);
    test_pupil mallory = join(&room, "Mallory"), ann = join(&room, "Ann");
    test_start_code(server->admin, mallory.session.text, test_noise_code);
    CALL(server->admin, mallory.session.text, SetPaused, set_paused, .paused = true);
    CALL(server->admin, mallory.session.text, Run, run, .microseconds = 20ULL * SECOND);
    peer crowd[CONNECTIONS];
    for (size_t i = 0; i < CONNECTIONS; i++) {
        crowd[i] = test_server_login_peer(server, mallory.token.text);
        for (size_t k = 0; k < EACH; k++)
            send_request(&crowd[i],
                         MASHZAL_REQUEST("", ExportReplay, export_replay, .format = "gif"));
    }
    AWAIT_REPLY(&crowd[CONNECTIONS - 1], MASHZAL_AT_CAPACITY, "in transit");

    join(&room, "Bob");
    CALL(test_server_connect(server, ann.token.text), "", ExportReplay, export_replay);
    CALL(server->admin, room.id.text, CollectRoom, collect_room);
    close_all(crowd, CONNECTIONS);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_paused_timeline_keeps_within_its_limit),
        cmocka_unit_test(the_trials_of_one_address_share_a_small_budget_for_media),
        cmocka_unit_test(copies_of_one_medium_do_not_pile_up_in_the_past),
        cmocka_unit_test(a_medium_from_the_library_is_refunded_when_the_past_has_let_it_go),
        cmocka_unit_test(
            media_count_against_the_person_the_room_and_the_public_but_not_against_staff),
        cmocka_unit_test(files_are_not_unpacked_by_the_workers_that_keep_deadlines),
        cmocka_unit_test(requests_keep_their_order_behind_a_large_one),
        cmocka_unit_test(one_pupils_exports_leave_room_for_everyone_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
