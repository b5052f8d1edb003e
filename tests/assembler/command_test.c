// `mashzal asm`.
#include "../cli/shell.h"

TEST(it_writes_raw_bytes_and_symbols) {
    write_text("a.asm", " org 100h\nstart: include MORE.INC\n org 104h\n jmp start\n");
    write_text("more.inc", " mvi a,1\n");
    shell(
        0,
        "mashzal asm --cpu 8080 a.asm -o a.bin --symbols a.sym && od -An -tx1 a.bin && cat a.sym");
    assert_string_equal(printed(), " 3e 01 00 00 c3 00 01\nstart EQU 00100H\n");
    assert_string_equal(reported(), "");
    shell(0, "echo ' lda #1' | mashzal asm - --cpu 6502 -o - | od -An -tx1");
    assert_string_equal(printed(), " a9 01\n");
}

TEST(errors_name_their_places_and_leave_the_output) {
    write_text("bad.z80", "\tld a,300\n\tjp nowhere\n");
    write_text("bad.bin", "old");
    shell(2, "mashzal asm --cpu Z80 bad.z80 -o bad.bin");
    assert_contains(reported(), "bad.z80:1:7: `300` is 300, which does not fit a byte");
    assert_contains(reported(), "\nbad.z80:2:5: `nowhere` is not defined");
    shell(0, "cat bad.bin");
    assert_string_equal(printed(), "old");
}

TEST(bad_usage) {
    write_text("a.asm", " nop\n");
    shell(2, "mashzal asm a.asm -o a.bin");
    assert_contains(reported(), "give --cpu");
    shell(2, "mashzal asm --cpu 8080 a.asm");
    assert_contains(reported(), "give -o");
    shell(2, "mashzal asm --cpu 8080 none.asm -o a.bin");
    assert_contains(reported(), "none.asm");
    shell(2, "mashzal asm --cpu 8080 a.asm -o ./a.asm");
    assert_contains(reported(), "is part of the source");
}

TEST(a_machine_gives_its_cpu_codes_and_names) {
    write_text("a.asm", " call PUTS\n db 'Да, ok'\n");
    shell(0, "mashzal asm --machine rk86 a.asm -o - | od -An -tx1");
    assert_string_equal(printed(), " cd 18 f8 64 61 2c 20 4f 4b\n");
    write_text("a.s", " jsr COUT\n jmp *\n .byte \"ДA\",'A'\n");
    shell(0, "mashzal asm --machine pravetz-8a a.s -o - | od -An -tx1");
    assert_string_equal(printed(), " 20 ed fd 4c 06 08 e4 c1 41\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_writes_raw_bytes_and_symbols),
        cmocka_unit_test(errors_name_their_places_and_leave_the_output),
        cmocka_unit_test(bad_usage),
        cmocka_unit_test(a_machine_gives_its_cpu_codes_and_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
