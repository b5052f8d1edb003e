// The built-in firmware: the monitor, the entries, the driver and the cards' ROMs.
#include <stdio.h>

#include "machines/pravetz8a/firmware.h"
#include "tests/pravetz8a/firmware_calls.h"

enum {
    SECTOR = 256,
    TRACK = 16 * SECTOR,
    FLOPPY = 35 * TRACK,
    BLOCK = 512
};

static void assert_memory(const machine *m, const char *space, uint32_t address, bytes wanted) {
    buffer found = {0};
    error_info err;
    assert_ok(machine_peek(m, space, address, wanted.size, &found, &err), err);
    assert_memory_equal(found.data, wanted.data, wanted.size);
    buffer_free(&found);
}

static void answers(machine *m, const char *typed, const char *shown) {
    rig_type(m, typed);
    rig_expect(m, shown, 2000);
}

static machine *at_monitor(void) {
    machine *m = at_prompt("");
    answers(m, "CALL -151\n", "\n*");
    return m;
}

static bool is_on(const machine *m, uint32_t switches) {
    return ((const pravetz *)m)->switches & switches;
}

TEST(starts_into_basic_with_no_disk_or_a_blank_one) {
    for (int blank = 0; blank < 2; blank++) {
        machine *m = rig_new("pravetz-8a", "");
        error_info err;
        if (blank)
            assert_ok(machine_insert_blank(m, "drive1", "woz", &err), err);
        rig_expect(m, "\n]", 2000);
        assert_contains(rig_text(m), "ПРАВЕЦ 8А");
        rig_wait(m, 1500);
        assert_int_equal(machine_lamps(m) & 1, 0);
        machine_free(m);
    }
}

TEST(carries_the_bytes_that_programs_check) {
    machine *m = at_monitor();
    static const uint16_t bytes_at[][2] = {
        {0xFBB3, 0x06}, {0xFBC0, 0xEA}, {0xFB1E, 0xAD}, {0xFE1F, 0x60}, {0xFF58, 0x60},
        {0xE000, 0x4C}, {0xC305, 0x38}, {0xC307, 0x18}, {0xC30B, 0x01}, {0xC30C, 0x88},
        {0xC105, 0x48}, {0xC107, 0x48}, {0xFFFE, 0x40}, {0xFFFF, 0xFA},
    };
    for (size_t i = 0; i < COUNT_OF(bytes_at); i++)
        assert_int_equal(rig_peek(m, bytes_at[i][0]), bytes_at[i][1]);
    assert_memory(m, "", 0xFB0A, BYTES(0xF0, 0xF2, 0xE1, 0xF7, 0xE5, 0xE3));

    uint8_t title_sum = 0; // As ProDOS 1.x makes it.
    for (unsigned i = 0; i < 8; i++) {
        unsigned sum = title_sum + (rig_peek(m, 0xFB09 + i) & 0xDF);
        title_sum = sum << 1 | sum >> 8;
    }
    assert_int_equal(title_sum, 0x75);
    machine_free(m);
}

TEST(monitor_commands) {
    static const char *const session[][2] = {
        {"300:1 2 3 1 2 6 7 8\n:9 A\n302.309\n", "0302- 03 01 02 06 07 08\n0308- 09 0A\n*"},
        {"304\n\n", "0304- 02\n*\n\n0305- 06 07 08\n*"},
        {"310<300.303M 310.313\n", "0310- 01 02 03 01\n*"},
        {"312:FF N 310<300.303V\n", "V\n\n0302-03 (FF)\n*"},
        {"300.309S 1 2\n", "2\n\n0300-\n0303-\n*"},
        {"302<300.309S\n", "S\n\n0301-\n*"},
        {"F0+22\n3-4\n", "=12\n*3-4\n=FF\n*"},
        {"#1000= 0=\nFFFF=\n", "FFFF=#65535\n*"},
        {"#768\n", "0300- 01\n*"},
        {"C105\n", "C105- 48\n*"}, // The card's ROM, though the monitor runs in the one behind it.
        {"?\n", "SEARCH"},
        {"Z 300\n", "Z 300\n\nTYPE ? FOR HELP\n*"},
        {"380:A9 C1 20 ED FD 60 N 380G\n", "380G\nA\n*"},
        {"3F8:4C 80 3\n", "*"},
    };
    machine *m = at_monitor();
    for (size_t i = 0; i < COUNT_OF(session); i++)
        answers(m, session[i][0], session[i][1]);
    rig_press(m, "Ctrl+Y");
    answers(m, "\n", "*\nA\n*");

    rig_press(m, "Ctrl+E");
    answers(m, "\n:11 22 33 0\n390:E8 0 N 390G\n", "0393-    A=11 X=23 Y=33 P=30");
    machine_free(m);
}

