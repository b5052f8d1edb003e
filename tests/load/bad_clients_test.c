// A moment of the soak, for the sanitizers to watch. Time and memory are the benchmark's to judge.
#include "load/bad_clients.h"

TEST(viewers_are_served_among_pests) {
    stage *s = stage_open(HALL_UNHURRIED);
    assert_true(stage_fill(s, s->machine_count));
    pests *all = pests_start(s, PEST_ALL);
    EVENTUALLY(pests_least_rounds(all) > 0);
    static crowd_tally tally;
    crowd_take_tally(s->crowd, &tally);
    EVENTUALLY((crowd_take_tally(s->crowd, &tally), tally.delays.total > 0));
    pests_stop(all, NULL);
    // The scripts have left nothing behind: a prompt, a demo and its fork each, and the pests' own.
    assert_int_equal(CALL(s->hall->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     3 * s->machine_count + 1);
    assert_true(measure_metric(s->hall, "mashzal_frames_total") > 0);
    stage_close(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(viewers_are_served_among_pests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
