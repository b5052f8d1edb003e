// A moment of the soak, for the sanitizers to watch. Time and memory are the benchmark's to judge.
#include "load/bad_clients.h"

TEST(viewers_are_served_among_bad_clients) {
    workload *s = workload_open(NO_RATE_LIMITS);
    assert_true(workload_fill(s, s->machine_count));
    bad_clients *all = bad_clients_start(s, BAD_CLIENT_ALL);
    EVENTUALLY(bad_clients_least_rounds(all) > 0);
    static viewer_stats tally;
    viewer_pool_take_stats(s->viewer_pool, &tally);
    EVENTUALLY((viewer_pool_take_stats(s->viewer_pool, &tally), tally.delays.total > 0));
    bad_clients_stop(all, NULL);
    // The scripts have left nothing behind: a prompt, a demo and its fork each, and the bad
    // clients'.
    assert_int_equal(CALL(s->server->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     3 * s->machine_count + 1);
    assert_true(measure_metric(s->server, "mashzal_frames_total") > 0);
    workload_close(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(viewers_are_served_among_bad_clients),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