TEST(lines_can_be_edited) {
    machine *m = at_monitor();
    answers(m, "12\b\b34=\n", "0034=#52");
    rig_type(m, "99");
    rig_press(m, "Ctrl+X");
    answers(m, "\033@5=\n", "5=\n0005=#5");
    assert_null(strstr(rig_text(m), "ПРАВЕЦ"));

    rig_type(m, "\033IIJ "); // Up to the old line; the blank ends the moves.
    rig_press(m, "Right");
    rig_press(m, "Right");
    answers(m, "\n", "5=\n0005=#5\n*");
    assert_memory(m, "", 0x200, BYTES('5' | 0x80, '=' | 0x80, '\r' | 0x80));
    machine_free(m);
}

TEST(a_line_that_is_too_long_is_cancelled) {
    machine *m = at_monitor();
    char line[257] = {0};
    memset(line, '1', 256);
    answers(m, line, "1\\\n*");
    machine_free(m);
}

TEST(ctrl_s_holds_a_listing) {
    machine *m = at_monitor();
    rig_type(m, "0.BFFF\n");
    rig_press(m, "Ctrl+S");
    rig_wait(m, 100);
    uint8_t held_at = rig_peek(m, FIRST + 1);
    rig_wait(m, 1000);
    assert_int_equal(rig_peek(m, FIRST + 1), held_at);
    rig_press(m, "Space");
    rig_wait(m, 1000);
    assert_true(rig_peek(m, FIRST + 1) > held_at);
    machine_free(m);
}

TEST(escape_keys_steer_the_driver) {
    machine *m = at_monitor();
    answers(m, "\03383", "*3"); // Without the driver, Esc 8 means nothing.
    assert_false(is_on(m, SWITCH_80_COLUMNS));
    rig_press(m, "Ctrl+K");
    answers(m, "\n1=\n", "0001=#1");
    assert_true(is_on(m, SWITCH_80_COLUMNS));
    answers(m, "\03342=\n", "0001=#1\n*2=\n0002=#2");
    assert_false(is_on(m, SWITCH_80_COLUMNS));
    answers(m, "\03383=\n\033", "0002=#2\n*3=\n0003=#3");
    assert_true(is_on(m, SWITCH_80_COLUMNS));
    rig_press(m, "Ctrl+Q");
    answers(m, "4=\n", "0004=#4");
    assert_memory(m, "", OUTPUT_HOOK, BYTES(0xF0, 0xFD, 0x1B, 0xFD));
    machine_free(m);
}

TEST(assembles_and_lists_every_form_of_operand) {
    static const char *const lines[][2] = {
        {"300:LDA #1", "0300-   A9 01       LDA   #$01"},
        {" ASL A", "0302-   0A          ASL\n"},
        {"ASL $A", "0303-   06 0A       ASL   $0A"},
        {"STA 12,Y", "0305-   99 12 00    STA   $0012,Y"},
        {"STX $12,Y", "0308-   96 12       STX   $12,Y"},
        {"INC 1234,X", "030A-   FE 34 12    INC   $1234,X"},
        {"LDA (12),Y", "030D-   B1 12       LDA   ($12),Y"},
        {"LDA (12,X)", "030F-   A1 12       LDA   ($12,X)"},
        {"JMP (36)", "0311-   6C 36 00    JMP   ($0036)"},
        {"BNE 395", "0314-   D0 7F       BNE   $0395"},
        {"BEQ 298", "0316-   F0 80       BEQ   $0298"},
        {"BCC 319", "0318-   90 FF       BCC   $0319"},
    };
    static const char *const wrong[] = {"BNE 39C",    "BNE 29B", "LDA #100", "LDA (12),X",
                                        "LDA (12,Y)", "RTS 4",   "LDA",      "FOO"};
    machine *m = at_monitor();
    rig_type(m, "!\n");
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        rig_type(m, lines[i][0]);
        answers(m, "\n", lines[i][1]);
    }
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        char shown[64];
        snprintf(shown, sizeof shown, "!%s\nCANNOT ASSEMBLE", wrong[i]);
        rig_type(m, wrong[i]);
        answers(m, "\n", shown);
    }
    answers(m, "NOP\n\n", "031A-   EA          NOP\n!\n\n*");
    answers(m, "\033@300L\n", lines[COUNT_OF(lines) - 1][1]);
    machine_free(m);
}

