// The built-in firmware: ROM1's menu, Monitor, tests and loader, and ROM2's Orion-128 mode.
#include <stdio.h>

#include "tests/orionpro/firmware_calls.h"

#define MENU "dip=16"
#define MENU_MS7007 "dip=12"
#define FLOPPY "dip=36"
#define ORION_128 "dip=B6"
#define ORION_128_MS7007 "dip=B2"
#define SHELL_TITLE "A: ROM DISK"

/// Prints "OK" through the Monitor at F800, and returns.
#define SAY_OK 0x3E, 'O', 0xCD, 0x0F, 0xF8, 0x3E, 'K', 0xCD, 0x0F, 0xF8

static void press(machine *m, const char *key, unsigned times) {
    while (times--)
        rig_press(m, key);
}

static void choose(machine *m, unsigned item, const char *shown) {
    press(m, "Down", item);
    rig_press(m, "Return");
    rig_expect(m, shown, 1000);
}

static machine *in_menu(const char *settings, unsigned item, const char *shown) {
    machine *m = rig_new("orion-pro", settings);
    choose(m, item, shown);
    return m;
}

static void command(machine *m, const char *typed, const char *shown) {
    rig_type(m, typed);
    rig_expect(m, shown, 1000);
}

static void hold(machine *m, const char *key, bool down) {
    error_info err;
    int position = machine_find_key(m->type, key, &err);
    assert_ok(position >= 0, err);
    machine_key(m, position, down);
}

