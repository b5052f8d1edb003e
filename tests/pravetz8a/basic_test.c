// The built-in BASIC, and its programs as text.
#include "tests/pravetz8a/basic_programs.h"

static void answers(machine *m, const char *typed, const char *shown) {
    rig_type(m, typed);
    rig_expect(m, shown, 5000);
}

static void assert_exported(const machine *m, const char *wanted) {
    buffer text = rig_export(m, "basic", "");
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
}

TEST(programs_show_what_the_original_shows) {
    check_programs("");
}

TEST(every_keyword_is_typed_and_loaded_alike) {
    enum {
        FIRST_TOKEN = 0x80,
        TOKENS = 107,
        PROGRAM = 0x801
    };
    machine *m = at_prompt("");
    for (unsigned token = FIRST_TOKEN; token < FIRST_TOKEN + TOKENS; token++) {
        bytes line = BYTES(0x07, 0x08, 1, 0, token, 0, 0, 0);
        rig_poke(m, PROGRAM, line);
        buffer text = rig_export(m, "basic", "bas");
        if (!strchr(buffer_text(&text), '{')) { // Two tokens are not in use.
            rig_poke(m, PROGRAM, BYTES(0, 0));
            rig_type(m, "NEW\n");
            rig_type(m, buffer_text(&text));
            await_basic(m);
            assert_int_equal(rig_peek(m, PROGRAM + 4), token);
        } else {
            assert_in_range(token, 0xA7, 0xA8);
        }
        buffer_free(&text);
    }
    machine_free(m);
}

TEST(ctrl_c_stops_and_cont_goes_on) {
    machine *m = at_prompt("");
    rig_type(m, "10 IF A=0 THEN 10\n20 PRINT A*2\nRUN\n");
    rig_press(m, "Ctrl+C");
    rig_expect(m, "BREAK IN 10\n]", 1000);
    answers(m, "A=21\nCONT\n", "]CONT\n42\n");
    rig_press(m, "Ctrl+Reset");
    answers(m, "LIST 20\n", "20  PRINT A * 2");
    machine_free(m);
}

/// DOS starts a program so: CALL SETPTRS, the A that it gives into the ONERR flag, and NEWSTT.
TEST(a_program_that_dos_starts_traps_no_errors) {
    machine *m = at_prompt("");
    load_listing(m, "10 PRINT 1/0\n");
    rig_poke(m, 0x380, BYTES(0x20, 0x65, 0xD6, 0x85, 0xD8, 0x4C, 0xD2, 0xD7));
    answers(m, "HOME:CALL 896\n", "?DIVISION BY ZERO ERROR IN 10");
    machine_free(m);
}

/// A disk system reports its errors through HANDLERR: after a PRINT, or from the input hook.
TEST(cont_goes_on_after_a_disk_error) {
    machine *m = at_prompt("");
    load_listing(m, "10 CALL 55397: GOSUB 20: PRINT A: END\n"
                    "20 POKE 56,128: POKE 57,3\n30 INPUT A: RETURN\n");
    rig_poke(m, 0x380, BYTES(0x20, 0x89, 0xFE, 0x4C, 0x65, 0xD8)); // SETKBD, then HANDLERR.
    answers(m, "RUN\n", "BREAK IN 10\n]");
    answers(m, "CONT\n", "BREAK IN 30\n]");
    answers(m, "CONT\n7\n", "]CONT\n?7\n7\n");
    machine_free(m);
}

/// The original never comes back from linking such a program.
TEST(a_line_of_more_than_255_bytes_is_listed_in_part) {
    machine *m = at_prompt("");
    rig_poke(m, 0x801, BYTES(0x32, 0x09, 1, 0, 0xB2));
    for (unsigned at = 0x806; at < 0x934; at++)
        rig_poke(m, at, BYTES(at < 0x931 ? 'X' : 0));
    rig_poke(m, 0xAF, BYTES(0x34, 0x09));
    answers(m, "CALL 54514\nLIST\n", "1  REM XXX"); // LINKSET
    rig_expect(m, "X\n\n]", 1000);
    machine_free(m);
}

