// The BASIC of the Lviv, the Radio-86RK and the Orion-Pro, and its listings.
#include <math.h>

#include "machines/basic/basic_8080.h"
#include "programs.h"

static machine *m;

static bool is(const char *id) {
    return strcmp(m->type->info.id, id) == 0;
}

/// As the page's button does.
static int start(void **id) {
    m = rig_new(*id, "");
    const machine_descriptor *info = &m->type->info;
    for (size_t i = 0; i < info->demo_count; i++)
        if (strcmp(info->demos[i].name, "basic") == 0)
            rig_load(m, "", *info->demos[i].file, "");
    rig_expect(m, "GO\n", 3000);
    return 0;
}

static int stop(__attribute__((unused)) void **unused) {
    machine_free(m);
    return 0;
}

static void assert_listing(const char *wanted) {
    buffer text = rig_export(m, "basic", "");
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
}

static void run(const char *listing, const char *output) {
    check_output(m, listing, output);
}

TEST(the_programs_print_what_the_original_does) {
    run_programs(m);
}

TEST(lines_are_typed_changed_and_deleted) {
    rig_type(m, "30 ?3\n10 GO TO 20\n20 X\n40 Y\n50 Z\n20 ?\"ДА\":REM TO\n50\n5 AB\bX\nDELETE 5\n");
    rig_type(m, "DELETE 35-\nEDIT 30\n\b4+\n");
    assert_listing("10 GOTO 20\n20 PRINT\"ДА\":REM TO\n30 PRINT4+\n");
    rig_type(m, "EDIT 30\n");
    rig_press(m, "Left");
    rig_press(m, "Left");
    rig_type(m, "5");
    rig_press(m, "Right");
    rig_type(m, "1\nRUN\nLIST 20-20\n");
    rig_expect(m, "ДА\n 6\n\nGO\nLIST 20-20\n\n20 PRINT\"ДА\":REM TO\nGO", 1000);
    rig_type(m, "NEW\nCONT\nINPUT A\n");
    rig_expect(m, "?CN ERROR\nGO\nINPUT A\n\n?ID ERROR", 1000);
}

TEST(a_program_is_broken_off_and_goes_on) {
    const char *break_key = is("lviv") ? "F0" : "Ctrl+C";
    enter(m, "10 FOR I=1 TO 2\n20 IF A=0 THEN 20\n30 NEXT:INPUT B\n"
             "40 K$=INKEY$:IF K$=\"\" THEN 40\n50 PRINT K$;A+B+I");
    rig_type(m, "RUN\n");
    rig_press(m, break_key);
    rig_expect(m, "BREAK IN 20", 1000);
    rig_type(m, "A=10\nCONT\n");
    rig_expect(m, "?", 1000);
    rig_press(m, break_key);
    rig_expect(m, "BREAK IN 30", 1000);
    rig_type(m, "CONT\n100\n");
    rig_check_determinism(m, 200, 1);
    rig_press(m, "Q");
    rig_expect(m, "Q 113", 1000);
}

TEST(it_draws_and_sounds) {
    run("10 LINE(60,10)-(80,30),1,B:LINE(60,10)-(80,30):PAINT(75,15),1\n"
        "20 CIRCLE(100,30),12:CIRCLE(100,30),16,1,0,1.6,.5:LINE(50,45)-(54,40),1,BF\n"
        "30 PRESET(52,42):PSET(45,45):PLOT 120,2,1:DRAW 120,4\n"
        "40 FOR I=1 TO 14:READ X,Y:A$=A$+CHR$(48+POINT(X,Y)):NEXT:CLS:LOCATE 2,1:PRINT A$\n"
        "50 DATA 60,30,70,20,79,11,61,29,81,20,112,30,100,42,100,30\n"
        "60 DATA 116,30,84,30,100,22,51,44,52,42,45,45",
        "\n  11100110101101\n");
    enter(m, "10 SOUND 50,200");
    rig_type(m, "RUN\n");
    assert_true(rig_count_sound(m, 200) > 50);
}