TEST(the_switches_choose_the_start) {
    static const char *const cases[][2] = {
        {MENU, "Orion-128"}, {"dip=96", "Orion-128"},  {FLOPPY, "There is no disk in drive A"},
        {"dip=37", "A>"},    {ORION_128, SHELL_TITLE}, {"dip=F6", SHELL_TITLE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = rig_new("orion-pro", cases[i][0]);
        rig_expect(m, cases[i][1], 2000);
        machine_free(m);
    }
}

TEST(two_keys_at_a_reset_bring_the_menu) {
    machine *m = rig_new("orion-pro", ORION_128);
    rig_expect(m, SHELL_TITLE, 1000);
    hold(m, "A", true);
    hold(m, "S", true);
    rig_wait(m, 500);
    machine_reset(m, false);
    rig_expect(m, "TEST", 500);
    machine_free(m);
}

TEST(the_menu_leads_everywhere_on_both_keyboards) {
    static const char *const shown[] = {"=>", "A>", SHELL_TITLE, "RAM Test", "=>"};
    for (unsigned item = 0; item < COUNT_OF(shown); item++)
        machine_free(in_menu(item % 2 ? MENU_MS7007 : MENU, item, shown[item]));
}

TEST(the_monitor_works_on_memory) {
    machine *m = in_menu(MENU_MS7007, 0, "=>");
    command(m, "F4001,4003,41\nM4002\n42\n\n7\n", "4005 00");
    rig_press(m, "Esc");
    command(m, "T4001,4004,4002\nT4002,4005,4001\nC4001,4002,4003\n", "4002 42 4003 41\n=>");
    assert_space(m, "cpu", 0x4000, BYTES(0, 'A', 'B', 'A', 7, 7, 0));
    command(m, "F2,1\nF4001,4002,G\nW3\nQ\n", "F2,1?\n=>F4001,4002,G?\n=>W3?\n=>Q?\n=>");
    rig_poke(m, 0x5000, BYTES(0x32, 0x10, 0x50, 0x3E, 0x77, 0x32, 0x10, 0x50, 0xC9));
    rig_type(m, "G59");
    rig_press(m, "Backspace");
    command(m, "000\n", "G5000\n=>");
    assert_int_equal(rig_peek(m, 0x5010), 0x77);
    machine_free(m);
}

TEST(the_monitor_dumps_any_page) {
    machine *m = in_menu(MENU, 0, "=>");
    command(m, "W1,9\nF4100,4101,5A\nOA,50\nD4000,2\n", "40F0");
    rig_press(m, "Down");
    rig_expect(m, "4100  5A5A 0000 0000 0000 0000 0000 0000 0000 ZZ..............", 1000);
    press(m, "Up", 2);
    rig_expect(m, "3F00  0000", 1000);
    command(m, "B", "4000  0000");
    rig_press(m, "Esc");
    rig_expect(m, "=>", 500);
    machine_free(m);
}

TEST(the_monitor_works_on_ports) {
    machine *m = in_menu(MENU, 0, "=>");
    command(m, "IA\n", "50=0101_0000");
    command(m, "2\nW2,1E\nO9,3\nX\n", "DP 74=0111_0100");
    rig_expect(m, "03 07 0B 0F 13 17 1B 1F\n02 06", 0);
    rig_expect(m, "03 03=0000_0011\n02 1E=0001_1110\n01 00=", 0);
    command(m, "8\nV\nIA\n", "54=0101_0100");
    assert_int_equal(orionpro_of(m)->screen, 0x80);
    command(m, "V\nI0\n", "16=0001_0110");
    assert_int_equal(orionpro_of(m)->screen, 0);
    machine_free(m);
}

TEST(the_configuration_follows_the_switches) {
    machine *m = in_menu(MENU, 3, "TV Test");
    choose(m, 0, "1 Floppy Drive    Yes");
    rig_expect(m, "3 Keyboard        RK86", 200);
    rig_set(m, "dip=93");
    rig_expect(m, "8 System          ORDOS", 200);
    rig_expect(m, "3 Keyboard        MS7007", 0);
    rig_press(m, "Esc");
    rig_expect(m, "TV Test", 500);
    choose(m, 4, "Orion-PRO");
    machine_free(m);
}

TEST(the_ram_test_finds_a_bad_bit) {
    enum {
        LAST_TESTED = 31 * SEGMENT_BYTES - 1,
        BAD_BYTE = 29 * SEGMENT_BYTES
    };
    machine *good = in_menu(MENU, 3, "TV Test");
    choose(good, 1, "Odd pages");
    while (!orionpro_of(good)->ram[LAST_TESTED / SEGMENT_BYTES])
        rig_wait(good, 20);
    machine *bad = rig_clone(good);
    error_info err;
    assert_ok(machine_poke(bad, "ram", BAD_BYTE, BYTES(0x7F), &err), err);
    rig_expect(good, "RAM is good", 4000);
    rig_expect(bad, "chips are faulty", 4000);
    // Inside the chips for bits 7 and 6 of the odd pages.
    assert_int_not_equal(rig_pixel(bad, 120, 130), rig_pixel(good, 120, 130));
    assert_int_equal(rig_pixel(bad, 144, 130), rig_pixel(good, 144, 130));
    machine_free(good);
    machine_free(bad);
}

static void expect_sum(machine *m, const char *label, bytes rom) {
    uint16_t sum = 0;
    for (size_t i = 0; i < rom.size; i++)
        sum += rom.data[i];
    char line[40];
    snprintf(line, sizeof line, "%s %3zu KB   sum %04X", label, rom.size / 1024, sum);
    rig_expect(m, line, 2000);
}

TEST(the_rom_and_tv_tests) {
    machine *m = in_menu(MENU, 3, "TV Test");
    choose(m, 2, "ROM1");
    expect_sum(m, "ROM1", orionpro_rom1);
    expect_sum(m, "ROM2", orionpro_rom2);
    rig_press(m, "Esc");
    rig_expect(m, "TV Test", 1000);
    press(m, "Down", 3);
    rig_press(m, "Return");
    rig_wait(m, 200);
    for (unsigned bar = 1; bar < 16; bar++)
        assert_int_not_equal(rig_pixel(m, bar * 24, 99), rig_pixel(m, bar * 24 - 1, 99));
    rig_press(m, "Space");
    rig_wait(m, 200);
    static const uint32_t guns[] = {0,      0xFF,   0xFF0000, 0xFF00FF,
                                    0xFF00, 0xFFFF, 0xFFFF00, 0xFFFFFF};
    for (unsigned bar = 0; bar < COUNT_OF(guns); bar++)
        assert_int_equal(rig_pixel(m, bar * 48, 99) & 0x808080, guns[bar] & 0x808080);
    machine_free(m);
}

/// Boots a disk whose first sector jumps to `code` at its byte 30.
static machine *booted_from(uint8_t first, uint8_t target, bytes code) {
    buffer disk = {0};
    buffer_fill(&disk, 0, 819200);
    memcpy(disk.data, (uint8_t[]){first, 0x30, target == 0xFF ? 0xB0 : 0}, 3);
    disk.data[0x2F] = target;
    memcpy(disk.data + 0x30, code.data, code.size);
    machine *m = rig_new("orion-pro", FLOPPY);
    rig_load(m, "boot.odi", buffer_bytes(&disk), "a");
    buffer_free(&disk);
    rig_wait(m, 1000);
    return m;
}

TEST(a_boot_sector_goes_where_it_asks) {
    for (uint8_t page = 0; page < 2; page++) {
        machine *m = booted_from(0xC3, page, BYTES(0xDB, 0x0A, 0x32, 0x00, 0x10, 0x76));
        assert_space(m, "ram", page * 0x10000 + 0x1000, BYTES(0xC0));
        assert_int_equal(rig_peek(m, PRINT_C), 0xC3);
        machine_free(m);
    }
    static const uint8_t pro_targets[][2] = {{2, 2}, {3, 3}, {0xFF, 0}};
    for (size_t i = 0; i < COUNT_OF(pro_targets); i++) {
        machine *m = booted_from(0xC3, pro_targets[i][0], BYTES(0xDB, 0x0A, 0x32, 0, 0x10, 0x76));
        assert_space(m, "ram", pro_targets[i][1] * 0x10000 + 0x1000, BYTES(0x40));
        machine_free(m);
    }
    for (unsigned i = 0; i < 2; i++) {
        machine *m = booted_from(i ? 0xC3 : 0xE5, i * 4, BYTES(0x76));
        rig_expect(m, "has no system", 0);
        machine_free(m);
    }
}

TEST(a_boot_sector_finds_the_bios) {
    // loop: CALL F803; LD C,A; CALL F809; JR loop
    machine *m = booted_from(0xC3, 2, BYTES(0xCD, 0x03, 0xF8, 0x4F, 0xCD, 0x09, 0xF8, 0x18, 0xF7));
    rig_type(m, "Echo, эхо");
    rig_expect(m, "Echo, эхо", 500);
    machine_free(m);
}

static machine *with_rom_disk(const char *settings, bytes start) {
    uint8_t image[4096];
    memset(image, 0xFF, sizeof image);
    memcpy(image, start.data, start.size);
    machine *m = rig_new("orion-pro", settings);
    rig_load(m, "disk.rom", (bytes){image, sizeof image}, "rom-disk");
    return m;
}

TEST(a_rom_disk_brings_its_own_system) {
    machine *m = with_rom_disk("dip=F6", BYTES(6, 0, 11, 0, 0, 0x41, SAY_OK, 0x76));
    rig_expect(m, "OK", 1000);
    machine_free(m);
    uint8_t old[0x800] = {0xC3, 0x03, 0xB8, SAY_OK, 0x76, [0x7FD] = 0xC3, 0x00, 0xB8};
    m = with_rom_disk("dip=F6", (bytes){old, sizeof old});
    rig_expect(m, "OK", 1000);
    machine_free(m);
}

TEST(the_shell_runs_a_program_and_gets_it_back) {
    static const struct {
        uint8_t start[16], note[16], header[16], code[16];
    } files = {{0xE7, 0xFF, 0xFF, 0xFF},
               "NOTE    ",
               "HELLO$  \0\x21\x10", // 16 bytes at 2100
               {SAY_OK, 0xC3, 0x03, 0xF8}};
    machine *m = with_rom_disk(ORION_128, (bytes){(const uint8_t *)&files, sizeof files});
    rig_press(m, "Left");
    rig_expect(m, ">NOTE\n  HELLO$", 1000);
    rig_press(m, "Return");
    press(m, "Down", 2);
    rig_expect(m, "NOTE\n >HELLO$", 1000);
    rig_press(m, "Return");
    rig_expect(m, "OK", 1000);
    rig_press(m, "Space");
    rig_expect(m, SHELL_TITLE, 1000);
    machine_free(m);
}

static void print(machine *m, const char *text) {
    rig_poke(m, 0x100, (bytes){(const uint8_t *)text, strlen(text) + 1});
    assert_int_equal(CALL(m, PRINT_TEXT, .hl = 0x100).hl, 0x100 + strlen(text));
}

TEST(the_console_obeys_its_control_codes) {
    static const struct {
        const char *text;
        uint16_t cursor;
    } cases[] = {
        {"AB\b", 0x0001},    {"\b", 0x183F},       {"AB\r\n", 0x0100},
        {"A\t\t", 0x0010},   {"\x18\x1A", 0x0101}, {"\x19\x1A", 0},
        {"\x1BY%*", 0x050A}, {"\x1BY8_A", 0x1800}, {"\033B\033C\033C\033D", 0x0101},
        {"\n\033A\033Z", 0}, {"A\033H\a", 0},
    };
    machine *m = booted_128(ORION_128);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        print(m, "\f");
        print(m, cases[i].text);
        assert_int_equal(CALL(m, GET_CURSOR, 0).hl, cases[i].cursor);
    }
    print(m, "\037GONE\r\nprivet WORLD\r\nSECOND\r\nTHIRD\033Y!&\033K\033Y\"#\033J\033Y8 \n");
    CALL(m, SET_CURSOR, .hl = 0x0103);
    CALL(m, PRINT_A, .a = '=');
    CALL(m, PRINT_BYTE, .a = 0x9F);
    CALL(m, PRINT_C, .bc = '!');
    assert_string_equal(rig_text(m), "ПРИЖЕТ\nSEC=9F!\n");
    print(m, "\f\x7F ");
    assert_space(m, "cpu", 0xC008, BYTES(0xFC, 0xFC));
    machine_free(m);
}

