// The built-in Monitor and the demo.
#include "tests/rk86/firmware_calls.h"

extern const bytes rk86_monitor, rk86_font, rk86_demo;

#define HELLO bytes_of_text("HELLO")
#define HELLO_BLOCK BYTES(1, 0, 1, 4, 'H', 'E', 'L', 'L', 'O', 0, 0, 0xE6, 0x26, 0x74)

static machine *booted_with_hello(void) {
    machine *m = booted("");
    rig_poke(m, 0x100, HELLO);
    return m;
}

static void command(machine *m, const char *typed, const char *shown) {
    rig_type(m, typed);
    rig_expect(m, shown, 8000);
}

static void print(machine *m, const char *text) {
    for (; *text; text++)
        CALL(m, PRINT_CHAR, .bc = (uint8_t)*text);
}

TEST(starts_with_the_cells_that_programs_read) {
    machine *m = booted("");
    rig_expect(m, "РАДИО-86РК\n-->\n", 100);
    assert_memory(m, CELLS, BYTES(0x13, 0x78, 3 + 8, 1 + 3, 0, 0, 0));
    assert_memory(m, 0x761C, BYTES(0xCF, 0x76));
    assert_memory(m, 0x762F, BYTES(0x2A, 0x1D, 0xFF, 0x75));
    machine_free(m);
}

TEST(has_the_signature_and_no_constant_filler) {
    assert_int_equal(rk86_monitor.size, RK86_MONITOR_BYTES);
    assert_memory_equal(rk86_monitor.data, "\xC3\x36\xF8", 3);
    assert_memory_equal(rk86_monitor.data + 0x3C, "\xCF\x76", 2);
    for (size_t i = 0; i + 16 <= rk86_monitor.size; i++)
        assert_memory_not_equal(rk86_monitor.data + i, rk86_monitor.data + i + 1, 15);
}

TEST(the_font_has_dark_ones_in_six_bits) {
    const uint8_t *letter = rk86_font.data + (size_t)'T' * RK86_GLYPH_LINES;
    const uint8_t *left_half = rk86_font.data + (size_t)0x11 * RK86_GLYPH_LINES;
    assert_int_equal(rk86_font.size, RK86_FONT_BYTES);
    assert_memory_equal(letter, "\xE0\xFB\xFB\xFB\xFB\xFB\xFB\xFF", RK86_GLYPH_LINES);
    assert_memory_equal(left_half, "\xC7\xC7\xC7\xC7\xC7\xC7\xC7\xC7", RK86_GLYPH_LINES);
}

TEST(dumps_searches_and_compares) {
    machine *m = booted_with_hello();
    command(m, "DFE,103\n", "\n    00FE 00 00\n    0100 48 45 4C 4C\n-->");
    command(m, "D104\n", "D104\n    0104 4F\n-->");
    command(m, "LFF,105\n", "\n    00FF .\n    0100 HELLO.\n-->");
    command(m, "S0,200,4C\n", "4C\n    0102\n    0103\n-->");
    command(m, "C102,103,103\n", "103\n    0103 4C 4F\n-->");
    machine_free(m);
}

TEST(fills_copies_and_modifies) {
    machine *m = booted_with_hello();
    command(m, "F201,203,A5\nT100,101,202\nM204\n7\n\nFE\n.", "0206 00 FE\n    0207 00 .\n-->");
    assert_memory(m, 0x200, BYTES(0, 0xA5, 'H', 'E', 7, 0, 0xFE, 0));
    machine_free(m);
}

TEST(edits_and_refuses_lines) {
    machine *m = booted_with_hello();
    rig_type(m, "D19");
    rig_press(m, "Left");
    command(m, "00\n", "-->D100\n    0100 48");
    command(m, "Q\nF100,104,G\nF100,104,0,0\n", "-->Q?\n-->F100,104,G?\n-->F100,104,0,0?\n-->");
    command(m, "F000000000000000000000000100,104", "104?\n-->");
    assert_memory(m, 0x100, HELLO);
    command(m, "D0,FFFF\n", "0100 48");
    hold(m, "F4", true);
    rig_expect(m, "-->", 100);
    assert_null(strstr(rig_text(m), "FFF0"));
    machine_free(m);
}

