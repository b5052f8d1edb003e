// Frank Cringle's exercisers, whose checksums come from a real Z80.
#include "tests/cores/z80_bench.h"

static void exercise(const char *name) {
    buffer printed = z80_bench_exercise(name, 46734978649);
    unsigned passed = 0;
    for (const char *at = buffer_text(&printed); (at = strstr(at, "  OK")); at++)
        passed++;
    if (passed != 67)
        FAIL("%s", buffer_text(&printed));
    buffer_free(&printed);
}

TEST(zexdoc) {
    exercise("cpu/zexdoc.cim");
}

TEST(zexall) {
    exercise("cpu/zexall.cim");
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {cmocka_unit_test(zexdoc), cmocka_unit_test(zexall)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
