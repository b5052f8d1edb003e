// The symbol files of other toolchains. Those of ld65 are tried on real ones in load_test.c.
#include "harness/process.h"
#include "machines/debug/symbol_file.h"
#include "tests/support/check.h"

/// Asserts the symbols as "NAME=VALUE", with '#' for a constant, and then the lines.
static void assert_read(bytes file, const char *wanted) {
    debug_info_builder builder = {0};
    error_info err;
    assert_ok(symbol_file_read(file, &builder, &err), err);
    blob *packed = debug_info_pack(&builder, &err);
    debug_info info = debug_info_open(packed);
    buffer text = {0};
    for (size_t i = 0; i < info.symbol_count; i++) {
        debug_symbol s = debug_info_symbol(&info, i);
        buffer_printf(&text, "%s%c%X ", s.name, s.kind == DEBUG_CONSTANT ? '#' : '=', s.value);
    }
    for (size_t i = 0; i < info.line_count; i++) {
        debug_line l = debug_info_line(&info, i);
        buffer_printf(&text, "%s:%u@%X+%u ", debug_info_file(&info, l.file).path, l.line, l.address,
                      l.size);
    }
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
    blob_release(packed);
}

#define READS(text, wanted) assert_read(bytes_of_text(text), wanted)

TEST(pasmo) {
    test_write_file(scratch_path("a.asm"),
                    bytes_of_text(" org 0F000h\ngo: nop\na_much_longer_label: nop\n"));
    process p = process_start("pasmo --bin a.asm a.bin a.sym");
    assert_int_equal(process_finish(&p, NULL), 0);
    buffer file = test_read_file(scratch_path("a.sym"));
    assert_read(buffer_bytes(&file), "go=F000 a_much_longer_label=F001 ");
    buffer_free(&file);
}

TEST(vice) {
    READS("\xEF\xBB\xBF"
          "al C:0803 .start\r\nal 000810 .loop\r\nbreak 0803\r\n",
          "start=803 loop=810 ");
}

TEST(z88dk) {
    READS("_main                           = $8123 ; addr, public, , a_c, code_compiler, a.c:3\n"
          "__C_LINE_3_a_c                  = $8123 ; addr, local, , a_c, code_compiler, a.c:3\n"
          "TAR__register_sp                = $FF58 ; const, local, , crt0, , crt0.asm:12\n",
          "_main=8123 TAR__register_sp#FF58 ");
}

TEST(sdcc) {
    READS("Area          Addr        Size        Decimal Bytes (Attributes)\n"
          "_CODE     00000200    0000001F =          31. bytes (REL,CON)\n"
          "      Value  Global      Global Defined In Module\n"
          "     00000001  l__DATA\n"
          "     0000020D  A$p$81                             p\n"
          "     0000020D  C$p.c$6$1_0$4                      p\n"
          "     0000020D  _main                              p\n"
          "     00000217  C$p.c$8$2_0$4                      p\n"
          "  D:   00008000  _total  |   00008001  _count\n",
          "_main=20D _total=8000 _count=8001 p.c:6@20D+10 p.c:8@217+1 ");
    READS("DEF s__CODE 0x200\nDEF _main 0x20D\nLOAD p.ihx\n", "_main=20D ");
    READS("M:p\nF:G$main$0_0$0({2}DF,SV:S),C,0,0,0,0,0\nL:Fp$twice$0$0:20A\nL:C$p.c$3$1_0$2:20A\n"
          "L:XFp$twice$0$0:20C\nL:G$main$0$0:20D\n",
          "twice=20A main=20D p.c:3@20A+1 ");
}

TEST(assemblers_in_general) {
    READS("one: equ 0x10\ntwo = 17\nthree EQU $12\ndraw::row EQU 013H\nnot = a number",
          "one=10 two=11 three=12 draw::row=13 ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pasmo),
        cmocka_unit_test(vice),
        cmocka_unit_test(z88dk),
        cmocka_unit_test(sdcc),
        cmocka_unit_test(assemblers_in_general),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