TEST(runs_to_a_breakpoint_with_edited_registers) {
    machine *m = booted("");
    rig_poke(m, 0x100, BYTES(0x23, 0x03, 0x13, 0x3C, 0x37, 0xC5, 0x76)); // INX, INR, STC, PUSH
    command(m, "X\n\n1000\n2000\n3000\n4000\n5000\nG100,106\n", "G100,106\n    0106\n-->");
    assert_int_equal(rig_peek(m, 0x106), 0x76);
    command(m, "X\n\n\n\n\n\n\n",
            "PC-0106\n    HL-1001\n    BC-2001\n    DE-3001\n    SP-3FFE\n    AF-5103\n-->");
    machine_free(m);
}

TEST(restarts_by_every_door) {
    machine *m = booted("");
    command(m, "GF86C\nGF89D\n", "-->GF86C\n-->GF89D\n-->");
    for (const char *const *line = (const char *[]){"GF800\n", "U\n", NULL}; *line; line++) {
        rig_type(m, *line);
        rig_wait(m, 300);
        assert_string_equal(rig_text(m), "РАДИО-86РК\n-->\n");
    }
    machine_free(m);
}

TEST(reads_the_rom_disk) {
    machine *m = booted("");
    uint8_t disk[2048] = {[0x1FF] = 1, 2, 3};
    rig_load(m, "disk.bin", (bytes){disk, sizeof disk}, "rom-disk");
    command(m, "R1FF,200,300\nD2FF,302\n", "02FF 00\n    0300 01 02 00");
    machine_free(m);
}

TEST(saves_a_block_and_loads_it_elsewhere) {
    static const char *const speeds[][2] = {{"O100,104\n", "I200\n"},
                                            {"O100,104,30\n", "I200,48\n"}};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        machine *m = booted_with_hello();
        command(m, speeds[i][0], "\n    0100\n    0104\n    2674\n-->");
        buffer block = rig_export(m, "tape", "rk"), sound = rig_export(m, "tape", "wav");
        assert_int_equal(block.size, HELLO_BLOCK.size);
        assert_memory_equal(block.data, HELLO_BLOCK.data, block.size);
        rig_load(m, "hello.wav", buffer_bytes(&sound), "tape");
        command(m, speeds[i][1], "\n    0300\n    0304\n    2674\n-->");
        assert_memory(m, 0x300, HELLO);
        buffer_free(&block);
        buffer_free(&sound);
        machine_free(m);
    }
}

TEST(reports_a_bad_tape_and_stops_waiting_for_none) {
    machine *m = booted("");
    rig_type(m, "I\n");
    hold(m, "F4", true);
    rig_expect(m, "-->I?\n-->", 500);
    hold(m, "F4", false);
    rig_load(m, "bad.rk", BYTES(1, 0, 1, 0, 0x55, 0, 0, 0xE6, 0x12, 0x34), "tape");
    command(m, "I\n", "    0055\n    1234 ?\n-->");
    machine_free(m);
}

TEST(tape_entries_move_bytes_and_blocks) {
    machine *m = booted_with_hello();
    CALL(m, WRITE_TAPE_BLOCK, .hl = 0x100, .de = 0x104, .bc = 0xBEEF);
    assert_int_equal(CALL(m, WRITE_TAPE_BYTE, .a = 7, .bc = 0x5A).a, 7);
    buffer block = rig_export(m, "tape", "rk");
    assert_memory_equal(block.data + 9, "\0\0\xE6\xBE\xEF", 5);

    rig_load(m, "hello.rk", HELLO_BLOCK, "tape");
    registers r = CALL(m, READ_TAPE_BLOCK, .hl = 0x10);
    assert_true(r.hl == 0x110 && r.de == 0x114 && r.bc == 0x2674);
    rig_load(m, "hello.rk", HELLO_BLOCK, "tape");
    for (size_t i = 0; i < 9; i++)
        assert_int_equal(CALL(m, READ_TAPE_BYTE, .a = i ? 8 : 0xFF).a, HELLO_BLOCK.data[i]);
    buffer_free(&block);
    machine_free(m);
}

