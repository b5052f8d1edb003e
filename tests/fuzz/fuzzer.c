// libFuzzer's way in. FUZZ_TARGET names the target; the last argument is the corpus's folder, into
// which its seeds are written first.
#include <stdio.h>
#include <stdlib.h>

#include "tests/fuzz/targets.h"
#include "tests/support/check.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const fuzz_target *target;

static void write_seed(void *folder, bytes seed) {
    static unsigned count;
    char path[4096];
    snprintf(path, sizeof path, "%s/seed-%u", (char *)folder, count++);
    test_write_file(path, seed);
}

int LLVMFuzzerInitialize(const int *argc, char ***argv) {
    const char *name = getenv("FUZZ_TARGET");
    char *folder = (*argv)[*argc - 1];
    target = name ? fuzz_find_target(name) : NULL;
    if (!target) {
        fputs("FUZZ_TARGET names no target of tests/fuzz/targets.c\n", stderr);
        exit(2);
    }
    if (folder[strlen(folder) - 1] == '/')
        target->seed(&(seed_sink){write_seed, folder});
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    target->run((bytes){data, size});
    return 0;
}
