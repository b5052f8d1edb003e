// Clients that try to exhaust the server while each of their requests is within every limit.
#include <dirent.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>

#include "harness/viewer.h"
#include "proto/wire.h"

enum {
    CAP = 96, ///< MiB.
    FILE_BYTES = 1 << 20,
    CROWD = 40,
    ID = 7,
};

#define TIGHT "--limit file-bytes=1M --limit transit-bytes=8M "

static const uint8_t zeros[FILE_BYTES];

static buffer pack(Mashzal__Request *request) {
    buffer packed = {0};
    request->id = ID;
    wire_pack(&request->base, &packed);
    return packed;
}

/// Sends all of a message but its last byte, and waits until the daemon has read that.
static void send_all_but_one(peer *p, bytes whole) {
    peer_send_frame(p, PEER_BINARY, false, (bytes){whole.data, whole.size - 1});
    peer_send_frame(p, PEER_PING, true, bytes_of_text("?"));
    assert_int_equal(peer_receive(p), PEER_PONG);
}

static void send_last(peer *p, bytes whole) {
    peer_send_frame(p, PEER_MORE, true, (bytes){whole.data + whole.size - 1, 1});
}

static Mashzal__Request *upload(void) {
    static Mashzal__File file = MASHZAL__FILE__INIT;
    static Mashzal__KeepMedium keep = MASHZAL__KEEP_MEDIUM__INIT;
    static Mashzal__Request request = MASHZAL__REQUEST__INIT;
    file.contents = wire_field((bytes){zeros, sizeof zeros});
    keep.file = &file;
    request.call_case = MASHZAL__REQUEST__CALL_KEEP_MEDIUM;
    request.keep_medium = &keep;
    return &request;
}

TEST(half_sent_files_share_one_bound_and_small_requests_still_pass) {
    test_server *server = test_server_start_capped(CAP, TIGHT);
    buffer message = pack(upload());
    peer crowd[CROWD];
    for (size_t i = 0; i < CROWD; i++) {
        crowd[i] = test_server_login_peer(server, server->token);
        send_all_but_one(&crowd[i], buffer_bytes(&message));
    }
    peer *last = &crowd[CROWD - 1];
    send_last(last, buffer_bytes(&message));
    assert_int_equal(AWAIT_REPLY(last, MASHZAL_AT_CAPACITY, "8388608 bytes in transit"), ID);
    assert_int_equal(CALL(server->admin, "", ListItems, list_items)->items->n_items, 0);
    short_text s = test_boot_session(server->admin);
    CALL(server->admin, s.text, Screenshot, screenshot);

    for (size_t i = 0; i < CROWD; i++)
        peer_close(&crowd[i]);
    EVENTUALLY(mashzal_call(server->admin, upload(), NULL) == MASHZAL_OK);
    buffer_free(&message);
    test_server_stop(server);
}

TEST(one_who_sits_on_scarce_memory_is_sent_away) {
    test_server *server = test_server_start_capped(CAP, TIGHT "--limit transit-seconds=1");
    buffer message = pack(upload());
    // Four use less than half.
    peer crowd[5];
    for (size_t i = 0; i < COUNT_OF(crowd); i++) {
        crowd[i] = test_server_login_peer(server, server->token);
        peer_send_frame(&crowd[i], PEER_BINARY, false, buffer_bytes(&message));
    }
    AWAIT_REPLY(&crowd[0], MASHZAL_AT_CAPACITY, "scarce memory");
    for (size_t i = 0; i < COUNT_OF(crowd); i++)
        peer_close(&crowd[i]);
    test_boot_session(server->admin);
    buffer_free(&message);
    test_server_stop(server);
}

/// Reads up to `count` replies, and returns how many were refusals with this code. No other may be.
static size_t count_refusals(peer *p, size_t count, mashzal_status wanted) {
    size_t refusals = 0;
    while (count) {
        Mashzal__ServerMessage *m = peer_receive_message(p, &mashzal__server_message__descriptor);
        assert_non_null(m);
        count -= m->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY;
        if (m->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY &&
            m->reply->result_case == MASHZAL__REPLY__RESULT_ERROR) {
            assert_string_equal(mashzal_status_name((mashzal_status)m->reply->error->code),
                                mashzal_status_name(wanted));
            refusals++;
        }
        mashzal__server_message__free_unpacked(m, NULL);
    }
    return refusals;
}

