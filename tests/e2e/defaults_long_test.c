// The default limits whose edges take too long to reach for limits_test.c, which lowers them.
#include <stdlib.h>
#include <sys/resource.h>

#include "large_files.h"

enum {
    FILE_BYTES = 64 << 20,
    SESSIONS = 2000,
    CONNECTIONS = 10000,
    WRONG_TOKENS = 10,
    REQUESTS = 200,
};

TEST(the_largest_file_takes_under_four_times_its_size) {
    test_server *server = test_server_start_capped(256, "");
    short_text s = test_boot_session(server->admin),
               before = test_state_hash(server->admin, s.text);
    load_zeros(server->admin, s.text, FILE_BYTES + 1, MASHZAL_TOO_LARGE, "67108864");
    // This one gets as far as the machine, which has no room for it.
    load_zeros(server->admin, s.text, FILE_BYTES, MASHZAL_TOO_LARGE, "FFFF");
    load_output(server, s.text, "head -c 67108865 /dev/zero | gzip", MASHZAL_TOO_LARGE, "67108864");
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    test_server_stop(server);
}

TEST(two_thousand_sessions_fit_in_a_gibibyte) {
    test_server *server = test_server_start_capped(1024, "");
    short_text s = test_boot_session(server->admin);
    CALL(server->admin, s.text, Fork, fork, .count = SESSIONS / 2, .paused = true);
    REFUSED(MASHZAL_AT_CAPACITY, "2000", server->admin, s.text, Fork, fork, .count = SESSIONS / 2);
    CALL(server->admin, s.text, Fork, fork, .count = SESSIONS / 2 - 1, .paused = true);
    REFUSED(MASHZAL_AT_CAPACITY, "2000", server->admin, "", CreateSession, create_session,
            .machine = "rk86");
    assert_int_equal(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     SESSIONS);
    test_server_stop(server);
}

TEST(ten_thousand_connections_fit_in_a_quarter_of_one) {
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = CONNECTIONS + 200;
    if (setrlimit(RLIMIT_NOFILE, &files) != 0)
        skip();
    test_server *server = test_server_start_capped(256, "");
    peer *crowd = must_allocate(CONNECTIONS, sizeof *crowd);
    // The admin's is the first.
    for (size_t i = 1; i < CONNECTIONS; i++)
        crowd[i] = test_server_login_peer(server, NULL);
    crowd[0] = test_server_open_peer(server);
    AWAIT_REPLY(&crowd[0], MASHZAL_AT_CAPACITY, "10000 connections");
    test_boot_session(server->admin);
    for (size_t i = 0; i < CONNECTIONS; i++)
        peer_close(&crowd[i]);
    free(crowd);
    test_server_stop(server);
}

TEST(rates_and_the_time_to_log_in_are_as_documented) {
    test_server *server = test_server_start_capped(96, "");
    peer silent = test_server_open_peer(server);
    mashzal_client *client = mashzal_new();
    // Allowances come back as time passes, so more may get through.
    unsigned count = 0;
    mashzal_status status;
    while ((status = mashzal_connect(client, server->link, "wrong")) == MASHZAL_UNAUTHENTICATED)
        assert_true(++count < 2 * WRONG_TOKENS);
    assert_true(status == MASHZAL_RATE_LIMITED && count >= WRONG_TOKENS);

    assert_done(client, mashzal_connect(client, server->link, NULL));
    const Mashzal__Request *request = MASHZAL_REQUEST("", ListSessions, list_sessions);
    uint32_t calls[10 * REQUESTS];
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_done(client, mashzal_start(client, request, &calls[i]));
    // Hello was the first.
    for (count = 1; !(status = mashzal_finish(client, calls[count - 1], TEST_TIMEOUT_MS, NULL));)
        assert_true(++count < COUNT_OF(calls));
    test_check_status(client, status, MASHZAL_RATE_LIMITED, "200 requests", HERE);
    assert_true(count >= REQUESTS);
    mashzal_free(client);

    AWAIT_REPLY(&silent, MASHZAL_UNAUTHENTICATED, "within 10 seconds");
    test_await_hangup(&silent);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_largest_file_takes_under_four_times_its_size),
        cmocka_unit_test(two_thousand_sessions_fit_in_a_gibibyte),
        cmocka_unit_test(ten_thousand_connections_fit_in_a_quarter_of_one),
        cmocka_unit_test(rates_and_the_time_to_log_in_are_as_documented),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
