// The daemon comes through every costly request, and gives back all that they were charged.
#include "load/hostile_users.h"
#include "load/measure.h"

TEST(every_costly_request_is_survived_and_its_transit_given_back) {
    test_server *server = test_server_start(HOSTILE_USERS_OPTIONS " --ephemeral " NO_RATE_LIMITS
                                                                  " --limit file-bytes=2M");
    hostile_users *all = hostile_users_start(server, 2);
    EVENTUALLY(hostile_users_have_sent_all(all));
    test_boot_session(server->admin);
    assert_true(hostile_users_stop(all, NULL) >= 20);
    EVENTUALLY(measure_metric(server, "mashzal_budget_used_bytes{resource=\"transit\","
                                      "level=\"server\"}") == 0);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_costly_request_is_survived_and_its_transit_given_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
