// Faults in sources: each is reported once, at its place, with its cause and its cure.
#include "helpers.h"

#define INTEL(source, words) assert_error(ASM_8080, source, words)
#define ZILOG(source, words) assert_error(ASM_Z80, source, words)
#define MOS(source, words) assert_error(ASM_6502, source, words)

TEST(operands) {
    INTEL("  MOV A,5", "a.asm:1:3: `MOV A,5`: use `MVI` for a number");
    INTEL(" mvi a,b", "use `MOV` for the register b");
    INTEL(" cmp 'x'", "use `CPI` for a number");
    INTEL(" adi c", "use `ADD` for the register c");
    INTEL(" inx a", "use `INR` for the register a");
    INTEL(" lxi hl,1", "1:6: `lxi hl,1` cannot have `hl`; with n for a number, write one of: B, D");
    INTEL(" mov a,hl", "cannot have `hl`");
    INTEL(" push a", "one of: B, D, H, PSW");
    INTEL(" mvi a", "1:7: `mvi a` lacks an operand");
    INTEL(" ret 5", "has too many operands; remove `5`");
    INTEL(" mvi a 5", "1:8: `5` is left over; put a comma");
    INTEL(" nop\n jmp 0 go back", "2:8: `go back` is left over");
    INTEL(" rst 8", "write one of: 0, 1, 2, 3, 4, 5, 6, 7");
    ZILOG(" rst 1", "write one of: 0, 8, 10h, 18h");
    ZILOG("v: ld b,(v+1)", "1:9: `ld b,(v+1)` cannot have `(v+1)`");
    ZILOG(" ld a,(ix+128)", "must be from -128 to 127");
    MOS(" stx $10,x",
        "there is no `stx $10,x`; with n for a number, write one of: `STX n`, `STX n,Y`");
    MOS(" lda ($100),y", "needs the zero page");
}

TEST(mnemonics) {
    INTEL(" ld a,5", "for the 8080, write `MVI A,5`");
    INTEL(" ld hl,(count)", "write `LHLD count`");
    INTEL(" djnz $", "exists only on the Z80");
    INTEL(" .z80\n ldir", "exists only on the Z80");
    ZILOG(" mov a,m", "write `LD A,(HL)`, or put `.8080`");
    INTEL(" mvj a,1", "1:2: `mvj` is no instruction; did you mean `MVI`?");
    INTEL("mvj a,1", "1:1: `mvj` is no");
    INTEL("loop mvj a,1", "1:6: `mvj` is no");
    INTEL(" МОV a,b", "Cyrillic letters in place of Latin ones; type `MOV`");
    INTEL(" rett", "`rett` is no instruction; write `RET`");
    INTEL(" // note", "`;` before a comment");
    MOS(" .setcpu \"65C02\"", "is for another CPU");
    MOS(" .macpack generic", "is not supported");
}

TEST(names_and_values) {
    INTEL("loop: jmp lopo", "1:11: `lopo` is not defined; did you mean `loop`?");
    INTEL(" mvi a,FFh", "starts with a digit: `0FFh`");
    INTEL(" mvi a,1F", "in hex, write `1Fh`");
    INTEL(" db 102b", "no number in base 2");
    INTEL(" dw 65536", "too large");
    INTEL(" mvi a,300", "`300` is 300, which does not fit a byte");
    INTEL("x: nop\nX: nop", "2:1: `X` is already defined, on line 1");
    INTEL("x equ y\ny equ x\n dw x", "defined in terms of itself");
    INTEL("x equ nothing\n dw x,x\n jmp x", "1:7: `nothing` is not defined");
    INTEL(" mvi a,b+1", "1:8: `b` is a register");
    INTEL(" db 1/0", "divides by zero");
    INTEL(" db (1", "`)` is missing");
    INTEL(" db 'абв", "the string does not end");
    INTEL(" db 'a☃'", "1:7: the machine has no character \"☃\"");
    INTEL(" lxi h,'text'", "more than two characters");
    MOS("f:\n@l: nop\ng: bne @l", "only in another part");
    MOS(" bne far\n .res 128\nfar:", "128 bytes away");
    ZILOG("l: ds 127\n jr l", "-129 bytes away");
    INTEL(" if x eq 0\n nop\n endif\nx:", "changes with every pass");
}

