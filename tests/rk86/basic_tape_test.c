// BASIC programs on tape: the built-in BASIC's own, and those of the machine's other BASICs.
#include "tests/support/rig.h"

// Their tokens.
#define CUR "\x87"
#define GOTO "\x88"
#define REM "\x8E"
#define PLOT "\x92"
#define LINE "\x93"
#define POKE "\x94"
#define PRINT "\x95"
#define PLUS "\xA4"
#define MINUS "\xA5"
#define EQUALS "\xAC"
#define USR "\xB1"
#define SCREEN "\xC6"
#define AT "\xC8"
#define HEX "\xC9"
#define BEEP "\xCA"
#define PAUSE "\xCB"
#define HOME "\xCD"
#define HIMEM "\xD2"

/// The magazine's format, or Mikron's with its name record. Lines are numbered 10, 20 and so on.
static buffer tape_of(const char *const *lines, bool mikron) {
    buffer tape = {0};
    if (mikron) {
        buffer_printf(&tape, "\xD3\xD3\xD3\xD3NAME");
        buffer_fill(&tape, 0, 3);
        buffer_fill(&tape, 0x55, 640);
        buffer_fill(&tape, 0, 256);
        buffer_add_u8(&tape, 0xE6);
    }
    buffer_printf(&tape, "\xD3\xD3\xD3U");
    for (unsigned i = 0; lines[i]; i++) {
        // Text that ends with 1A, the end-of-file mark, before its first zero.
        buffer_add_le16(&tape, 0x1A23);
        buffer_add_le16(&tape, 10 * (i + 1));
        buffer_add(&tape, lines[i], strlen(lines[i]) + 1);
    }
    buffer_fill(&tape, 0, 3);
    return tape;
}

#define LINES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void assert_listing(const machine *m, const char *wanted) {
    buffer listing = rig_export(m, "basic", "");
    assert_string_equal(buffer_text(&listing), wanted);
    buffer_free(&listing);
}

TEST(the_builtin_basic_comes_up_with_what_it_saved) {
    machine *writer = rig_new("rk86", "");
    rig_load(writer, "a.bas", bytes_of_text("10 PRINT 111*7\n"), "");
    rig_type(writer, "CSAVE\n");
    rig_wait(writer, 5000);
    static const char *const formats[] = {"rk", "wav"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        buffer tape = rig_export(writer, "tape", formats[i]);
        machine *m = rig_new("rk86", "");
        assert_string_equal(rig_load(m, "saved", buffer_bytes(&tape), ""), "");
        rig_type(m, "RUN\n");
        rig_expect(m, "777", 1000);
        machine_free(m);
        buffer_free(&tape);
    }
    machine_free(writer);
}

TEST(another_basics_program_is_translated_and_stays_in_the_deck) {
    for (int mikron = 0; mikron < 2; mikron++) {
        buffer tape = tape_of(LINES(HOME ":Y" EQUALS "22.5:" CUR " 3,24:" PRINT "\"TOP\"",
                                    PRINT AT "5,Y\"LOW\":" BEEP " .5,1:" PAUSE " 1",
                                    PRINT SCREEN "4,Y" PLUS "2);" HEX "1F;" USR "(" MINUS "2045)",
                                    PLOT "0,0,1:" LINE "9,0:" POKE MINUS "35072,0:" REM " \x87"),
                              mikron);
        machine *m = rig_new("rk86", "");
        assert_string_equal(rig_load(m, "tokenised.bas", buffer_bytes(&tape), ""), "");
        assert_listing(m, "10 CLS:Y=22.5:LOCATE 3,0:PRINT\"TOP\"\n"
                          "20 LOCATE5,24-INT(Y):PRINT\"LOW\":BEEP:"
                          "FOR Z9=0 TO 125:Z9=Z9+LEN(INKEY$)*1E6:NEXT\n"
                          "30 PRINTCHR$(PEEK(30658+INT(4)+78*(24-INT(Y+2))));31;USR(-2045)\n"
                          "40 PLOT0,0,1:DRAW9,0:POKE 30464,0:REM {$87}\n");
        rig_type(m, "RUN\nA");
        rig_expect(m, "   TOP\n\n     LOW\nO 31  65", 3000);
        rig_expect(m, "GO", 1000);
        assert_null(strstr(rig_text(m), "ERROR"));
        assert_non_null(m->media[0].image);
        machine_free(m);
        buffer_free(&tape);
    }
}