TEST(console_obeys_its_control_codes) {
    static const struct {
        const char *text;
        unsigned row, column;
    } cases[] = {
        {"AB\b", 0, 1},     {"\b", 24, 63},     {"AB\r", 0, 0},      {"A\n", 1, 1},
        {"\x18\x1A", 1, 1}, {"\x19", 24, 0},    {"\x19\x1A", 0, 0},  {"\b\x18", 0, 0},
        {"A\n\f", 0, 0},    {"\x1BY%*", 5, 10}, {"\x1BZA", 0, 1},    {"\t\a", 0, 1},
        {"\x8A", 1, 0},     {"\x1BY _A", 1, 0}, {"\x1BY8_A", 24, 0},
    };
    machine *m = booted("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        print(m, "\f");
        print(m, cases[i].text);
        unsigned row = cases[i].row + RK86_TOP_MARGIN, column = cases[i].column + RK86_LEFT_MARGIN;
        unsigned address = RK86_SCREEN + row * 78 + column;
        assert_int_equal(CALL(m, GET_CURSOR, 0).hl, row << 8 | column);
        assert_memory(m, CELLS, BYTES(address & 0xFF, address >> 8));
    }
    print(m, "\x1F"
             "A\r\nB\x1BY8 \n\f");
    assert_int_equal(CALL(m, GET_SCREEN_CHAR, 0).a, 'B');
    machine_free(m);
}

TEST(printing_entries_leave_the_usual_registers) {
    machine *m = booted_with_hello();
    print(m, "\x1F");
    static const uint16_t char_entries[] = {PRINT_CHAR, PRINT_CHAR_AGAIN, INNER_PRINT_CHAR};
    for (size_t i = 0; i < COUNT_OF(char_entries); i++) {
        registers r = CALL(m, char_entries[i], 1, I8080_CARRY, 0x02C1, 3, 4, 0);
        assert_true(r.a == 1 && r.flags == I8080_CARRY && r.bc == 0x02C1 && r.de == 3 && r.hl == 4);
    }
    assert_int_equal(CALL(m, PRINT_BYTE, .a = 0x9F).bc, 'F');
    assert_int_equal(CALL(m, PRINT_STRING, .hl = 0x100).hl, 0x105);
    assert_int_equal(CALL(m, INNER_PRINT_STRING, .hl = 0x103).bc, 'O');
    rig_expect(m, "AAA9FHELLOLO", 100);
    machine_free(m);
}

TEST(memory_entries) {
    machine *m = booted_with_hello();
    assert_int_equal(CALL(m, CHECKSUM, .hl = 0x100, .de = 0x104).bc, 0x2674);
    assert_int_equal(CALL(m, INNER_CHECKSUM, .hl = 0x100, .de = 0x100).bc, 'H');
    assert_int_equal(CALL(m, INNER_COPY, .hl = 0x100, .de = 0x104, .bc = 0x200).bc, 0x205);
    assert_int_equal(CALL(m, INNER_FILL, .hl = 0x201, .de = 0x203, .bc = '-').hl, 0x203);
    assert_memory(m, 0x200, bytes_of_text("H---O"));
    assert_int_equal(CALL(m, GET_MEMORY_TOP, 0).hl, 0x75FF);
    CALL(m, SET_MEMORY_TOP, .hl = 0x1234);
    assert_int_equal(CALL(m, GET_MEMORY_TOP, 0).hl, 0x1234);
    machine_free(m);
}

TEST(video_entries_bring_the_screen_back) {
    machine *m = booted("");
    for (const uint16_t *entry = (uint16_t[]){START_VIDEO, INNER_START_VIDEO, 0}; *entry; entry++) {
        rig_poke(m, 0xC001, BYTES(0));
        rig_poke(m, 0xE008, BYTES(0));
        rig_wait(m, 60);
        assert_null(strstr(rig_text(m), "-->"));
        assert_int_equal(CALL(m, *entry, .hl = 0x1234).hl, 0x1234);
        rig_expect(m, "РАДИО-86РК\n-->", 60);
    }
    machine_free(m);
}