TEST(programs_can_hook_the_drivers_and_reset_them) {
    machine *m = booted_128(ORION_128);
    uint8_t dots = rig_peek(m, RAM_FONT + 9);
    rig_poke(m, 0x200, BYTES(0x79, 0x32, 0x00, 0x03, 0xC9)); // stores C at 0300
    rig_poke(m, 0xF3CD, BYTES(0x00, 0x02));
    rig_poke(m, RAM_FONT + 9, BYTES(0x3F));
    print(m, "X");
    CALL(m, PRINT_A, .a = 'Y');
    assert_int_equal(rig_peek(m, 0x300), 'X');
    assert_int_equal(CALL(m, RESET_CELLS, .a = 0).a, 0x54);
    CALL(m, RESTORE_FONT, 0);
    assert_int_equal(rig_peek(m, RAM_FONT + 9), dots);
    rig_poke(m, 0xF3D1, BYTES(0x00, 0x40));
    CALL(m, RESTORE_FONT, 0);
    assert_int_equal(rig_peek(m, 0x4009), dots);
    print(m, "\037BACK");
    rig_expect(m, "BACK", 0);
    machine_free(m);
}

TEST(the_entries_reach_other_pages) {
    machine *m = booted_128(ORION_128);
    CALL(m, FILL_PAGE, .a = 2, .hl = 0x100, .de = 3, .bc = 0x55);
    CALL(m, WRITE_PAGE, .a = 2, .hl = 0x101, .bc = 0x66);
    CALL(m, MOVE_BLOCK, .a = 0x20, .hl = 0x100, .de = 0x200, .bc = 4);
    assert_space(m, "cpu", 0x200, BYTES(0x55, 0x66, 0x55, 0));
    assert_int_equal(CALL(m, READ_PAGE, .a = 2, .hl = 0x101).bc, 0x66);
    assert_int_equal(CALL(m, CHECKSUM, .hl = 0x200, .de = 0x202).bc, 0xBB10);
    assert_int_equal(CALL(m, WORK_PAGE, .a = 1, .bc = 2).a, 0);
    CALL(m, FILL_PAGE, .a = 3);
    assert_int_equal(CALL(m, WORK_PAGE, .a = 0).a, 2);
    assert_int_equal(rig_peek(m, 0x101), 0x66);
    machine_free(m);
}