TEST(blocks) {
    INTEL(" nop\n if 1", "2:2: this condition has no end");
    INTEL(" endif", "has no IF before it");
    INTEL("m macro\n nop", "1:3: this `macro` has no end; close it with `ENDM`");
    INTEL(" endm", "closes nothing");
    MOS(".proc p", "close it, as with `.endproc`");
    INTEL("m macro\nl: nop\n endm\n m\n m", "declare it with LOCAL");
    INTEL("m macro x\n mvi a,x\n endm\n  m 999", "a.asm:4:3: `999` is 999");
    INTEL("m macro x\n mvi a,x\n endm\n  m 999", "(a.asm:2)");
    INTEL(" rept 100\n db 256\n endm", "2:5:");
    INTEL(" error 'too long'", "the source reports an error: too long");
    MOS(" .assert * = 1, error, \"a gap\"", "an assertion fails: a gap");
}

TEST(all_errors_come_at_once_and_in_order) {
    assembly *result = assemble_text(ASM_8080, " jmp nowhere\n mov a,1\n rett\n db 'Я'\n db 999");
    assert_int_equal(result->error_count, 4);
    assert_int_equal(result->diagnostic_count, 5);
    for (unsigned i = 0; i < result->diagnostic_count; i++) {
        assert_int_equal(result->diagnostics[i].position.line, i + 1);
        assert_int_equal(result->diagnostics[i].is_warning, i == 3);
    }
    assembly_free(result);
}

TEST(overwriting_warns) {
    assembly *result = assemble_text(ASM_8080, " dw 1,2\n org 1\n db 7\n db 8");
    assert_string_equal(diagnostics_of(result),
                        "a.asm:3:2: warning: this overwrites what an "
                        "earlier line put at 0001; check the ORG before it\n");
    assert_string_equal(hex_of(result), "01 07 08 00");
    assembly_free(result);
}

/// `part` many times, between the other two.
static void assert_repeated(const char *before, const char *part, size_t count, const char *after,
                            const char *words) {
    buffer source = {0};
    buffer_printf(&source, "%s", before);
    while (count--)
        buffer_add(&source, part, strlen(part));
    buffer_printf(&source, "%s", after);
    INTEL(buffer_text(&source), words);
    buffer_free(&source);
}

TEST(runaways_are_refused) {
    INTEL("m macro\n m\n endm\n m", "nested more than 200 deep");
    INTEL("m macro n\n if n\n m %n-1\n m %n-1\n endif\n endm\n m 60", "too much text");
    INTEL(" rept 65535\n rept 65535\n endm\n endm", "too much text");
    INTEL("m macro x\n m x&x\n endm\n m ab", "longer than 16384 bytes");
    INTEL(" rept 65535\n org 0\n ds 65535\n endm", "too much text");
    INTEL(" org 0FFFFh\n nop\n nop\n nop", "3:2: the program goes past FFFF");
    INTEL(" rept 40000\n dw 0\n endm", "goes past FFFF");
    included_files = (const char *[]){"a.asm", " include a.asm", NULL};
    INTEL(" include a.asm", "nested more than 200 deep");
    included_files = NULL;
    assert_repeated(" db ", "(", 5000, "1", "nested more than 200 deep");
    assert_repeated(" db ", "-", 5000, "1", "nested more than 200 deep");
    assert_repeated("", " if 1\n", 1000, "", "nested more than 200 deep");
    assert_repeated("", " proc\n", 1000, "", "nested more than 200 deep");
    assert_repeated("", "x", 300, ": nop", "each of up to 255 bytes");
    assert_repeated("", "; a comment, and many more like it\n", 500000, "", "larger than 16 MB");
}

TEST(the_list_of_errors_ends) {
    buffer source = {0};
    for (int i = 0; i < 3 * ASM_MOST_DIAGNOSTICS; i++)
        buffer_printf(&source, " jmp nowhere%d\n", i);
    assembly *result = assemble_text(ASM_8080, buffer_text(&source));
    assert_int_equal(result->diagnostic_count, ASM_MOST_DIAGNOSTICS);
    assert_contains(diagnostics_of(result), "too many errors to list");
    assembly_free(result);
    buffer_free(&source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands),
        cmocka_unit_test(mnemonics),
        cmocka_unit_test(names_and_values),
        cmocka_unit_test(blocks),
        cmocka_unit_test(all_errors_come_at_once_and_in_order),
        cmocka_unit_test(overwriting_warns),
        cmocka_unit_test(runaways_are_refused),
        cmocka_unit_test(the_list_of_errors_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
