// Runs each target's seeds, and the inputs in finds/ that once broke it. The sanitizers judge.
#include <glob.h>
#include <stdio.h>

#include "tests/fuzz/targets.h"
#include "tests/support/check.h"

typedef struct tally {
    const fuzz_target *target;
    unsigned runs;
} tally;

static void run_input(void *context, bytes input) {
    tally *t = context;
    t->target->run(input);
    t->runs++;
}

TEST(seeds_and_finds_do_no_harm) {
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        tally t = {.target = target};
        target->seed(run_input, &t);
        assert_true(t.runs > 0);
        char pattern[4096];
        snprintf(pattern, sizeof pattern, TESTS_SOURCE_DIR "/fuzz/finds/%s-*", target->name);
        glob_t finds = {0};
        glob(pattern, 0, NULL, &finds);
        for (size_t i = 0; i < finds.gl_pathc; i++) {
            buffer input = test_read_file(finds.gl_pathv[i]);
            run_input(&t, buffer_bytes(&input));
            buffer_free(&input);
        }
        globfree(&finds);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_and_finds_do_no_harm)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