TEST(the_entries_print_and_beep) {
    machine *m = booted_128(ORION_128);
    assert_int_equal(CALL(m, PRINT_ON_PAPER, .bc = 'P').a, 0);
    assert_string_equal(buffer_text(&orionpro_of(m)->printed), "P");
    begin_call(m, BEEP, (registers){0});
    assert_int_equal(rig_count_sound(m, 100), 32);
    machine_free(m);
}

TEST(the_entries_read_both_keyboards) {
    static const struct {
        const char *modifier, *key;
        uint8_t codes[2];
    } cases[] = {
        {"A", "A", {'A', 'A'}},     {"Shift", "A", {'a', 'a'}},    {"Ctrl", "C", {3, 3}},
        {"Shift", "1", {'!', '1'}}, {"Shift", "Up", {0x19, 0x19}}, {"Comma", "Comma", {',', '<'}},
    };
    for (unsigned kind = 0; kind < 2; kind++) {
        machine *m = booted_128(kind ? ORION_128_MS7007 : ORION_128);
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            assert_int_equal(CALL(m, KEY_STATUS, 0).a, 0);
            assert_int_equal(CALL(m, PEEK_KEY, 0).a, 0xFF);
            hold(m, cases[i].modifier, true);
            hold(m, cases[i].key, true);
            rig_wait(m, 300);
            assert_int_equal(CALL(m, KEY_STATUS, 0).a, 0xFF);
            assert_int_equal(CALL(m, PEEK_KEY, 0).a, cases[i].codes[kind]);
            for (unsigned repeat = 0; repeat < 2; repeat++)
                assert_int_equal(CALL(m, READ_KEY, 0).a, cases[i].codes[kind]);
            hold(m, cases[i].modifier, false);
            hold(m, cases[i].key, false);
            rig_wait(m, 300);
        }
        begin_call(m, READ_KEY, (registers){0});
        rig_press(m, "RusLat");
        rig_press(m, "D");
        assert_int_equal(orionpro_of(m)->cpu.a, 'd');
        machine_free(m);
    }
}