TEST(reset_chords) {
    machine *m = at_monitor();
    rig_type(m, "\033@300:A9 D7 20 ED FD 4C 5 3 N 3F2:0 3 N FB6FG\n");
    rig_press(m, "Ctrl+Reset");
    rig_expect(m, "W", 500);
    rig_press(m, "Ctrl+F2+Reset");
    answers(m, "7=\n", "0007=#7");
    assert_null(strstr(rig_text(m), "ПРАВЕЦ"));
    rig_press(m, "Ctrl+F1+Reset");
    rig_expect(m, "\n]", 2000);
    assert_memory(m, "", 0x3F2, BYTES(0x03, 0xE0, 0x45));
    machine_free(m);
}

TEST(the_monitor_leads_back_to_basic) {
    machine *m = at_prompt("");
    answers(m, "10 PRINT 6*7\nCALL -151\nE003G\nRUN\n", "]RUN\n42\n\n]");
    answers(m, "CALL -151\nE000G\nRUN\n", "]RUN\n\n]");
    machine_free(m);
}

TEST(wait_and_pread_keep_their_time) {
    machine *m = at_monitor();
    for (unsigned a = 1; a < 256; a += 127) {
        start_call(m, WAIT, (mos6502){.a = a, .x = 1, .y = 2});
        uint64_t start = m->now;
        mos6502 after = finish_call(m, 1);
        assert_int_equal(m->now - start, (5 * a * a + 27 * a + 26) / 2);
        assert_true(after.a == 0 && after.x == 1 && after.y == 2);
    }
    assert_in_range(CALL(m, PREAD, .x = 0).y, 126, 129);
    machine_free(m);
}

TEST(text_stays_in_its_window) {
    machine *m = at_monitor();
    CALL(m, HOME, 0);
    print(m, "TOP\r......\r......\r......");
    rig_poke(m, WINDOW_LEFT, BYTES(2, 3, 1, 3));
    CALL(m, HOME, 0);
    print(m, "ABCDEFGX\bH");
    assert_string_equal(rig_text(m), "TOP\n..DEF.\n..GH .\n......\n");

    rig_poke(m, TEXT_MASK, BYTES(0x3F));
    mos6502 after = CALL(m, COUT, .a = 'Z' | 0x80, .x = 5, .y = 6);
    assert_true(after.x == 5 && after.y == 6);
    assert_int_equal(rig_peek(m, 0x484), 'Z' & 0x3F); // The last place, so the window scrolled.
    assert_false(is_on(m, SWITCH_INTERNAL_ROM));
    machine_free(m);
}

TEST(output_works_wherever_the_stack_wraps) {
    for (int wide = 0; wide < 2; wide++) {
        machine *m = at_monitor();
        CALL(m, wide ? DRIVER_START : HOME, .a = '\f');
        for (unsigned s = 0; s < 16; s++) {
            print(m, "A");
            start_call(m, COUT, (mos6502){.a = '\r' | 0x80});
            cpu_of(m)->s = s;
            finish_call(m, 200);
            assert_int_equal(rig_peek(m, ROW), s + 1);
        }
        machine_free(m);
    }
}

TEST(low_resolution_graphics) {
    machine *m = at_monitor();
    CALL(m, SETGR, 0);
    assert_true(is_on(m, SWITCH_MIXED) && !is_on(m, SWITCH_TEXT));
    CALL(m, SETCOL, .a = 0x39);
    rig_poke(m, 0x2C, BYTES(3, 4));
    CALL(m, HLINE, .a = 0, .y = 1);
    CALL(m, VLINE, .a = 1, .y = 2);
    CALL(m, PLOT, .a = 39, .y = 39);
    assert_memory(m, "", 0x400, BYTES(0x00, 0x09, 0x99, 0x09, 0x00));
    assert_int_equal(rig_peek(m, 0x502), 0x09);
    assert_int_equal(CALL(m, SCRN, .a = 39, .y = 39).a, 9);
    assert_int_equal(CALL(m, SCRN, .a = 38, .y = 39).a, 0);
    machine_free(m);
}

