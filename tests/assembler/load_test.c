// Sources and symbols in scripts, on all four machines.
#include "../cli/shell.h"

static const char counter[] = "        org 100h\n"
                              "start:  lxi h,count\n"
                              "loop:   inr m\n"
                              "        mov c,m\n"
                              "        jmp loop\n"
                              "double: add a\n"
                              "        ret\n"
                              "face:   db 1,2,3\n"
                              "count:  db 0\n";

TEST(a_source_runs_on_every_machine) {
    write_text("a.asm", "text: db 13,10,'Привет, world',13,10,0\n"
                        "start: lxi h,text\n call PUTS\n jmp $\n");
    write_text("a.z80", " include parts/text.inc\ngo: ld hl,text\n call PUTS\n jr $\n end go\n");
    shell(0, "mkdir -p parts; echo \"text: db 13,10,'Привет, world',13,10,0\" > parts/TEXT.INC");
    write_text("a.s",
               ".zeropage\nindex: .res 1\n.code\n jsr CROUT\n ldx #0\n: lda text,x\n beq :+\n"
               " jsr COUT\n inx\n bne :-\n: rts\ntext: .byte \"Привет, world\",$8D,0\n");
    static const char *const cases[][2] = {{"rk86", "a.asm"},
                                           {"lviv", "a.asm"},
                                           {"orion-pro", "a.asm"},
                                           {"orion-pro", "a.z80"},
                                           {"pravetz-8a", "a.s"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        // The second load finds the first program still running.
        script(0, formatted("machine %s\nload %s\nexpect-line \"ПРИВЕТ,  WORLD\"\nload %s\n"
                            "expect-match \"^ПР[А-Я]{4}, W\\w+$\"\nexpect-not ERROR",
                            cases[i][0], cases[i][1], cases[i][1]));
    }
}

TEST(errors_are_listed_and_nothing_is_loaded) {
    write_text("bad.asm", " mov a,5\n jmp nowhere\n");
    script(2, "machine rk86\nload bad.asm");
    assert_contains(reported(), "bad.asm:1:2: `mov a,5`: use `MVI`");
    assert_contains(reported(), "bad.asm:2:6: `nowhere` is not defined");
    write_text("high.asm", " org 9000h\n nop\n");
    script(2, "machine rk86\nload high.asm");
    assert_contains(reported(), "does not fit into RAM");
    write_text("empty.asm", "; nothing\n");
    script(2, "machine rk86\nload empty.asm");
    assert_contains(reported(), "makes no bytes");
}

TEST(symbols_stand_for_addresses) {
    write_text("c.asm", counter);
    script(0, "machine rk86\nload c.asm\npeek face 1\npeek FACE+2 1\npeek count-2 1\npeek 0FACE 0\n"
              "expect-address c.asm:4\nexpect-register HL count\ndisassemble start 4\nregisters");
    assert_contains(printed(), "01\n03\n02\n");
    assert_contains(printed(), "start:  LXI H,count  c.asm:2");
    assert_contains(printed(), "JMP loop     c.asm:5");
    assert_contains(printed(), "at loop+1, c.asm:4");
    script(2, "machine rk86\nload c.asm\npeek cuont 1");
    assert_contains(reported(), "a.mz:3: \"cuont\" is not a hex number or one of the program's");
}

TEST(breakpoints_have_conditions) {
    write_text("c.asm", counter);
    script(0,
           "machine rk86\nload c.asm\nbreak loop if C==03\nexpect-break\nexpect-memory count 03\n"
           "registers\nunbreak\nbreak write count if [count]>10 && !Z\nbreakpoints\nexpect-break\n"
           "expect-memory count 11\nregisters");
    assert_contains(printed(), "breakpoint at 0103 (loop, c.asm:3)");
    assert_contains(printed(), "count  if [count]>10 && !Z");
    assert_contains(printed(), "0103 (loop, c.asm:3) wrote to 010D (count, c.asm:9)");
    script(2, "machine rk86\nbreak 0 if [0");
    assert_contains(reported(), "lacks a \"]\"");
}

TEST(routines_are_called) {
    write_text("m.s", "start: jmp start\nadd: sta $06\n txa\n clc\n adc $06\n rts\n");
    script(0, "machine pravetz-8a\nload m.s\ncall add A=12 X=30\nexpect-register A 42\n"
              "expect-register PC start\nexpect-register S FD\nexpect-cycles 16");
    assert_string_equal(printed(), "16 cycles\n");
    script(1, "machine pravetz-8a\nload m.s\ncall add\nexpect-cycles 15");
    assert_contains(reported(), "took 16 cycles, over the limit of 15");
    script(1, "machine pravetz-8a\nload m.s\ncall start within 100ms");
    assert_contains(reported(), "did not return within 0.1s");
    write_text("c.asm", counter);
    static const char *const machines[] = {"rk86", "lviv", "orion-pro"};
    for (size_t i = 0; i < COUNT_OF(machines); i++)
        script(0, formatted("machine %s\nload c.asm\ncall double A=21\nexpect-register A 42\n"
                            "call double\nexpect-register A 84\nstep back 2\nexpect-register A 42",
                            machines[i]));
    script(2, "machine rk86\nload c.asm\ncall double SP=0");
    assert_contains(reported(), "is not in RAM");
}

TEST(symbols_follow_the_timeline) {
    write_text("one.asm", "one: jmp one\n");
    write_text("two.asm", " nop\ntwo: jmp two\n");
    script(0, "machine rk86\nload one.asm\nwait 1s\nload two.asm\nwait 1s\nsave two.snap\n"
              "rewind 1500ms\nexpect-register PC one\nseek end\nexpect-register PC two\n"
              "restore two.snap\nexpect-register PC two");
    shell(0, "printf '\\0' > nop.bin");
    script(2, "machine rk86\nload one.asm\nload nop.bin at 0\npeek one 1");
    assert_contains(reported(), "no symbols are loaded");
}

TEST(symbols_do_not_change_the_hash) {
    write_text("a.sym", "name EQU 01234H\n");
    script(0, "machine rk86\nhash\nsymbols a.sym\nhash\npoke name 5A\nexpect-memory 1234 5A");
    assert_string_equal(line(0).text, line(1).text);
}

TEST(a_program_from_cc65_is_debugged_by_its_lines) {
    write_text("p.c", "#include <stdio.h>\n"
                      "unsigned char total;\n"
                      "int main(void) {\n"
                      "    total = 42;\n"
                      "    printf(\"\\nT=%d\\n\", total);\n"
                      "    return 0;\n"
                      "}\n");
    shell(0, "cl65 -g -t apple2 -Wl --dbgfile,p.dbg -Ln p.lbl -o p p.c");
    script(0,
           "machine pravetz-8a\nload p\nsymbols p.dbg\nbreak write total if [total]\nexpect-break\n"
           "registers\nunbreak\nexpect-address p.c:6\nexpect-line T=42\nexpect-memory total 2A");
    assert_contains(printed(), "p.c:4) wrote to");
    script(0, "machine pravetz-8a\nsymbols p.lbl\nload p\nexpect-address _main\nexpect-line T=42");
}

TEST(cc65_moves_code_into_the_language_card) {
    write_text("lc.c", "#include <stdio.h>\n"
                       "#pragma code-name(push, \"LC\")\n"
                       "int thrice(int x) { return 3 * x; }\n"
                       "#pragma code-name(pop)\n"
                       "int main(void) { return printf(\"\\n%d\\n\", thrice(14)); }\n");
    shell(0, "cl65 -t apple2 -o lc lc.c");
    script(0, "machine pravetz-8a\nload lc\nexpect-line 42\ntype \"PRINT 7*8\\n\"\nexpect-line 56");
}

TEST(basic_on_the_lviv_beeps) {
    write_text("beep.bas", "10 BEEP\n20 PRINT 6*7\n");
    script(0, "machine lviv\nload beep.bas\ntype RUN\\n\nexpect-line 42");
}

TEST(keys_and_sticks_are_held) {
    write_text("k.asm", "loop: call INKEY\n sta key\n cpi 'A'\n jnz loop\n sta seen\n jmp loop\n"
                        "key: db 0\nseen: db 0\n");
    script(0, "machine rk86\nload k.asm\nhold A 200ms\nexpect-memory key 41 41\n"
              "expect-memory key FF 41 within 1s");
    write_text("p.s", "loop: jmp loop\nfire: lda BUTN0\n and #$80\n rts\n");
    script(0, "machine pravetz-8a\nload p.s\nstick -128 0 1\ncall PREAD X=0\nexpect-register Y 0\n"
              "call fire\nexpect-register A 80\nstick 127 0\nwait 10ms\ncall PREAD X=0\n"
              "expect-register Y FF\ncall fire\nexpect-register A 0");
    script(2, "machine rk86\nstick 0 0");
    assert_contains(reported(), "has no stick");
}

TEST(expectations_on_text_fail) {
    script(1, "machine rk86\ntype D0,F\\n\nexpect-line 0000 within 1s");
    assert_contains(reported(), "the line \"0000\" did not appear within 1s");
    script(1, "machine rk86\nexpect-not \"-->\" within 5s");
    assert_contains(reported(), "\"-->\" appeared");
    script(1, "machine rk86\nexpect-match \"^\\d\" within 1s");
    assert_contains(reported(), "nothing matched");
    script(2, "machine rk86\nexpect-match (");
    assert_contains(reported(), "the pattern is faulty");
}

TEST(each_case_has_its_result) {
    write_text("c.asm", counter);
    write_text("cases.mz",
               "machine rk86\nload c.asm\ncase doubles points 2\ncall double A=2\n"
               "expect-register A 4\ncase \"is <wrong>\" hidden\nexpect-register A 5\n"
               "poke count 9\ncase last\nexpect-memory count 0\ndump face 3 face.bin\n");
    shell(1, "mashzal run --tap --junit r.xml cases.mz; status=$?; cat r.xml; exit $status");
    assert_contains(printed(), "TAP version 13\n1..3\nok 1 - cases.mz: doubles\n");
    assert_contains(printed(), "\nnot ok 2 - cases.mz: is <wrong>\n");
    assert_contains(printed(), "\nok 3 - cases.mz: last\n");
    assert_contains(printed(), "tests=\"3\" failures=\"1\"");
    assert_contains(printed(), "name=\"is &#60;wrong&#62;\" file=\"cases.mz\" line=\"7\"");
    write_text("plain.mz", "machine rk86\n");
    shell(0, "mashzal run --tap plain.mz cases.mz | tail -n 1; od -An -tx1 face.bin");
    assert_string_equal(printed(), "1..4\n 01 02 03\n");
}

TEST(the_past_is_searched_traced_and_counted) {
    write_text("t.asm",
               "start: mvi b,3\nloop: call bump\n dcr b\n jnz loop\nidle: jmp idle\nnever: nop\n"
               "bump: lxi h,count\n.in: inr m\n ret\ncount: db 0\n");
    script(0, "machine rk86\nload t.asm\nwait 25s\ncoverage t.info\nprofile\nbreak write count\n"
              "step reverse\nexpect-memory count 3\ntrace 3\nregisters\nstep "
              "reverse\nexpect-memory count 2\n"
              "unbreak\nbreak bump if B==3\nstep reverse\nexpect-memory count 0\nstep "
              "reverse\nregisters");
    assert_contains(line(1).text, "100.0%");
    assert_contains(line(1).text, "idle");
    assert_contains(printed(), " bump\n");
    assert_contains(printed(), "(bump.in, t.asm:8) wrote to");
    assert_contains(printed(), "0002  loop:     CALL bump    t.asm:2  A=00 BC=0100");
    assert_contains(printed(), "the timeline starts here");
    shell(0, "grep -v DA:5 t.info | tr '\\n' ' '");
    assert_string_equal(printed(),
                        "TN: SF:t.asm DA:1,1 DA:2,3 DA:3,3 DA:4,3 DA:6,0 DA:7,3 DA:8,3 DA:9,3 "
                        "LF:9 LH:8 end_of_record ");
    // A trace reaches back over a long halt, and takes a prefix with its instruction.
    write_text("h.z80", " di\n ld ix,1\n halt\n");
    script(0, "machine orion-pro\nload h.z80\nwait 5s\ntrace 2");
    assert_contains(line(0).text, "LD IX,0001");
    assert_contains(line(1).text, "HALT");
}

TEST(scripts_include_others) {
    shell(0, "mkdir -p common; printf 'machine rk86\\nload c.asm\\n' > common/start.mz");
    write_text("common/c.asm", counter);
    write_text("common/bad.mz", "wait 1ms\nexpect-memory face 9\n");
    script(1, "include common/start.mz\npeek face 1\ninclude common/bad.mz");
    assert_string_equal(line(0).text, "01");
    assert_contains(reported(), "common/bad.mz:2: memory at 010A");
    shell(2, "mashzal run --no-files a.mz");
    assert_contains(reported(), "a.mz:1: this script may not read");
    script(2, "include a.mz");
    assert_contains(reported(), "does one include itself?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_source_runs_on_every_machine),
        cmocka_unit_test(errors_are_listed_and_nothing_is_loaded),
        cmocka_unit_test(symbols_stand_for_addresses),
        cmocka_unit_test(breakpoints_have_conditions),
        cmocka_unit_test(routines_are_called),
        cmocka_unit_test(symbols_follow_the_timeline),
        cmocka_unit_test(symbols_do_not_change_the_hash),
        cmocka_unit_test(a_program_from_cc65_is_debugged_by_its_lines),
        cmocka_unit_test(cc65_moves_code_into_the_language_card),
        cmocka_unit_test(basic_on_the_lviv_beeps),
        cmocka_unit_test(keys_and_sticks_are_held),
        cmocka_unit_test(expectations_on_text_fail),
        cmocka_unit_test(each_case_has_its_result),
        cmocka_unit_test(the_past_is_searched_traced_and_counted),
        cmocka_unit_test(scripts_include_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
