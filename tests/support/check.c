#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    EXIT_SKIPPED = 77,
};

uint64_t random_next(uint64_t *seed) {
    // A Weyl sequence, scrambled by two rounds of multiply and shift.
    uint64_t x = *seed += UINT64_C(0x9E3779B97F4A7C15);
    for (int round = 0; round < 2; round++)
        x = (x ^ x >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return x ^ x >> 32;
}

uint32_t random_below(uint64_t *seed, uint32_t bound) {
    return random_next(seed) % bound;
}

buffer test_read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        FAIL("cannot open %s", path);
    buffer contents = {0};
    uint8_t piece[65536];
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;)
        buffer_add(&contents, piece, size);
    fclose(file);
    return contents;
}

void test_write_file(const char *path, bytes contents) {
    FILE *file = fopen(path, "wb");
    if (!file)
        FAIL("cannot create %s", path);
    if (contents.size)
        assert_int_equal(fwrite(contents.data, 1, contents.size, file), contents.size);
    assert_int_equal(fclose(file), 0);
}

const char *test_folder_or_skip(const char *variable) {
    const char *folder = getenv(variable);
    if (!folder || !*folder) {
        printf("skipped: %s is not set\n", variable);
        exit(EXIT_SKIPPED);
    }
    return folder;
}

buffer test_corpus_file(const char *name) {
    buffer path = {0};
    buffer_printf(&path, "%s/%s", test_folder_or_skip("MASHZAL_CORPUS"), name);
    buffer contents = test_read_file(buffer_text(&path));
    buffer_free(&path);
    return contents;
}