TEST(files_that_are_asked_for_and_not_read_share_it_too) {
    test_server *server = test_server_start_capped(CAP, TIGHT);
    short_text item =
        short_text_of(test_call(server->admin, upload(), MASHZAL_OK, "", HERE)->item->id);
    Mashzal__Request *fetch = MASHZAL_REQUEST("", FetchItem, fetch_item, .item = item.text);
    fetch->id = ID;
    peer crowd[CROWD];
    for (size_t i = 0; i < CROWD; i++) {
        crowd[i] = test_server_login_peer(server, server->token);
        setsockopt(crowd[i].socket, SOL_SOCKET, SO_RCVBUF, &(int){64 << 10}, sizeof(int));
        peer_send(&crowd[i], fetch);
        // Looking at the reply's first byte leaves the rest with the daemon.
        assert_int_equal(recv(crowd[i].socket, &(char){0}, 1, MSG_PEEK), 1);
    }
    size_t refused = 0;
    for (size_t i = 0; i < CROWD; i++)
        refused += count_refusals(&crowd[i], 1, MASHZAL_AT_CAPACITY);
    assert_in_range(refused, CROWD - 9, CROWD - 1);
    test_call(server->admin, fetch, MASHZAL_OK, "", HERE);
    for (size_t i = 0; i < CROWD; i++)
        peer_close(&crowd[i]);
    test_server_stop(server);
}

TEST(a_visitor_who_asks_and_never_reads_is_dropped) {
    test_server *server = test_server_start_capped(CAP, NO_RATE_LIMITS);
    peer deaf = test_server_login_peer(server, NULL);
    Mashzal__Request *ask = MASHZAL_REQUEST("", DescribeMachines, describe_machines);
    ask->id = ID;
    // Some 8 MB of answers, which a player could leave waiting.
    size_t each = protobuf_c_message_get_packed_size(
        &test_call(server->admin, ask, MASHZAL_OK, "", HERE)->base);
    for (size_t asked = 0; asked < 8 << 20; asked += each)
        peer_send(&deaf, ask);
    EVENTUALLY(!peer_send_frame(&deaf, PEER_PONG, true, bytes_of_text("")));
    peer_close(&deaf);
    test_boot_session(server->admin);
    test_server_stop(server);
}

TEST(requests_that_swell_when_unpacked_count_as_what_they_become) {
    enum {
        FIELDS = 16000, ///< Of 2 or 3 bytes each. Unpacked, they come to a megabyte.
        REQUESTS = 20,
    };
    test_server *server = test_server_start_capped(CAP, TIGHT NO_RATE_LIMITS " " YEAR_LONG_RUNS);
    short_text s = test_boot_session(server->admin);
    static Mashzal__File *files[2 * FIELDS];
    Mashzal__File empty = MASHZAL__FILE__INIT;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        files[i] = &empty;
    REFUSED(MASHZAL_TOO_LARGE, "too many fields", server->admin, s.text, Load, load,
            .n_files = COUNT_OF(files), .files = files);

    // Runs wait for long, and keep even the fields that the daemon does not know.
    peer p = test_server_login_peer(server, server->token);
    Mashzal__Request *run = MASHZAL_REQUEST(s.text, Run, run, .microseconds = YEAR);
    buffer message = pack(run);
    for (size_t i = 0; i < FIELDS; i++)
        buffer_add(&message, "\xF8\x7F\x00", 3);
    for (size_t i = 0; i < REQUESTS; i++)
        peer_send_frame(&p, PEER_BINARY, true, buffer_bytes(&message));
    AWAIT_REPLY(&p, MASHZAL_AT_CAPACITY, "in transit");
    assert_done(server->admin, mashzal_close(server->admin, s.text));
    peer_close(&p);
    buffer_free(&message);
    test_server_stop(server);
}

