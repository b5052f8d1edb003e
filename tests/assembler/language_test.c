// What sources mean, in each dialect. docs/reference/assembler.md describes the same.
#include "helpers.h"

#define INTEL(source, hex) assert_assembles(ASM_8080, source, hex)
#define ZILOG(source, hex) assert_assembles(ASM_Z80, source, hex)
#define MOS(source, hex) assert_assembles(ASM_6502, source, hex)

TEST(numbers) {
    INTEL(" db 0FFh,$FF,0xFF,255,255d,377q,377o,11111111b,%11111111,1111$1111B,0b11111111",
          "FF FF FF FF FF FF FF FF FF FF FF");
    ZILOG(" db #1F,&1F,&h1F,&o37,&x11111,0Bh,1Dh", "1F 1F 1F 1F 1F 0B 1D");
    MOS(" .byte $1f,%11111,1fh,0x1F,31", "1F 1F 1F 1F 1F");
    INTEL(" .radix 16\n db 10,1B,1D\n .radix 2\n db 101", "10 1B 1D 05");
}

TEST(strings) {
    INTEL(" db 'it''s;',\"\\r\\n\\x41\\101\\\"\",'\\'", "69 74 27 73 3B 0D 0A 41 41 22 5C");
    INTEL(" db 'A'+80h,''\n dw 'AB'\n dc 'OK'", "C1 42 41 4F CB");
    MOS(" .byte \"a\\n\",''',';'\n .asciiz \"x\"", "61 5C 6E 27 3B 78 00");
    MOS(" .feature string_escapes\n .charmap 'a',1\n .byte \"a\\n\"", "01 0A");
    ZILOG(" ex af,af' ; it's", "08");
}

TEST(expressions) {
    INTEL(" dw 1+2*3,(1+2)*3,-1+2,7 mod 4,1 shl 4 or 1,not 0,2 gt 1,(-2)/2",
          "07 00 09 00 01 00 03 00 11 00 FF FF FF FF FF 7F");
    INTEL(" mvi a,not 80h\n mvi a,-1\n db >1234h,<1234h", "3E 7F 3E FF 12 34");
    // HIGH takes one operand in M80, and all that follows in pasmo.
    INTEL(" db high 1200h+100h-100h+1", "13");
    ZILOG(" db high 1200h+1", "12");
    ZILOG(" db 0 && nothing,1 || 1/0,1 ? 5 : nothing,defined nothing", "00 FF 05 00");
    MOS(" .byte >$1234+1,1+3&2,2>1,!1,.max(2,3),.strat(\"ab\",1),^$123456", "13 03 01 00 03 62 12");
    INTEL("low equ 1\nnul equ 2\n db low,nul", "01 02");
}

TEST(labels) {
    INTEL("a1: nop\na2 nop\n a3: nop\n a4 nop\na5\na6:: a7: dw a1,a2,a3,a4,a5,a6,a7",
          "00 00 00 00 00 00 01 00 02 00 03 00 04 00 04 00 04 00");
    INTEL(" org 5\nLoop: Jmp LOOP\nнач$ало: JMP НАЧАЛО", "C3 05 00 C3 08 00");
    ZILOG("Loop: nop\nloop: dw Loop,loop\nOnly: dw ONLY", "00 00 00 01 00 05 00");
    INTEL("title db 1\npage equ 2\nerror: db page\nout: jmp error\n dw title",
          "01 02 C3 01 00 00 00");
    INTEL("start org 10h\n dw start", "10 00");
    ZILOG("p: ld a,(i)\ni: jp p\n jp p,p", "3A 03 00 C3 00 00 F2 00 00");
    INTEL(" dw a1\na1 equ a2+1\na2 equ a3+1\na3 equ $", "04 00");
    INTEL("n set 1\nn set n+1\nm1 = 3\nm1 = m1+1\n db n,m1", "02 04");
    ZILOG("n set 1\nx set n,a", "CB CF");
}

TEST(local_labels) {
    ZILOG("f: nop\n.l: jr .l\ng: nop\n.l: jr .l\n dw f.l", "00 18 FE 00 18 FE 01 00");
    ZILOG("f: jr .far\ng:\n.far: nop", "18 00 00");
    ZILOG(" proc\n local l\nl: jr l\nout1: endp\n proc\n local l\nl: jr out1\n endp",
          "18 FE 18 FE");
    MOS("f: bne @l\n@l: rts\ng: bne @l\n nop\n@l: rts", "D0 00 60 D0 01 EA 60");
    MOS(": bne :+\n bne :-\n: bne :++\n: nop\n: bne :---", "D0 02 D0 FC D0 01 EA D0 FB");
    MOS("v=1\n.proc p\nv=2\n .byte v,::v\n.endproc\n .byte v,p::v,.sizeof(p)", "02 01 01 02 02");
}