TEST(a_recording_of_such_a_tape_comes_up_too) {
    buffer tape = tape_of(LINES(PRINT "1"), true);
    machine *deck = rig_new("rk86", ""), *m = rig_new("rk86", "");
    rig_load(deck, "a.rk", buffer_bytes(&tape), "tape");
    assert_null(strstr(rig_text(deck), "BASIC"));
    buffer sound = rig_export(deck, "tape", "wav");
    rig_settle(m);
    assert_string_equal(rig_load(m, "a.wav", buffer_bytes(&sound), ""), "");
    assert_listing(m, "10 PRINT1\n");
    buffer_free(&sound);
    buffer_free(&tape);
    machine_free(m);
    machine_free(deck);
}

TEST(a_program_that_is_running_is_left_to_read_the_tape) {
    buffer tape = tape_of(LINES(PRINT "1"), false);
    for (int started = 0; started < 2; started++) {
        machine *m = rig_new("rk86", "");
        rig_begin_load(m, "loop.bin", BYTES(0xC3, 0x00, 0x00));
        if (started)
            rig_settle(m);
        rig_load(m, "a.rk", buffer_bytes(&tape), "");
        assert_int_equal(rig_peek(m, 1) | rig_peek(m, 2), 0);
        assert_non_null(m->media[0].image);
        machine_free(m);
    }
    buffer_free(&tape);
}

TEST(what_cannot_be_carried_over_is_said) {
    machine *m = rig_new("rk86", "");
    buffer tape = tape_of(LINES(GOTO "20", HIMEM " 9000", POKE "1244,0"), false);
    assert_contains(rig_load(m, "a.rk", (bytes){tape.data, tape.size - 5}, ""),
                    "nothing was started");
    rig_settle(m);
    assert_null(strstr(rig_text(m), "BASIC"));
    const char *warnings = rig_load(m, "a.rk", buffer_bytes(&tape), "");
    assert_contains(warnings, "has a keyword that the built-in BASIC lacks");
    assert_contains(warnings, "uses PEEK or POKE");
    rig_type(m, "RUN\n");
    rig_expect(m, "?SN ERROR IN 20", 1000);
    buffer_free(&tape);
    machine_free(m);
}

TEST(random_lines_are_translated_or_refused) {
    uint64_t seed = 1;
    machine *m = rig_new("rk86", "");
    for (unsigned round = 0; round < 200; round++) {
        static const char likely[] = CUR PRINT AT SCREEN PAUSE POKE MINUS HEX "(),:\"19 ";
        char line[260] = {0};
        for (unsigned at = random_below(&seed, sizeof line); at--;)
            line[at] = (char)(random_below(&seed, 8) ? likely[random_below(&seed, strlen(likely))]
                                                     : 1 + (int)random_below(&seed, UINT8_MAX));
        buffer tape = tape_of(LINES(line), false);
        if (!strstr(rig_load(m, "a.rk", buffer_bytes(&tape), ""), "nothing was started")) {
            buffer listing = rig_export(m, "basic", "");
            assert_true(bytes_start_with(buffer_bytes(&listing), "10", 2));
            buffer_free(&listing);
        }
        buffer_free(&tape);
    }
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_builtin_basic_comes_up_with_what_it_saved),
        cmocka_unit_test(another_basics_program_is_translated_and_stays_in_the_deck),
        cmocka_unit_test(a_recording_of_such_a_tape_comes_up_too),
        cmocka_unit_test(a_program_that_is_running_is_left_to_read_the_tape),
        cmocka_unit_test(what_cannot_be_carried_over_is_said),
        cmocka_unit_test(random_lines_are_translated_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