TEST(spectators_together_may_look_only_so_often) {
    test_server *server =
        test_server_start_capped(CAP, NO_RATE_LIMITS " --limit spectator-looks-per-second=40");
    short_text s = test_boot_session(server->admin), other = test_boot_session(server->admin);
    short_text token = test_invite(server->admin, s.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    Mashzal__Request *shoot = MASHZAL_REQUEST(s.text, Screenshot, screenshot);
    shoot->id = ID;
    // Each asks once, which is within what one connection may do on any server.
    peer crowd[CROWD];
    for (size_t i = 0; i < CROWD; i++)
        crowd[i] = test_server_login_peer(server, token.text);
    for (size_t i = 0; i < CROWD; i++)
        peer_send(&crowd[i], shoot);
    size_t refused = 0;
    for (size_t i = 0; i < CROWD; i++) {
        refused += count_refusals(&crowd[i], 1, MASHZAL_RATE_LIMITED);
        peer_close(&crowd[i]);
    }
    assert_in_range(refused, 1, CROWD - 2);

    for (int i = 0; i < 3; i++)
        test_call(server->admin, shoot, MASHZAL_OK, "", HERE);
    CALL(test_server_connect(
             server, test_invite(server->admin, other.text, MASHZAL__ROLE__ROLE_SPECTATOR).text),
         "", Screenshot, screenshot);
    mashzal_client *patient = test_server_connect(server, token.text);
    EVENTUALLY(mashzal_call(patient, shoot, NULL) == MASHZAL_OK);
    test_server_stop(server);
}

TEST(only_a_few_runs_may_read_the_screen_after_every_frame) {
    test_server *server = test_server_start_capped(CAP, YEAR_LONG_RUNS);
    short_text s = test_boot_session(server->admin);
    const Mashzal__Request *look =
        MASHZAL_REQUEST(s.text, Run, run, .until_text = "NEVER", .microseconds = YEAR);
    for (int i = 0; i < 16; i++)
        assert_done(server->admin, mashzal_start(server->admin, look, &(uint32_t){0}));
    test_call(server->admin, look, MASHZAL_AT_CAPACITY, "16 requests", HERE);
    test_server_stop(server);
}

static size_t count_open_files(pid_t pid) {
    DIR *folder = opendir(formatted("/proc/%d/fd", pid));
    assert_non_null(folder);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

static double cpu_seconds(pid_t pid) {
    clockid_t clock;
    struct timespec used;
    assert_int_equal(clock_getcpuclockid(pid, &clock), 0);
    assert_int_equal(clock_gettime(clock, &used), 0);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

TEST(without_file_descriptors_it_serves_those_it_has_and_recovers) {
    // A sanitizer that cannot open /proc goes by the peak that the daemon inherited from us.
    test_server *server =
        test_server_start_capped(10 * CAP, "--limit login-seconds=60 2>starved.log");
    short_text s = test_boot_session(server->admin);
    pid_t pid = server->daemon.pid;
    struct rlimit files;
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, NULL, &files), 0);
    files.rlim_cur = count_open_files(pid) + 4;
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, &files, NULL), 0);

    peer crowd[CROWD];
    for (size_t i = 0; i < CROWD; i++)
        crowd[i] = peer_connect(server->port, 0);
    EVENTUALLY(count_open_files(pid) >= files.rlim_cur);
    // A loop that spun would burn this whole second. A busy host only makes the figure smaller.
    double before = cpu_seconds(pid);
    poll(NULL, 0, 1000);
    assert_true(cpu_seconds(pid) - before < 0.3);
    CALL(server->admin, s.text, KeepSnapshot, keep_snapshot);
    test_boot_session(server->admin);

    for (size_t i = 0; i < CROWD; i++)
        peer_close(&crowd[i]);
    assert_int_equal(CALL(test_server_connect(server, server->token), s.text, ListItems, list_items)
                         ->items->n_items,
                     1);
    test_server_stop(server);
    struct stat log;
    assert_int_equal(stat(scratch_path("starved.log"), &log), 0);
    assert_in_range(log.st_size, 1, 2000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(half_sent_files_share_one_bound_and_small_requests_still_pass),
        cmocka_unit_test(one_who_sits_on_scarce_memory_is_sent_away),
        cmocka_unit_test(files_that_are_asked_for_and_not_read_share_it_too),
        cmocka_unit_test(a_visitor_who_asks_and_never_reads_is_dropped),
        cmocka_unit_test(requests_that_swell_when_unpacked_count_as_what_they_become),
        cmocka_unit_test(spectators_together_may_look_only_so_often),
        cmocka_unit_test(only_a_few_runs_may_read_the_screen_after_every_frame),
        cmocka_unit_test(without_file_descriptors_it_serves_those_it_has_and_recovers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