TEST(sound_entries) {
    machine *m = booted("");
    begin_call(m, INNER_TONE, (registers){.bc = 0x4010});
    assert_int_equal(rig_count_sound(m, 100), 2 * 0x10);
    begin_call(m, INNER_BEEP, (registers){0});
    assert_int_equal(rig_count_sound(m, 100), 2 * 240);
    machine_free(m);
}

TEST(keyboard_entries) {
    static const struct {
        const char *modifier, *key;
        uint8_t code;
    } cases[] = {
        {"A", "A", 'A'},         {"Shift", "A", 'a'}, {"Ctrl", "C", 3}, {"Shift", "1", '!'},
        {"Shift", "Space", ' '}, {"Up", "Up", 0x19},  {"F1", "F1", 0},  {"Ctrl", "Return", 0x0D},
    };
    machine *m = booted("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(CALL(m, SCAN_KEYS, 0).a, 0xFF);
        assert_int_equal(CALL(m, KEY_STATUS, 0).a, 0);
        hold(m, cases[i].modifier, true);
        hold(m, cases[i].key, true);
        rig_wait(m, 300);
        assert_int_equal(CALL(m, i % 2 ? READ_KEY : INNER_READ_KEY, 0).a, cases[i].code);
        assert_int_equal(CALL(m, SCAN_KEYS, 0).a, cases[i].code);
        hold(m, cases[i].modifier, false);
        hold(m, cases[i].key, false);
        rig_wait(m, 300);
    }
    ((rk86 *)m)->matrix[1] = 0x30; // Left and Up at once: the later key wins.
    assert_int_equal(CALL(m, SCAN_KEYS, 0).a, 0x19);
    machine_free(m);
}

TEST(keys_repeat_and_switch_alphabets) {
    machine *m = booted("");
    rig_press(m, "RusLat");
    command(m, "ЮЖ", "-->ЮЖ");
    assert_int_equal(machine_lamps(m), 1);
    hold(m, "D", true);
    rig_wait(m, 300);
    assert_contains(rig_text(m), "ЮЖД\n");
    rig_expect(m, "ЮЖДДДД", 600);
    machine_free(m);
}

TEST(the_demo_moves_sounds_and_leaves) {
    machine *m = booted("");
    assert_string_equal(rig_load(m, "demo.rk", rk86_demo, ""), "");
    rig_expect(m, "MASHZAL DEMO", 1000);
    rig_wait(m, 200);
    buffer before = {0};
    buffer_printf(&before, "%s", rig_text(m));
    assert_in_range(rig_count_sound(m, 1000), 500, 1400);
    assert_string_not_equal(buffer_text(&before), rig_text(m));
    rig_press(m, "Space");
    rig_expect(m, "РАДИО-86РК\n-->", 1000);
    buffer_free(&before);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(starts_with_the_cells_that_programs_read),
        cmocka_unit_test(has_the_signature_and_no_constant_filler),
        cmocka_unit_test(the_font_has_dark_ones_in_six_bits),
        cmocka_unit_test(dumps_searches_and_compares),
        cmocka_unit_test(fills_copies_and_modifies),
        cmocka_unit_test(edits_and_refuses_lines),
        cmocka_unit_test(runs_to_a_breakpoint_with_edited_registers),
        cmocka_unit_test(restarts_by_every_door),
        cmocka_unit_test(reads_the_rom_disk),
        cmocka_unit_test(saves_a_block_and_loads_it_elsewhere),
        cmocka_unit_test(reports_a_bad_tape_and_stops_waiting_for_none),
        cmocka_unit_test(tape_entries_move_bytes_and_blocks),
        cmocka_unit_test(console_obeys_its_control_codes),
        cmocka_unit_test(printing_entries_leave_the_usual_registers),
        cmocka_unit_test(memory_entries),
        cmocka_unit_test(video_entries_bring_the_screen_back),
        cmocka_unit_test(sound_entries),
        cmocka_unit_test(keyboard_entries),
        cmocka_unit_test(keys_repeat_and_switch_alphabets),
        cmocka_unit_test(the_demo_moves_sounds_and_leaves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