TEST(macros) {
    INTEL("m macro x,y\n mvi x,y\n endm\n m a,1\n M b,<2>", "3E 01 06 02");
    INTEL("m macro c1\n local l\nl: j&c1 l\n db '&c1'\n endm\n m z\n m c",
          "CA 00 00 7A DA 04 00 63");
    INTEL("m macro n\nl&n: db n\n endm\nv equ 6\n m %v+1\n dw l7", "07 00 00");
    INTEL("m macro n\n if n eq 0\n exitm\n endif\n db n\n m %n-1\n endm\n m 3", "03 02 01");
    INTEL("m macro x\n ifb <x>\n db 1\n else\n db x\n endif\n endm\n m\n m <2,3>", "01 02 03");
    INTEL("m macro\nn macro\n db 1\n endm\n endm\n m\n n", "01");
    ZILOG(" macro m,x,mask\n db x&mask\nl ## x:\n endm\n m 7,2\n dw l7", "02 01 00");
    ZILOG("m macro x\n rept 9\n if nul x\n exitm\n endif\n endm\n db x\n .shift\n db x\n endm\n m "
          "1,2",
          "01 02");
    MOS(".macro m x1,y1\n lda x1\n .byte .paramcount\n.endmacro\n m {($10),y}\n m #1,2",
        "B1 10 01 A9 01 02");
    MOS(".define TWO 1+1\n .byte TWO*2", "03");
}

TEST(repeats) {
    INTEL(" rept 2\n rept 2\n nop\n endm\n db 1\n endm\n rept 0\n db 2\n endm",
          "00 00 01 00 00 01");
    INTEL(" irp r,<b,d>\n push r\n endm\n irpc x,12\n db x\n endm", "C5 D5 01 02");
    ZILOG(" irp r,bc,de\n push r\n endm\n rept 3,n,10,-2\n db n\n endm", "C5 D5 0A 08 06");
    MOS(".repeat 3,i\n .byte i*i\n.endrepeat", "00 01 04");
}

TEST(conditions) {
    INTEL(" if 0\n junk '\n if 1\n db 1\n else\n db 2\n endif\n elseif 1\n db 3\n else\n db 4\n "
          "endif",
          "03");
    INTEL(" ifdef x\n db 1\n endif\nx equ 1\n ifdef x\n db 2\n endif\n ifidn <a>,<A>\n db 3\n endc",
          "02 03");
    MOS(".if later\n nop\n.endif\nlater = 1", "EA");
}

TEST(old_layouts) {
    INTEL("* a comment\n10 push b ! pop d ; x!y\n20 l1: db '!'!dw l1\r\n .comment /\n x\n /\n "
          "end\n junk",
          "C5 D1 21 02 00");
    INTEL(" nop\r nop\r\n\x1A junk", "00 00");
    MOS("* a comment\n*=$10\n jmp *", "4C 10 00");
}

TEST(addresses) {
    INTEL(" org 3\n db 3\n org 1\n db 1", "01 00 03");
    INTEL(" db 1\n ds 1\n ds 1,7\n align 4\n db 2\n ds 9", "01 00 07 00 02");
    ZILOG(" db 1\n ds 2", "01 00 00");
    INTEL(" .phase 100h\nl: jmp l\n .dephase\n dw $", "C3 00 01 03 00");
    INTEL(" dseg\nv: db 1\n cseg\n lda v", "3A 03 00 01");
    MOS(".org $800\n.bss\nb: .res 9\n.data\nd: .byte 1\n.zeropage\nz: .res 1\n.segment \"CODE\"\n"
        " lda z\n .word b,d",
        "A5 80 07 08 06 08 01");
    MOS(".enum\nA1\nB1 = 5\nC1\n.endenum\n.struct S\nx1 .byte\ny1 .word 2\n.endstruct\n"
        " .byte A1,C1,S::y1,.sizeof(S)",
        "00 06 01 05");
}

TEST(operands) {
    ZILOG(" ld a,(ix)\n ld (iy-1),2\n ld a,[hl]\n add b\n sub a,b\n ld a,(1+2)*3\n ld b,(1+2)",
          "DD 7E 00 FD 36 FF 02 7E 80 90 3E 09 06 03");
    MOS("z=1\n lda z\n lda a:z\n lda f\n lda <f\n stx f,y\n lda z,y\n asl\n lda (1+2)*3\nf=2",
        "A5 01 AD 01 00 AD 02 00 A5 02 96 02 B9 01 00 0A A5 09");
    ZILOG(" .8080\n jp 1\n .z80\n jp 1", "F2 01 00 C3 01 00");
    INTEL(" .z80\n ld a,(hl)", "7E");
}