TEST(keys_have_eight_bits_in_mode_1) {
    machine *m = at_monitor();
    answers(m, "zЖ", "*ZЖ");
    answers(m, "\b\b1K\nzZжЖ", "*zZжЖ");
    assert_memory(m, "", 0x200, BYTES(0x5A, 0xDA, 0x76, 0xF6));
    answers(m, "\b\b\b\bff=\n", "00FF=#255");
    rig_type(m, "3");
    rig_press(m, "Ctrl+P");
    answers(m, "\nПравец 8a", "*Правец 8a");
    assert_true(is_on(m, SWITCH_80_COLUMNS));
    rig_press(m, "Ctrl+Reset");
    assert_false(is_on(m, SWITCH_8_BIT_KEYS | SWITCH_80_COLUMNS | SWITCH_ALTERNATE_SET));
    machine_free(m);
}

TEST(the_driver_shows_80_columns) {
    machine *m = at_monitor();
    CALL(m, DRIVER_START, .a = 'A' | 0x80);
    print(m, "BC\r");
    rig_poke(m, DRIVER_COLUMN, BYTES(78));
    print(m, "DEF");
    rig_poke(m, COLUMN, BYTES(3));
    print(m, "G\x16");
    char wanted[128];
    snprintf(wanted, sizeof wanted, "\nABC\n%80s\nF  G\n", "DE");
    assert_string_equal(rig_text(m), wanted);
    assert_memory(m, "aux", 0x480, BYTES('A' | 0x80, 'C' | 0x80));

    CALL(m, SCROLL, 0);
    print(m, "\x11");
    assert_false(is_on(m, SWITCH_80_COLUMNS));
    assert_string_equal(rig_text(m), "ABC\n\nF  G\n");
    print(m, "\x12\x15");
    assert_false(is_on(m, SWITCH_80_COLUMNS));
    assert_memory(m, "", OUTPUT_HOOK, BYTES(0xF0, 0xFD, 0x1B, 0xFD));
    machine_free(m);
}

TEST(pascal_entries_need_no_rom_above_them) {
    machine *m = at_monitor();
    CALL(m, HOME, 0);
    rig_poke(m, 0x300, BYTES(0xAD, 0x80, 0xC0, 0x60)); // LDA $C080 brings RAM into view.
    CALL(m, 0x300, 0);
    assert_int_equal(call_pascal(m, PASCAL_INIT, 0).x, 0);
    for (const char *c = "\x1e\x23\x21GO\rN\a\n"; *c; c++) {
        rig_poke(m, WINDOW_LEFT, BYTES(9, 9, 9, 9, 9, 9, 9, 9, 9, 9));
        assert_int_equal(call_pascal(m, PASCAL_WRITE, *c).x, 0);
    }
    rig_poke(m, 0x67B, BYTES('!'));
    CALL(m, 0xC9AA, 0);
    assert_string_equal(rig_text(m), "\nN  GO\n !\n");

    assert_false(call_pascal(m, PASCAL_STATUS, 1).p & MOS6502_CARRY);
    rig_press(m, "K");
    assert_true(call_pascal(m, PASCAL_STATUS, 1).p & MOS6502_CARRY);
    assert_int_equal(call_pascal(m, PASCAL_READ, 0).a, 'K');
    machine_free(m);
}

TEST(data_and_control_cross_to_auxiliary_memory) {
    machine *m = at_monitor();
    // STA $10, STA $C008, JMP $0020
    bytes code = BYTES(0x85, 0x10, 0x8D, 0x08, 0xC0, 0x4C, 0x20, 0x00);
    rig_poke(m, 0x10FC, code);
    rig_poke(m, FIRST, BYTES(0xFC, 0x10, 0x03, 0x11));
    rig_poke(m, TARGET, BYTES(0xFE, 0x20));
    mos6502 after = CALL(m, AUXMOVE, .a = 1, .x = 2, .y = 3, .p = MOS6502_CARRY);
    assert_true(after.a == 1 && after.x == 2 && after.y == 3);
    assert_memory(m, "aux", 0x20FE, code);

    rig_poke(m, FIRST, BYTES(0xFE, 0x20, 0x05, 0x21));
    rig_poke(m, TARGET, BYTES(0x00, 0x30));
    CALL(m, AUXMOVE, 0);
    assert_memory(m, "main", 0x3000, code);

    rig_poke(m, 0x20, BYTES(0x8D, 0x02, 0xC0, 0x60)); // STA $C002, RTS
    rig_poke(m, 0x3ED, BYTES(0xFE, 0x20));
    CALL(m, XFER, .a = 0x5A, .p = MOS6502_CARRY | MOS6502_OVERFLOW);
    assert_memory(m, "aux", 0x10, BYTES(0x5A));
    assert_true(is_on(m, SWITCH_AUX_WRITE));
    machine_free(m);
}

