// The built-in BASIC against the Lviv's BASIC 2.0, and on the other machines' original ROMs.
#include "programs.h"

#define ORIGINAL "rom=lviv/lvov.rom"

TEST(the_original_prints_what_the_programs_expect) {
    machine *m = rig_new("lviv", ORIGINAL);
    rig_type(m, "\n");
    check_columns_and_paint(m);
    run_programs(m);
    machine_free(m);
}

TEST(each_reads_the_text_that_the_other_saves) {
    machine *ours = rig_new("lviv", ""), *original = rig_new("lviv", ORIGINAL);
    rig_type(original, "\n");
    rig_type(ours, "\n");
    check_text_on_tape(ours, original);
    check_text_on_tape(original, ours);
    machine_free(ours);
    machine_free(original);
}

/// Guest cycles between the program's first line and its last.
static uint64_t cycles_of(const char *settings, const char *lines) {
    enum {
        FLAG = 30000
    };
    machine *m = rig_new("lviv", settings);
    rig_type(m, "\n");
    buffer listing = {0};
    buffer_printf(&listing, "1 POKE %d,1\n%s\n700 POKE %d,2:END\n820 RETURN\n", FLAG, lines, FLAG);
    enter(m, buffer_text(&listing));
    error_info err;
    assert_ok(machine_type(m, bytes_of_text("RUN\n"), false, NULL, &err), err);
    uint64_t marks[2], deadline = rig_deadline(m, 200000);
    for (unsigned i = 0; i < 2; i++) {
        while (rig_peek(m, FLAG) != i + 1) {
            assert_true(m->now < deadline);
            machine_run(m, m->now + 5000);
        }
        marks[i] = m->now;
    }
    buffer_free(&listing);
    machine_free(m);
    return marks[1] - marks[0];
}

/// The first eight follow the benchmarks of Rugg and Feldman, with fewer turns.
TEST(it_is_not_much_slower_than_the_original) {
#define COUNTED(body) "10 DIM M(5)\n500 K=K+1\n" body "\n600 IF K<200 THEN 500"
#define CALLING "510 A=K/2*3+4-5\n520 GOSUB 820\n"
    static const char *const benchmarks[][2] = {
        {"empty loop", "10 FOR K=1 TO 1000:NEXT K"},
        {"IF loop", COUNTED("")},
        {"variables", COUNTED("510 A=K/K*K+K-K")},
        {"constants", COUNTED("510 A=K/2*3+4-5")},
        {"GOSUB", COUNTED(CALLING)},
        {"inner loop", COUNTED(CALLING "530 FOR L=1 TO 5\n540 NEXT L")},
        {"array", COUNTED(CALLING "530 FOR L=1 TO 5\n535 M(L)=A\n540 NEXT L")},
        {"functions", COUNTED("510 A=K^2\n520 B=LOG(K)\n530 C=SIN(K)")},
        {"more functions", COUNTED("510 A=SQR(K)+ATN(K)+EXP(K/99)+TAN(K)+RND(1)")},
        {"sieve", "10 DIM F(500):FOR I=2 TO 500:IF F(I) THEN 30\n"
                  "20 FOR J=I TO 500 STEP I:F(J)=1:NEXT\n30 NEXT"},
        {"strings", COUNTED("510 A$=STR$(K)+\"X\":B$=MID$(A$,2):A=VAL(B$)+LEN(A$)")},
        {"collector", "10 CLEAR 400:DIM A$(50):FOR K=1 TO 9:FOR I=0 TO 50\n"
                      "20 A$(I)=CHR$(65+K)+\"ABCD\":NEXT I,K"},
        {"printing", "10 FOR K=1 TO 100:PRINT K/7:NEXT"},
        {"lines", "10 FOR K=0 TO 199 STEP 5:LINE(K,0)-(199-K,200),1:NEXT"},
        {"circles", "10 FOR K=5 TO 90 STEP 5:CIRCLE(100,100),K,1:NEXT"},
    };
    unsigned slow = 0;
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        double ratio =
            (double)cycles_of("", benchmarks[i][1]) / (double)cycles_of(ORIGINAL, benchmarks[i][1]);
        print_message("%-16s %.2f of the original's cycles\n", benchmarks[i][0], ratio);
        slow += ratio > 1.5;
    }
    assert_int_equal(slow, 0);
}

TEST(it_runs_on_the_other_originals) {
    static const char *const machines[][2] = {
        {"rk86", "rom=rk86/mon32.bin"},
        {"orion-pro", "rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin"}};
    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        machine *m = rig_new(machines[i][0], machines[i][1]);
        enter(m, "10 LOCATE 5,9:PRINT POS(0);CSRLIN;SQR(2)\n20 GOTO 20");
        rig_type(m, "RUN\n");
        rig_expect(m, " 5  9  1.41421", 1000);
        rig_press(m, "Ctrl+C");
        rig_expect(m, "BREAK IN 20", 1000);
        machine_free(m);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_original_prints_what_the_programs_expect),
        cmocka_unit_test(each_reads_the_text_that_the_other_saves),
        cmocka_unit_test(it_is_not_much_slower_than_the_original),
        cmocka_unit_test(it_runs_on_the_other_originals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
