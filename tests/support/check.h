// cmocka, and what every test needs besides.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/phrase.h"

/// Declares a test.
#define TEST(name) static void name(__attribute__((unused)) void **unused)

/// Fails the test, and tells the compiler and the analyser that it does not come back.
#define FAIL(...)              \
    do {                       \
        fail_msg(__VA_ARGS__); \
        __builtin_trap();      \
    } while (0)

/// Asserts a call that reports through `err`, and shows the message if it failed.
#define assert_ok(call, err)                      \
    do {                                          \
        if (!(call))                              \
            FAIL("%s: %s", #call, (err).message); \
    } while (0)

/// Asserts that a call failed with this code, and with a message that holds `words`.
#define assert_refused(call, err, wanted, words)                                   \
    do {                                                                           \
        assert_false(call);                                                        \
        assert_contains((err).message, words);                                     \
        assert_string_equal(error_code_name((err).code), error_code_name(wanted)); \
    } while (0)

#define assert_contains(text, part)                      \
    do {                                                 \
        const char *whole_ = (text);                     \
        if (!strstr(whole_, part))                       \
            FAIL("\"%s\" is not in:\n%s", part, whole_); \
    } while (0)

#define assert_phrase_contains(phrase, part)                    \
    do {                                                        \
        char english_[400];                                     \
        phrase_copy_english(english_, sizeof english_, phrase); \
        assert_contains(english_, part);                        \
    } while (0)

/// The next of a fixed sequence of well-mixed numbers.
uint64_t random_next(uint64_t *seed);
uint32_t random_below(uint64_t *seed, uint32_t bound);

/// A whole file. Fails the test if it cannot be read.
buffer test_read_file(const char *path);
void test_write_file(const char *path, bytes contents);

/// The folder that an environment variable names (MASHZAL_CORPUS, MASHZAL_VECTORS). Without it the
/// program says so and exits as skipped, so call this from main first.
const char *test_folder_or_skip(const char *variable);

/// A file of real software, as in test_corpus_file("rk86/XONIX.GAM").
buffer test_corpus_file(const char *name);
