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
    hall *h = hall_start_capped(256, "");
    label s = hall_boot(h->admin), before = hall_hash(h->admin, s.text);
    load_zeros(h->admin, s.text, FILE_BYTES + 1, MASHZAL_TOO_LARGE, "67108864");
    // This one gets as far as the machine, which has no room for it.
    load_zeros(h->admin, s.text, FILE_BYTES, MASHZAL_TOO_LARGE, "FFFF");
    load_output(h, s.text, "head -c 67108865 /dev/zero | gzip", MASHZAL_TOO_LARGE, "67108864");
    assert_string_equal(hall_hash(h->admin, s.text).text, before.text);
    hall_stop(h);
}

TEST(two_thousand_sessions_fit_in_a_gibibyte) {
    hall *h = hall_start_capped(1024, "");
    label s = hall_boot(h->admin);
    CALL(h->admin, s.text, Fork, fork, .count = SESSIONS / 2, .paused = true);
    REFUSED(MASHZAL_AT_CAPACITY, "2000", h->admin, s.text, Fork, fork, .count = SESSIONS / 2);
    CALL(h->admin, s.text, Fork, fork, .count = SESSIONS / 2 - 1, .paused = true);
    REFUSED(MASHZAL_AT_CAPACITY, "2000", h->admin, "", CreateSession, create_session,
            .machine = "rk86");
    assert_int_equal(CALL(h->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     SESSIONS);
    hall_stop(h);
}

TEST(ten_thousand_connections_fit_in_a_quarter_of_one) {
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = CONNECTIONS + 200;
    if (setrlimit(RLIMIT_NOFILE, &files) != 0)
        skip();
    hall *h = hall_start_capped(256, "");
    peer *crowd = must_allocate(CONNECTIONS, sizeof *crowd);
    // The admin's is the first.
    for (size_t i = 1; i < CONNECTIONS; i++)
        crowd[i] = hall_admit_peer(h, NULL);
    crowd[0] = hall_open_peer(h);
    AWAIT_REPLY(&crowd[0], MASHZAL_AT_CAPACITY, "10000 connections");
    hall_boot(h->admin);
    for (size_t i = 0; i < CONNECTIONS; i++)
        peer_close(&crowd[i]);
    free(crowd);
    hall_stop(h);
}

TEST(rates_and_the_time_to_log_in_are_as_documented) {
    hall *h = hall_start_capped(96, "");
    peer silent = hall_open_peer(h);
    mashzal_client *client = mashzal_new();
    // Allowances come back as time passes, so more may get through.
    unsigned count = 0;
    mashzal_status status;
    while ((status = mashzal_connect(client, h->link, "wrong")) == MASHZAL_UNAUTHENTICATED)
        assert_true(++count < 2 * WRONG_TOKENS);
    assert_true(status == MASHZAL_RATE_LIMITED && count >= WRONG_TOKENS);

    assert_done(client, mashzal_connect(client, h->link, NULL));
    const Mashzal__Request *request = MASHZAL_REQUEST("", ListSessions, list_sessions);
    uint32_t calls[10 * REQUESTS];
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_done(client, mashzal_start(client, request, &calls[i]));
    // Hello was the first.
    for (count = 1;
         !(status = mashzal_finish(client, calls[count - 1], PATIENCE_MILLISECONDS, NULL));)
        assert_true(++count < COUNT_OF(calls));
    hall_check(client, status, MASHZAL_RATE_LIMITED, "200 requests", HERE);
    assert_true(count >= REQUESTS);
    mashzal_free(client);

    AWAIT_REPLY(&silent, MASHZAL_UNAUTHENTICATED, "within 10 seconds");
    hall_await_end(&silent);
    hall_stop(h);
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