TEST(files_are_written_found_loaded_and_erased) {
    machine *m = booted_128(ORION_128);
    rig_poke(m, 0x400, bytes_of_text("some data"));
    CALL(m, SET_DRIVE, .a = 'C');
    static const char *const names[] = {"FIRST", "SECOND$"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        CALL(m, SET_RANGE, .hl = 0x400, .de = 0x410);
        assert_int_equal(call_on_file(m, WRITE_FILE, names[i]).a, 0);
    }
    assert_int_equal(call_on_file(m, WRITE_FILE, "FIRST").a, 2);
    CALL(m, SET_RANGE, .hl = 0, .de = 0xBFFF);
    assert_int_equal(call_on_file(m, WRITE_FILE, "HUGE").a, 3);
    assert_int_equal(call_on_file(m, FIND_FILE, "SECOND").hl, 0x30);
    assert_int_equal(call_on_file(m, ERASE_FILE, "FIRST").a, 0);
    assert_int_equal(call_on_file(m, LOAD_FILE, "FIRST").a, 1);
    assert_int_equal(CALL(m, LIST_FILES, .hl = 0x400).a, 1);
    assert_space(m, "cpu", 0x400, BYTES('S', 'E', 'C', 'O', 'N', 'D', '$', ' ', 0, 4, 0x20, 0));
    assert_int_equal(call_on_file(m, LOAD_FILE, "SECOND").hl, 0x400);
    assert_space(m, "cpu", 0x400, bytes_of_text("some data"));
    assert_space(m, "ram", 0x20030, BYTES(0xFF));
    machine_free(m);
}

TEST(files_are_streamed_and_renamed) {
    machine *m = booted_128(ORION_128);
    CALL(m, SET_DRIVE, .a = 'C');
    call_on_file(m, FIND_FILE, "OLD");
    for (unsigned i = 0; i < 17; i++)
        assert_int_equal(CALL(m, APPEND_BYTE, .a = i + 1, .hl = 0x1234).a, 0);
    assert_int_equal(CALL(m, CLOSE_FILE, 0).a, 0);
    assert_int_equal(CALL(m, APPEND_BYTE, 0).a, 2);
    assert_int_equal(call_on_file(m, RENAME_FILE, "NEW NONE").a, 1);
    assert_int_equal(call_on_file(m, RENAME_FILE, "NEW  OLD").a, 0);
    assert_int_equal(call_on_file(m, RENAME_FILE, "NEW NEW").a, 2);
    assert_space(
        m, "ram", 0x20000,
        BYTES('N', 'E', 'W', ' ', ' ', ' ', ' ', ' ', 0x34, 0x12, 32, 0, 0, 0, 0, 0, 1, 2));
    assert_space(m, "ram", 0x20030, BYTES(0xFF));

    CALL(m, SET_TOP, .hl = 0x50);
    call_on_file(m, FIND_FILE, "FULL");
    for (unsigned i = 0; i <= 16; i++)
        assert_int_equal(CALL(m, APPEND_BYTE, 0).a, i < 16 ? 0 : 3);
    assert_int_equal(CALL(m, FIND_END, 0).hl, 0x50);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_switches_choose_the_start),
        cmocka_unit_test(two_keys_at_a_reset_bring_the_menu),
        cmocka_unit_test(the_menu_leads_everywhere_on_both_keyboards),
        cmocka_unit_test(the_monitor_works_on_memory),
        cmocka_unit_test(the_monitor_dumps_any_page),
        cmocka_unit_test(the_monitor_works_on_ports),
        cmocka_unit_test(the_configuration_follows_the_switches),
        cmocka_unit_test(the_ram_test_finds_a_bad_bit),
        cmocka_unit_test(the_rom_and_tv_tests),
        cmocka_unit_test(a_boot_sector_goes_where_it_asks),
        cmocka_unit_test(a_boot_sector_finds_the_bios),
        cmocka_unit_test(a_rom_disk_brings_its_own_system),
        cmocka_unit_test(the_shell_runs_a_program_and_gets_it_back),
        cmocka_unit_test(the_console_obeys_its_control_codes),
        cmocka_unit_test(programs_can_hook_the_drivers_and_reset_them),
        cmocka_unit_test(the_entries_reach_other_pages),
        cmocka_unit_test(the_entries_print_and_beep),
        cmocka_unit_test(the_entries_read_both_keyboards),
        cmocka_unit_test(files_are_written_found_loaded_and_erased),
        cmocka_unit_test(files_are_streamed_and_renamed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