TEST(the_printer_takes_output_and_commands) {
    machine *m = at_monitor();
    CALL(m, HOME, 0);
    rig_poke(m, OUTPUT_HOOK, BYTES(0x00, 0xC1));
    print(m, "BOTH\r\t80NPAPER\r\tI!");
    assert_string_equal(rig_text(m), "BOTH\n!\n");
    buffer paper = rig_export(m, "printer", "txt");
    assert_string_equal(buffer_text(&paper), "BOTH\nPAPER\n!");
    buffer_free(&paper);
    machine_free(m);
}

/// Random bytes behind a boot sector.
static buffer disk_with(bytes boot, size_t size) {
    buffer disk = {0};
    uint64_t seed = 1;
    buffer_add(&disk, boot.data, boot.size);
    while (disk.size < size)
        buffer_add_u8(&disk, random_next(&seed));
    return disk;
}

static void run_to(machine *m, uint16_t loop) {
    for (int i = 0; i < 40 && cpu_of(m)->pc != loop; i++)
        rig_wait(m, 100);
    assert_int_equal(cpu_of(m)->pc, loop);
}

TEST(the_floppy_rom_boots_and_serves_loaders) {
    static const uint8_t place_in_file[16] = {0, 7, 14, 6, 13, 5, 12, 4, 11, 3, 10, 2, 9, 1, 8, 15};
    buffer disk = disk_with(BYTES(16, JMP, 0x01, 0x08), FLOPPY);
    machine *m = rig_new("pravetz-8a", "");
    rig_load(m, "boot.dsk", buffer_bytes(&disk), "");
    run_to(m, 0x801);
    mos6502 cpu = *cpu_of(m);
    assert_true(cpu.a == 16 && cpu.x == 0x60 && cpu.y == 0);
    assert_memory(m, "", 0x26, BYTES(0x00, 0x18));
    for (size_t i = 0; i < 16; i++)
        assert_memory(m, "", 0x800 + i * SECTOR,
                      (bytes){disk.data + (size_t)place_in_file[i] * SECTOR, SECTOR});

    // A copy with an RTS at $EF reads sector 1.
    bytes rom = pravetz8a_disk_rom;
    rig_poke(m, 0x4000, rom);
    rig_poke(m, 0x40EF, BYTES(0x60));
    rig_poke(m, 0x3D, BYTES(1));
    CALL(m, 0x405C, .x = 0x60);
    assert_memory(m, "", 0x1800, (bytes){disk.data + (size_t)7 * SECTOR, SECTOR});

    // A copy changed as ProDOS does it reads sector 2, and moves nothing on.
    static const uint8_t changes[][2] = {{0x66, 0xF4}, {0x7C, 0xD7}, {0x82, 0xD1}, {0x9D, 0xB6},
                                         {0xA3, 0x4B}, {0xA5, 0xB4}, {0xD4, 0xAC}};
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        rig_poke(m, 0x4000 + changes[i][0], BYTES(changes[i][1]));
    rig_poke(m, 0x405D, BYTES(0x08)); // PHP
    cpu = CALL(m, 0x405D, .x = 0x60);
    assert_true(cpu.x == 0x60 && !(cpu.p & MOS6502_CARRY));
    assert_memory(m, "", 0x1900, (bytes){disk.data + (size_t)14 * SECTOR, SECTOR});
    assert_int_equal(rig_peek(m, 0x27), 0x19);
    buffer_free(&disk);
    machine_free(m);
}

static mos6502 call_block_driver(machine *m, uint8_t command, uint16_t block) {
    rig_poke(m, 0x42, BYTES(command, 0x70, 0x00, 0x08, block & 0xFF, block >> 8));
    return CALL(m, 0xC700 + rig_peek(m, 0xC7FF), 0);
}

