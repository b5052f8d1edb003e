// The steps `stop` and `boot`, and the warnings about characters and keys.
#include "tests/cli/shell.h"

TEST(stop_ends_a_program_on_every_machine) {
    static const char *const starts[] = {"rk86\ndemo basic", "lviv", "pravetz-8a",
                                         "orion-pro\ndemo basic"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        script(0, formatted("machine %s\ntype \"10 GOTO 10\\nRUN\\n\"\nstop\n"
                            "expect \"BREAK IN 10\"\nwait 1s\nrewind 100ms\n"
                            "expect \"BREAK IN 10\"\n",
                            starts[i]));
}

TEST(stand_ins_and_dead_keys_are_warned_of_once) {
    script(0, "machine orion-pro\ndemo basic\ntype \"a{{\"\npress NumEnter\npress Return\n");
    assert_contains(reported(),
                    "a.mz:3: warning: \"{\" arrives as \"Ш\" on this machine\n"
                    "a.mz:4: warning: the key NumEnter does nothing under the present switches\n");
    assert_null(strstr(reported(), "a.mz:5"));
}

TEST(boot_starts_a_disk_or_says_that_there_is_none) {
    shell(0, "{ printf '\\303\\060\\260'; head -c 44 /dev/zero; "
             "printf '\\377\\016#\\315\\011\\370\\166'; } >a.odi; truncate -s 819200 a.odi");
    script(0, "machine orion-pro\nload a.odi\nboot\nexpect \"#\"\n");
    script(2, "machine orion-pro\nboot a\n");
    assert_contains(reported(), "there is no disk that could be started");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stop_ends_a_program_on_every_machine),
        cmocka_unit_test(stand_ins_and_dead_keys_are_warned_of_once),
        cmocka_unit_test(boot_starts_a_disk_or_says_that_there_is_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
