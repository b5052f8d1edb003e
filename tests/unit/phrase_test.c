// Phrases: their English is printf's, and they keep what a translation needs.
#include "base/phrase.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "tests/support/check.h"

/// Writes a message as <code|argument|argument>.
static void outline(bytes phrase, buffer *out) {
    for (phrase_part part; phrase_next_part(&phrase, &part);) {
        buffer_printf(out, "%s%.*s", part.is_message ? "<" : "", (int)part.text.size,
                      part.text.data);
        for (bytes argument; phrase_next_argument(&part.arguments, &argument);) {
            buffer_add_u8(out, '|');
            outline(argument, out);
        }
        buffer_printf(out, "%s", part.is_message ? ">" : "");
    }
}

static void assert_outline(const char *phrase, const char *expected) {
    buffer shown = {0};
    outline(bytes_of_text(phrase), &shown);
    assert_string_equal(buffer_text(&shown), expected);
    buffer_free(&shown);
}

#define ASSERT_LIKE_PRINTF(...)                           \
    do {                                                  \
        char expected[200];                               \
        error_info err;                                   \
        snprintf(expected, sizeof expected, __VA_ARGS__); \
        error_set(&err, ERROR_SYSTEM, __VA_ARGS__);       \
        assert_string_equal(err.message, expected);       \
    } while (0)

TEST(english_is_what_printf_makes) {
    char place[] = "{2}";
    ASSERT_LIKE_PRINTF("100%% of %zu, %04X, %-4d|%c", (size_t)1 << 40, 0xABU, -3, 'x');
    ASSERT_LIKE_PRINTF("%.1f %" PRIu64 " %lld %.12g", 2.25, UINT64_MAX, -1LL, 1e-3);
    ASSERT_LIKE_PRINTF("%.*s|%*.*s|%s|%s|%0*X", 2, "abc", 5, 1, "de", "", "f", 4, 10U);
    ASSERT_LIKE_PRINTF("%s and %s\n", place, "{1}");
    ASSERT_LIKE_PRINTF("%d%d%d%d%d%d%d%d%d%d%d", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
}

TEST(literals_are_messages_and_names_are_not) {
    char on_stack[] = "snapshot";
    char *on_heap = must_copy_text("snapshot");
    static char in_variable[16];
    strcpy(in_variable, "snapshot");
    error_info err;
    error_set(&err, ERROR_SYSTEM, "%s: %s %s %s", "snapshot", on_stack, on_heap, in_variable);
    assert_outline(err.phrase, "<{1}: {2} {3} {4}|<snapshot>|snapshot|snapshot|snapshot>");
    free(on_heap);
}

TEST(wrapped_errors_nest) {
    char name[] = "игра.rk";
    error_info err;
    error_set(&err, ERROR_DAMAGED_FILE, "line %u is wrong", 7U);
    error_prefix(&err, name);
    assert_string_equal(err.message, "игра.rk: line 7 is wrong");
    assert_outline(err.phrase, "<{1}: {2}|игра.rk|<line {1} is wrong|7>>");
}

TEST(lines_end_only_between_messages) {
    char name[] = "a\nb";
    buffer lines = {0};
    phrase_printf(&lines, "%s is short\n", name);
    phrase_printf(&lines, "it is odd\n");
    unsigned count = 0;
    for (bytes rest = buffer_bytes(&lines), line; phrase_next_line(&rest, &line);)
        count++;
    assert_int_equal(count, 2);
    assert_outline(buffer_text(&lines), "<{1} is short|a\nb>\n<it is odd>\n");
    buffer_free(&lines);
}

TEST(what_does_not_fit_stays_english) {
    error_info err;
    char name[sizeof err.phrase] = "";
    memset(name, 'n', sizeof name - 1);
    error_set(&err, ERROR_SYSTEM, "no file %s", name);
    assert_int_equal(strlen(err.message), sizeof err.message - 1);
    assert_memory_equal(err.phrase, err.message, strlen(err.message));
}

TEST(any_bytes_in_a_name_leave_the_message_whole) {
    static const char alphabet[] = "\xF8\xF9\xFA{1}";
    enum {
        LETTERS = sizeof alphabet - 1,
        LENGTH = 5
    };
    for (unsigned n = 0; n < LETTERS * LETTERS * LETTERS * LETTERS * LETTERS; n++) {
        char name[LENGTH + 1] = "";
        for (unsigned i = 0, digits = n; i < LENGTH; i++, digits /= LETTERS)
            name[i] = alphabet[digits % LETTERS];
        error_info err;
        error_set(&err, ERROR_SYSTEM, "%s has %d bytes", name, 5);
        assert_true(utf8_valid(bytes_of_text(err.message)));
        assert_contains(err.message, " has 5 bytes");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(english_is_what_printf_makes),
        cmocka_unit_test(literals_are_messages_and_names_are_not),
        cmocka_unit_test(wrapped_errors_nest),
        cmocka_unit_test(lines_end_only_between_messages),
        cmocka_unit_test(what_does_not_fit_stays_english),
        cmocka_unit_test(any_bytes_in_a_name_leave_the_message_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