TEST(the_block_rom_boots_reads_and_writes) {
    enum {
        BLOCKS = 0x321,
        STATUS = 0,
        READ = 1,
        WRITE = 2,
        IO_ERROR = 0x27
    };
    buffer disk = disk_with(BYTES(1, JMP, 0x01, 0x08), (size_t)BLOCKS * BLOCK);
    machine *m = rig_new("pravetz-8a", "");
    rig_load(m, "big.hdv", buffer_bytes(&disk), "");
    run_to(m, 0x801);
    assert_int_equal(cpu_of(m)->x, 0x70);
    assert_int_not_equal(rig_peek(m, 0xC7FE) >> 4, 0);

    mos6502 cpu = call_block_driver(m, STATUS, 0);
    assert_true(cpu.a == 0 && cpu.x == 0x21 && cpu.y == 0x03 && !(cpu.p & MOS6502_CARRY));
    assert_int_equal(call_block_driver(m, WRITE, 0x300).a, 0);
    call_block_driver(m, READ, 0x102);
    assert_memory(m, "", 0x800, (bytes){disk.data + (size_t)0x102 * BLOCK, BLOCK});
    call_block_driver(m, READ, 0x300);
    assert_memory(m, "", 0x800, (bytes){disk.data, BLOCK});
    cpu = call_block_driver(m, READ, BLOCKS);
    assert_true(cpu.a == IO_ERROR && (cpu.p & MOS6502_CARRY));

    disk.data[1] = 0; // With no boot block, the search goes on.
    rig_load(m, "data.hdv", buffer_bytes(&disk), "hard-disk");
    machine_reset(m, true);
    rig_expect(m, "\n]", 2000);
    buffer_free(&disk);
    machine_free(m);
}

TEST(the_font_has_both_sets) {
    enum {
        ROWS = 8,
        SET = 256 * ROWS
    };
    const uint8_t *font = pravetz8a_font.data;
    assert_int_equal(pravetz8a_font.size, 2 * SET);
    static const uint8_t inverse_of[][2] = {
        {0x00, 0xC0}, {0x20, 0xA0}, {0x40, 0xC0}, {0x60, 0xA0}, {0x80, 0xE0}};
    for (size_t i = 0; i < COUNT_OF(inverse_of); i++)
        for (unsigned row = 0; row < 32 * ROWS; row++)
            assert_int_equal(font[inverse_of[i][0] * ROWS + row],
                             font[inverse_of[i][1] * ROWS + row] ^ 0x7F);
    assert_memory_equal(font + SET / 2, font + SET + SET / 2, SET / 2);
    assert_int_equal(font[(size_t)('L' | 0x80) * ROWS], 0x02); // Bit 0 is the leftmost dot.
    for (size_t code = 0x41; code < 0x7F; code++)
        if (code != 0x5F)
            assert_memory_not_equal(font + SET + code * ROWS, font + (code | 0x80) * ROWS, ROWS);
}

TEST(the_demo_moves_sounds_and_leaves) {
    machine *m = rig_new("pravetz-8a", "");
    rig_load(m, "demo.dsk", pravetz8a_demo, "");
    rig_expect(m, "МАШЗАЛ", 3000);
    rig_wait(m, 100);
    uint32_t before = rig_pixel(m, 3, 1);
    assert_in_range(rig_count_sound(m, 1000), 700, 1400);
    assert_int_not_equal(rig_pixel(m, 3, 1), before);
    answers(m, " 1=\n", "0001=#1");
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(starts_into_basic_with_no_disk_or_a_blank_one),
        cmocka_unit_test(carries_the_bytes_that_programs_check),
        cmocka_unit_test(monitor_commands),
        cmocka_unit_test(lines_can_be_edited),
        cmocka_unit_test(a_line_that_is_too_long_is_cancelled),
        cmocka_unit_test(ctrl_s_holds_a_listing),
        cmocka_unit_test(escape_keys_steer_the_driver),
        cmocka_unit_test(assembles_and_lists_every_form_of_operand),
        cmocka_unit_test(reset_chords),
        cmocka_unit_test(the_monitor_leads_back_to_basic),
        cmocka_unit_test(wait_and_pread_keep_their_time),
        cmocka_unit_test(text_stays_in_its_window),
        cmocka_unit_test(output_works_wherever_the_stack_wraps),
        cmocka_unit_test(low_resolution_graphics),
        cmocka_unit_test(keys_have_eight_bits_in_mode_1),
        cmocka_unit_test(the_driver_shows_80_columns),
        cmocka_unit_test(pascal_entries_need_no_rom_above_them),
        cmocka_unit_test(data_and_control_cross_to_auxiliary_memory),
        cmocka_unit_test(the_printer_takes_output_and_commands),
        cmocka_unit_test(the_floppy_rom_boots_and_serves_loaders),
        cmocka_unit_test(the_block_rom_boots_reads_and_writes),
        cmocka_unit_test(the_font_has_both_sets),
        cmocka_unit_test(the_demo_moves_sounds_and_leaves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