TEST(programs_and_bytes_are_saved_and_loaded) {
    const char *listing = "10 PRINT \"ТУТ\";PEEK(20001)\n";
    const char *steps[][2] = {{"CSAVE \"P\"\n", "CLOAD \"P\"\n"},
                              {"POKE 20001,77:BSAVE \"B\",20000,20002\n", "BLOAD \"B\"\n"}};
    enter(m, listing);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        rig_type(m, steps[i][0]);
        rig_wait(m, is("orion-pro") ? 200 : 11000);
        rig_type(m, i ? "POKE 20001,0\n" : "NEW\n");
        if (!is("orion-pro")) {
            const char *slot = is("lviv") ? "recorder" : "tape";
            buffer file = rig_export(m, slot, "");
            error_info err;
            assert_ok(machine_eject(m, slot, &err), err);
            rig_load(m, "", buffer_bytes(&file), "tape");
            buffer_free(&file);
        }
        rig_type(m, steps[i][1]);
        await_prompt(m);
    }
    assert_listing(listing);
    rig_type(m, "RUN\n");
    rig_expect(m, "ТУТ 77", 1000);
}

TEST(the_shell_lists_a_saved_program) {
    rig_type(m, "10 END\nSAVE \"LESSON\"\nMONITOR\n");
    rig_expect(m, " LESSON\n", 2000);
}

TEST(columns_and_paint_are_as_in_the_original) {
    check_columns_and_paint(m);
}

TEST(text_on_tape_is_loaded_and_merged) {
    check_text_on_tape(m, m);
    rig_type(m, "CLS:LOCATE 5,3:PRINT 1;:LOCATE ,4:PRINT 2\n");
    rig_expect(m, "      1\n      2\n", 1000);
}

TEST(listings_come_in_any_encoding_and_bad_ones_change_nothing) {
    static const char *const files[] = {
        "\xEF\xBB\xBF 20 end\r\n\r\n10\tprint \"привет, школа\"  \r\n\x1A",
        "10 PRINT \"\xEF\xF0\xE8\xE2\xE5\xF2, \xF8\xEA\xEE\xEB\xE0\"\r20 END",
        "10 PRINT \"\xAF\xE0\xA8\xA2\xA5\xE2, \xE8\xAA\xAE\xAB\xA0\"\n20 END",
        "10 PRINT \"\xD0\xD2\xC9\xD7\xC5\xD4, \xDB\xCB\xCF\xCC\xC1\"\n20 END",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        enter(m, files[i]);
        assert_listing("10 PRINT \"ПРИВЕТ, ШКОЛА\"\n20 END\n");
    }
    enter(m, "10\u00A0PRINT “МОИ\u0306…”;2–1\u200B\u00A0");
    assert_listing("10 PRINT \"МОЙ...\";2-1\n");
    rig_refuse(m, "", bytes_of_text("10 PRINT \"«ДА»\""), ERROR_UNTYPABLE, "«");
    rig_load(m, "", BYTES(0xFF, 0xFE, '5', 0, '?', 0, '"', 0, 0x2F, 4, '"', 0), "");
    assert_listing("5 PRINT\"Я\"\n");
    rig_refuse(m, "a.bas", bytes_of_text("10 END\n\n30 PRINT \"€\""), ERROR_UNTYPABLE,
               "line 3 of the file: BASIC line 30: this machine has no character \"€\"");
    rig_refuse(m, "a.bas", bytes_of_text("10 END\nPRINT"), ERROR_DAMAGED_FILE, "line 2");
    rig_refuse(m, "a.bas", bytes_of_text("65530 END"), ERROR_DAMAGED_FILE, "65529");
    buffer large = {0};
    for (unsigned line = 1; line < 500; line++)
        buffer_printf(&large, "%u REM %0100u\n", line, line);
    rig_refuse(m, "a.bas", buffer_bytes(&large), ERROR_TOO_LARGE, "the program takes");
    buffer_free(&large);
}

/// The guest and the host each have a table of keywords.
TEST(typing_and_loading_give_the_same_tokens) {
    const basic_dialect *dialect = &basic_8080_dialect;
    buffer listing = {0}, program = {0};
    for (unsigned i = 0; dialect->keywords[i]; i++)
        if (*dialect->keywords[i])
            buffer_printf(&listing, "%u %s\n", i, dialect->keywords[i]);
    error_info err;
    assert_ok(
        basic_listing_read(dialect, buffer_bytes(&listing), 0x1723, 0x8000, &program, NULL, &err),
        err);
    rig_poke(m, 0xBE1E, BYTES(0)); // no key clicks
    rig_type(m, buffer_text(&listing));
    rig_wait(m, 200);
    for (size_t i = 0; i < program.size; i++)
        assert_int_equal(rig_peek(m, 0x1723 + i), program.data[i]);
    assert_listing(buffer_text(&listing));
    buffer_free(&listing);
    buffer_free(&program);
}

