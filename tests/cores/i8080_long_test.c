#include "i8080_exerciser.h"

TEST(full_exerciser) {
    exercise("cpu/8080EXM.COM", "Tests complete", 23803381171);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {cmocka_unit_test(full_exerciser)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
