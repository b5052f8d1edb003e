#include "i8080_exerciser.h"

TEST(microcosm_diagnostic) {
    exercise("cpu/TST8080.COM", "CPU IS OPERATIONAL", 4924);
}

TEST(preliminary_exerciser) {
    exercise("cpu/8080PRE.COM", "8080 Preliminary tests complete", 7817);
}

TEST(supersoft_diagnostic) {
    exercise("cpu/CPUTEST.COM", "CPU TESTS OK", 255653383);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(microcosm_diagnostic),
        cmocka_unit_test(preliminary_exerciser),
        cmocka_unit_test(supersoft_diagnostic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
