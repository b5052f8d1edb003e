#include "machines/media/hex.h"
#include "tests/support/check.h"

#define DATA_AT_0100 ":030100003E017647"
#define DATA_AT_0010 ":02001000ABCD76"
#define END ":00000001FF"

static hex_image image;
static error_info err;

static bool decode(bytes file) {
    memset(&image, 0, sizeof image);
    return hex_decode(file, &image, &err);
}

static void assert_sample(bytes file) {
    assert_true(hex_matches(file));
    assert_ok(decode(file), err);
    assert_int_equal(image.first, 0x10);
    assert_int_equal(image.last, 0x102);
    assert_int_equal(image.entry, 0x10);
    assert_memory_equal(image.memory + 0x10, "\xAB\xCD", 2);
    assert_memory_equal(image.memory + 0x100, "\x3E\x01\x76", 3);
    assert_true(image.filled[0x11] && !image.filled[0x12]);
}

TEST(records_are_read_however_the_text_was_saved) {
    static const char *const texts[] = {
        DATA_AT_0100 "\n" DATA_AT_0010 "\n" END "\n",
        DATA_AT_0100 "\r\n" DATA_AT_0010 "\r\n" END,
        DATA_AT_0100 "\r" DATA_AT_0010 "\r" END "\r\x1A\xE5\xE5",
        "\xEF\xBB\xBF\n\t" DATA_AT_0100 " \n\n:02001000abcd76\n" END,
        "\u00A0" DATA_AT_0100 "\u00A0\n\u00A0\n\xA0" DATA_AT_0010 "\n" END,
        "; \xEF\xF0\xE8\xEC\xE5\xF0\n" DATA_AT_0100 " ; code\n" DATA_AT_0010 "\n:0000000000\n",
        DATA_AT_0100 "\n" END "\n" DATA_AT_0010 "\n" END "\n",
        ":020000040000FA\n" DATA_AT_0010 "\n:020000020010EC\n:030000003E017648\n" END,
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_sample(bytes_of_text(texts[i]));
    for (unsigned form = 0; form < 4; form++) {
        void (*add)(buffer *, uint16_t) = form & 1 ? buffer_add_be16 : buffer_add_le16;
        buffer wide = {0};
        if (form & 2)
            add(&wide, 0xFEFF);
        for (const char *c = texts[1]; *c; c++)
            add(&wide, *c);
        assert_sample(buffer_bytes(&wide));
        buffer_free(&wide);
    }
}

TEST(three_kinds_of_record_give_the_entry) {
    static const char *const texts[] = {
        DATA_AT_0010 "\n:00010001FE",
        DATA_AT_0010 "\n:0400000300100000E9\n" END,
        DATA_AT_0010 "\n:0400000500000100F6\n" END,
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_ok(decode(bytes_of_text(texts[i])), err);
        assert_int_equal(image.entry, 0x100);
    }
}

TEST(a_fault_is_named_with_its_line) {
    static const struct {
        const char *text;
        error_code code;
        const char *words;
    } cases[] = {
        {DATA_AT_0100 "\r\n:02001000ABCD77\r\n" END, ERROR_DAMAGED_FILE,
         "line 2 has a wrong check"},
        {DATA_AT_0100 "\r\r:02001000ABXD76\r" END, ERROR_DAMAGED_FILE, "line 3 has a character"},
        {":02001000AB76\n" END, ERROR_DAMAGED_FILE, "line 1 has 12 digits"},
        {DATA_AT_0100 "\nhello\n" END, ERROR_DAMAGED_FILE, "line 2 does not start"},
        {DATA_AT_0100 "\n:02001000AB", ERROR_TRUNCATED_FILE, "within line 2"},
        {DATA_AT_0100 "\n", ERROR_TRUNCATED_FILE, "without an end record"},
        {END, ERROR_EMPTY_FILE, "no data"},
        {":02FFFF00ABCD88\n" END, ERROR_TOO_LARGE, "line 1 has data past FFFF"},
        {":020000040001F9\n" DATA_AT_0010 "\n" END, ERROR_TOO_LARGE, "line 2"},
        {":0400000500010000F6\n" END, ERROR_DAMAGED_FILE, "impossible address"},
        {":00000006FA\n" END, ERROR_UNSUPPORTED, "record type 06"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(decode(bytes_of_text(cases[i].text)), err, cases[i].code, cases[i].words);
}

TEST(code_and_prose_are_not_taken_for_it) {
    assert_false(hex_matches(bytes_of_text("\x3A\x30\x76\xC9")));
    assert_false(hex_matches(bytes_of_text(":-) hello")));
    assert_false(hex_matches(bytes_of_text("; nothing")));
}

TEST(an_empty_data_record_gives_the_entry_only_as_the_last) {
    assert_ok(decode(bytes_of_text(":00010000FF\n" DATA_AT_0010 "\n" END)), err);
    assert_int_equal(image.entry, 0x10);
    assert_ok(decode(bytes_of_text(DATA_AT_0010 "\n:00010000FF\n" END)), err);
    assert_int_equal(image.entry, 0x10);
    assert_ok(decode(bytes_of_text(DATA_AT_0010 "\n:00010000FF\n\x1A")), err);
    assert_int_equal(image.entry, 0x100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_are_read_however_the_text_was_saved),
        cmocka_unit_test(three_kinds_of_record_give_the_entry),
        cmocka_unit_test(a_fault_is_named_with_its_line),
        cmocka_unit_test(code_and_prose_are_not_taken_for_it),
        cmocka_unit_test(an_empty_data_record_gives_the_entry_only_as_the_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
