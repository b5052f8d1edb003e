// The built-in BASIC beside the original, and under real disk systems.
#include "tests/pravetz8a/basic_programs.h"

#define ORIGINAL_ROM "rom=pravetz-8a/PRAVETS8C.ROM"
#define MASTER "pravetz-8a/DOS_3.3_System_Master_-_680-0210-A.dsk"

TEST(the_original_shows_what_the_programs_expect) {
    check_programs(ORIGINAL_ROM);
}

static uint64_t cycles_of(const char *settings, const char *listing) {
    machine *m = at_prompt(settings);
    load_listing(m, listing);
    rig_type(m, "RUN\n");
    uint64_t cycles = await_basic(m);
    assert_null(strstr(rig_text(m), "ERROR"));
    machine_free(m);
    return cycles;
}

#define COUNTING(body) "1 DIM M(5)\n2 K=K+1\n" body "8 IF K<300 THEN 2\n9 END\n20 RETURN\n"
#define SUMS "3 A=K/2*3+4-5\n"

/// The first eight follow the pattern of the Rugg and Feldman benchmarks.
TEST(no_benchmark_takes_half_as_many_cycles_again) {
    static const char *const benchmarks[][2] = {
        {"empty loop", "1 FOR K=1 TO 2000: NEXT K\n"},
        {"counting", COUNTING("")},
        {"variables", COUNTING("3 A=K/K*K+K-K\n")},
        {"constants", COUNTING(SUMS)},
        {"GOSUB", COUNTING(SUMS "4 GOSUB 20\n")},
        {"inner loop", COUNTING(SUMS "4 GOSUB 20\n5 FOR L=1 TO 5\n7 NEXT L\n")},
        {"array", COUNTING(SUMS "4 GOSUB 20\n5 FOR L=1 TO 5\n6 M(L)=A\n7 NEXT L\n")},
        {"functions", COUNTING("3 A=K^2: B=LOG(K): C=SIN(K)\n")},
        {"more functions", COUNTING("3 A=SQR(K): B=EXP(K/99): C=ATN(K): D=RND(1)\n")},
        {"sieve", "1 DIM F%(999): FOR I=2 TO 31: FOR J=I*I TO 999 STEP I: F%(J)=1: NEXT J,I\n"},
        {"strings", COUNTING("3 A$=RIGHT$(A$+STR$(K),20): IF A$<\"5\" THEN A=VAL(LEFT$(A$,3))\n")},
        {"garbage", "1 DIM A$(200): FOR I=0 TO 200: A$(I)=CHR$(I)+\"A\": NEXT: A=FRE(0)\n"},
        {"printing", COUNTING("3 PRINT K/7;\" \";\n")},
        {"lines", "1 HGR: HCOLOR=3: FOR I=0 TO 279 STEP 3: HPLOT I,0 TO 279-I,159: NEXT: TEXT\n"},
    };
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        double ratio =
            (double)cycles_of("", benchmarks[i][1]) / cycles_of(ORIGINAL_ROM, benchmarks[i][1]);
        print_message("%-16s %.2f of the original's cycles\n", benchmarks[i][0], ratio);
        assert_true(ratio <= 1.5);
    }
}

TEST(disk_systems_save_load_and_run) {
    static const char *const disks[][3] = {
        {MASTER, "DOWN\n\n\n]", "dsk"},
        {"pravetz-8a/prodos_basic.dsk", "SLOT 7: EMPTY\n\n]", "po"},
    };
    static const char *const session[][2] = {
        {"SAVE P,D2\nNEW\nHOME\nLOAD P\nLIST 60\n", "60  PRINT  PEEK (222)"},
        {"NEW\nHOME\nRUN P\n", "SEVEN7\n5\n"},
        {"HOME\nUNLOCK P\nPRINT 1\n", "]UNLOCK P\n]PRINT 1"},
        {"NEW\n1 PRINT CHR$(4)\"LOAD NONE\": PRINT 6*7\nRUN\nCONT\n", "]CONT\n42\n"},
        {"HOME\nCATALOG\n", " NOTE"},
    };
    for (size_t d = 0; d < COUNT_OF(disks); d++) {
        machine *m = rig_new("pravetz-8a", "");
        error_info err;
        assert_ok(machine_insert_blank(m, "drive2", disks[d][2], &err), err);
        rig_load_corpus(m, disks[d][0], "");
        rig_expect(m, disks[d][1], 45000);
        load_listing(m, "10 D$=CHR$(4): PRINT D$\"OPEN NOTE\": PRINT D$\"WRITE NOTE\"\n"
                        "20 PRINT \"SEVEN,\";7: PRINT D$\"CLOSE\"\n"
                        "30 PRINT D$\"OPEN NOTE\": PRINT D$\"READ NOTE\": INPUT A$,B\n"
                        "40 ONERR GOTO 60\n50 INPUT C$\n"
                        "55 END\n60 PRINT PEEK(222): PRINT D$\"CLOSE\"\n");
        rig_type(m, "35 PRINT A$;B\n");
        for (size_t i = 0; i < COUNT_OF(session); i++) {
            rig_type(m, session[i][0]);
            rig_expect(m, session[i][1], 20000);
        }
        machine_free(m);
    }
}

/// It is a BASIC program that moves machine code below DOS, and that calls into BASIC.
TEST(the_system_master_renumbers) {
    machine *m = rig_new("pravetz-8a", "");
    rig_load_corpus(m, MASTER, "");
    rig_expect(m, "DOWN\n\n\n]", 45000);
    rig_type(m, "RUN RENUMBER\n");
    rig_expect(m, "TO CONTINUE", 20000);
    rig_type(m, "\n1 GOTO 3\n3 GOSUB 1\n&\nLIST\n");
    rig_expect(m, "10  GOTO 20\n20  GOSUB 10", 5000);
    machine_free(m);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_original_shows_what_the_programs_expect),
        cmocka_unit_test(no_benchmark_takes_half_as_many_cycles_again),
        cmocka_unit_test(disk_systems_save_load_and_run),
        cmocka_unit_test(the_system_master_renumbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