TEST(intel_mnemonics_are_detected_on_request) {
    asm_request request = {&(asm_target){.cpu = ASM_Z80}, "a.asm",
                           bytes_of_text("l: mvi a,1\n jp l"), .detect_mnemonics = true};
    assembly *result = assemble(&request);
    assert_string_equal(diagnostics_of(result), "");
    assert_string_equal(hex_of(result), "3E 01 F2 00 00");
    assembly_free(result);
    request.source = bytes_of_text(" mvi a,1\n ld a,1");
    result = assemble(&request);
    assert_contains(diagnostics_of(result), "a.asm:1:2: `mvi a,1` is written as for the 8080");
    assembly_free(result);
}

TEST(includes) {
    included_files = (const char *[]){"lib/a.inc", " db 1\n include ..\\b.inc\n include c.inc",
                                      "b.inc",     " db 2",
                                      "c.inc",     " db 3",
                                      "raw",       "wxyz",
                                      NULL};
    INTEL(" include \"./lib/a.inc\"\n incbin raw,1,2\n include b.inc", "01 02 03 78 79 02");
    assert_error(ASM_8080, " include none.inc", "a.asm:1:10: there is no none.inc");
    included_files = NULL;
}

TEST(encodings) {
    static const asm_codes codes[] = {{0x20, ASM_ASCII_20_5F ASM_KOI7_60_7E}};
    asm_target target = {ASM_8080, .codes = codes, .code_count = 1};
    const char *hello = "70 72 69 77 65 74";
    assert_assembles_for(&target, "\xEF\xBB\xBF db\u00A0'Привет'", hello);
    assert_assembles_for(&target, " db '\xCF\xF0\xE8\xE2\xE5\xF2'", hello);
    assert_assembles_for(&target, " db '\xF0\xD2\xC9\xD7\xC5\xD4'", hello);
    assert_assembles_for(&target, " db '\x8F\xE0\xA8\xA2\xA5\xE2'", hello);
    assert_assembles_for(&target, " db ‘hi’,\"ё\\n\" ; x", "48 49 65 0A");
    // Too little to tell the encoding by does no harm in a comment.
    INTEL(" nop ; \xE0", "00");
    assert_error(ASM_8080, " db '\xE0'", "save it as UTF-8");

    static const uint_least16_t wide[] = u"\uFEFF db 'К'\r\n";
    assembly *result = assemble_for(&target, (bytes){(const uint8_t *)wide, sizeof wide - 2});
    assert_string_equal(hex_of(result), "6B");
    assembly_free(result);
}

TEST(names_of_the_machine_give_way) {
    static const asm_name names[] = {{"PUTC", 0xF809, false}, {"GETC", 0xF803, false}};
    asm_target target = {ASM_8080, 0x100, .names = names, .name_count = 2};
    assert_assembles_for(&target, " call putc\n call getc\ngetc: ret", "CD 09 F8 CD 06 01 C9");
}

TEST(entry_symbols_and_lines) {
    assembly *result = assemble_text(ASM_Z80, " org 100h\nn equ 5\ntext: db 'ab'\n"
                                              "two macro\n nop\n nop\n endm\n"
                                              "go: two\n.l: djnz .l\n rept 2\n ldir\n db 0\n endm");
    assert_string_equal(diagnostics_of(result), "");
    assert_int_equal(result->entry, 0x102);
    buffer text = {0};
    for (const asm_symbol *s = result->symbols; s < result->symbols + result->symbol_count; s++)
        buffer_printf(&text, "%s%c%X@%u ", s->name, s->is_label ? ':' : '=', (unsigned)s->value,
                      s->position.line);
    for (const asm_line *l = result->lines; l < result->lines + result->line_count; l++)
        buffer_printf(&text, "\n%u %X+%u %u-%u", l->line, l->address, l->size, l->least_cycles,
                      l->most_cycles);
    assert_string_equal(buffer_text(&text), "n=5@2 text:100@3 go:102@8 go.l:104@9 \n"
                                            "3 100+2 0-0\n8 102+2 8-8\n9 104+2 8-13\n"
                                            "11 106+2 16-21\n12 108+1 0-0\n"
                                            "11 109+2 16-21\n12 10B+1 0-0");
    buffer_free(&text);
    assembly_free(result);

    result = assemble_text(ASM_8080, " nop\ngo: nop\n end go");
    assert_int_equal(result->entry, 1);
    assembly_free(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers),
        cmocka_unit_test(strings),
        cmocka_unit_test(expressions),
        cmocka_unit_test(labels),
        cmocka_unit_test(local_labels),
        cmocka_unit_test(macros),
        cmocka_unit_test(repeats),
        cmocka_unit_test(conditions),
        cmocka_unit_test(old_layouts),
        cmocka_unit_test(addresses),
        cmocka_unit_test(operands),
        cmocka_unit_test(intel_mnemonics_are_detected_on_request),
        cmocka_unit_test(includes),
        cmocka_unit_test(encodings),
        cmocka_unit_test(names_of_the_machine_give_way),
        cmocka_unit_test(entry_symbols_and_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