static double number_at(uint32_t address) {
    unsigned top = rig_peek(m, address + 2), exponent = rig_peek(m, address + 3);
    double bits = (top | 0x80) << 16 | rig_peek(m, address + 1) << 8 | rig_peek(m, address);
    return exponent ? ldexp(top & 0x80 ? -bits : bits, (int)exponent - 152) : 0;
}

/// The four operations and SQR miss by about half a last bit, and the functions by a few.
TEST(arithmetic_agrees_with_the_host) {
    enum {
        ROWS = 60,
        COLUMNS = 12,
        ARRAYS = 0x247,
        ARRAY_HEAD = 9,
    };
    run("10 DIM R(11,59):FOR I=0 TO 59:X=(RND(1)-.5)*2^INT(RND(1)*12-6):Y=RND(1)*9\n"
        "20 R(0,I)=X:R(1,I)=Y:R(2,I)=X+Y:R(3,I)=X-Y:R(4,I)=X*Y:R(5,I)=X/Y:R(6,I)=SQR(Y)\n"
        "30 R(7,I)=LOG(Y):R(8,I)=EXP(X):R(9,I)=SIN(X):R(10,I)=COS(X):R(11,I)=ATN(X):NEXT:?\"OK\"",
        "OK");
    uint32_t at = rig_peek(m, ARRAYS) + 256 * rig_peek(m, ARRAYS + 1) + ARRAY_HEAD;
    for (unsigned row = 0; row < ROWS; row++, at += 4 * COLUMNS) {
        double x = number_at(at), y = number_at(at + 4);
        const double wanted[COLUMNS] = {x,       y,      x + y,  x - y,  x * y,  x / y,
                                        sqrt(y), log(y), exp(x), sin(x), cos(x), atan(x)};
        for (unsigned i = 2; i < COLUMNS; i++) {
            double got = number_at(at + 4 * i);
            if (fabs(got - wanted[i]) > fabs(wanted[i]) * (i < 6 ? 6.1e-8 : 4e-7))
                FAIL("column %u of %.9g and %.9g is %.9g, not %.9g", i, x, y, got, wanted[i]);
        }
    }
}

/// Each of these lies just below a half in its seventh digit.
TEST(numbers_are_rounded_once_for_printing) {
    run("10 PRINT 9165435/2^24;8388633/2^24", " .546302  .500001\n");
}

/// BASIC 2.0 takes the four relations for false, prints 256 spaces, and refuses the empty reply.
TEST(the_faults_of_the_original_are_left_out) {
    run("10 PRINT \"AB\">\"A\";\"A\"<>\"\";SQR(49)=7;3^2=9;SPC(0);\".\"", "-1 -1 -1 -1 .");
    // It prints 81.0001, 99999.9, -.909298 and -.989993.
    run("10 PRINT 3^4;SQR(1E10):PRINT SIN(-2);COS(3)", " 81  100000\n-.909297 -.989992");
    enter(m, "10 INPUT A$:PRINT \"/\";A$;\"/\"");
    rig_type(m, "RUN\n\n");
    rig_expect(m, "//", 1000);
}

TEST(ports_and_video_ram_are_reached) {
    run("10 OUT 192,90:WAIT 192,2:VPOKE 5,77:PRINT INP(192);VPEEK(5);PEEK(579)+256*PEEK(580)",
        " 90  77  5923");
}

#define ON(id, test) \
    { #test " on " id, test, start, stop, id }
#define ON_ALL(test) ON("lviv", test), ON("rk86", test), ON("orion-pro", test)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_ALL(the_programs_print_what_the_original_does),
        ON_ALL(lines_are_typed_changed_and_deleted),
        ON_ALL(a_program_is_broken_off_and_goes_on),
        ON_ALL(it_draws_and_sounds),
        ON_ALL(programs_and_bytes_are_saved_and_loaded),
        ON_ALL(listings_come_in_any_encoding_and_bad_ones_change_nothing),
        ON("orion-pro", the_shell_lists_a_saved_program),
        ON("lviv", columns_and_paint_are_as_in_the_original),
        ON("lviv", text_on_tape_is_loaded_and_merged),
        ON("lviv", typing_and_loading_give_the_same_tokens),
        ON("lviv", arithmetic_agrees_with_the_host),
        ON("lviv", numbers_are_rounded_once_for_printing),
        ON("lviv", the_faults_of_the_original_are_left_out),
        ON("lviv", ports_and_video_ram_are_reached),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