TEST(machine_code_finds_what_the_books_promise) {
    machine *m = at_prompt("");
    load_listing(m, "10 GOSUB 20\n20 CALL 54915: POKE 11,0: POKE 12,3: PRINT USR(-2): RETURN\n");
    // USR: AYINT, and the two bytes back through GIVAYF.
    rig_poke(m, 0x300, BYTES(0x20, 0x0C, 0xE1, 0xA5, 0xA0, 0xA4, 0xA1, 0x4C, 0xF2, 0xE2));
    answers(m, "RUN\n", "-2\n\n?RETURN WITHOUT GOSUB ERROR IN 20");
    answers(m, "CALL -151\n0G\n? PEEK(2)\n", "212\n");
    answers(m, "A=5: CALL 54892: ? \"A=\";A\n", "A=0\n");
    answers(m, "CALL 54859\nRUN 10\n", "?UNDEF'D STATEMENT ERROR");
    machine_free(m);
}

TEST(random_numbers_are_even_and_can_be_repeated) {
    machine *m = at_prompt("");
    load_listing(m, "10 A=RND(-7): B=RND(1): C=RND(0): A=RND(-7): PRINT B=C;B=RND(1);B=RND(1);\n"
                    "20 FOR I=1 TO 500: K=RND(1)*5: N(K)=N(K)+1: NEXT\n"
                    "30 FOR K=0 TO 4: PRINT ABS(N(K)-100)<30;: NEXT\n");
    rig_type(m, "RUN\n");
    rig_expect(m, "]RUN\n11011111\n", 20000);
    machine_free(m);
}

TEST(a_listing_waits_for_the_boot_and_replaces_a_running_program) {
    machine *m = rig_new("pravetz-8a", "");
    load_listing(m, "20 goto 20\r\n10 ?\"Привет, world\"\r\n");
    assert_exported(m, "10 PRINT \"ПРИВЕТ, WORLD\"\n20 GOTO 20\n");
    answers(m, "RUN\n", "ПРИВЕТ, WORLD");
    load_listing(m, "1 setmod 1: ?\"Да, yes\"\n");
    answers(m, "RUN\n", "]RUN\nДа, yes\n");
    assert_exported(m, "1 SETMOD 1: PRINT \"Да, yes\"\n");
    machine_free(m);
}

TEST(listings_that_cannot_be_entered_are_refused) {
    machine *m = at_prompt("");
    static const char lacking[] = "10 REM\n20 PRINT \"€\"\n", plain[] = "10 END\n";
    rig_refuse(m, "a.bas", (bytes){(const uint8_t *)lacking, strlen(lacking)}, ERROR_UNTYPABLE,
               "line 2");
    rig_poke(m, 0xB1, BYTES(0)); // As after a game or CP/M.
    rig_refuse(m, "a.bas", (bytes){(const uint8_t *)plain, strlen(plain)}, ERROR_UNSUPPORTED,
               "BASIC is not running");
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_show_what_the_original_shows),
        cmocka_unit_test(every_keyword_is_typed_and_loaded_alike),
        cmocka_unit_test(ctrl_c_stops_and_cont_goes_on),
        cmocka_unit_test(a_program_that_dos_starts_traps_no_errors),
        cmocka_unit_test(cont_goes_on_after_a_disk_error),
        cmocka_unit_test(a_line_of_more_than_255_bytes_is_listed_in_part),
        cmocka_unit_test(machine_code_finds_what_the_books_promise),
        cmocka_unit_test(random_numbers_are_even_and_can_be_repeated),
        cmocka_unit_test(a_listing_waits_for_the_boot_and_replaces_a_running_program),
        cmocka_unit_test(listings_that_cannot_be_entered_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
