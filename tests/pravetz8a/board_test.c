// Memory, switches, the keyboard and the small devices.
#include <stdio.h>

#include "base/utf8.h"
#include "machines/pravetz8a/firmware.h"
#include "tests/pravetz8a/bench.h"

static uint8_t in_space(const machine *m, const char *space, uint32_t address) {
    buffer out = {0};
    assert_true(machine_peek(m, space, address, 1, &out, &(error_info){0}));
    uint8_t value = out.data[0];
    buffer_free(&out);
    return value;
}

TEST(every_switch_shows_in_its_status_bit) {
    static const struct {
        const char *on, *off;
        uint16_t status;
    } cases[] = {
        {"w01", "w00", 0xC018}, {"w03", "w02", 0xC013},         {"w05", "w04", 0xC014},
        {"w07", "w06", 0xC015}, {"w09", "w08", 0xC016},         {"w0B", "w0A", 0xC017},
        {"w0D", "w0C", 0xC01F}, {"w0F r0E", "w0E r0F", 0xC01E}, {"r51", "w50", 0xC01A},
        {"w53", "r52", 0xC01B}, {"r55", "r54", 0xC01C},         {"r57", "r56", 0xC01D},
        {"r80", "r88", 0xC011}, {"w83", "r82", 0xC012},
    };
    machine *m = bench_new("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_switch(m, cases[i].on);
        assert_true(bench_flag(m, cases[i].status));
        bench_switch(m, cases[i].off);
        assert_false(bench_flag(m, cases[i].status));
    }
    for (unsigned i = 0; i < 4; i++) {
        bench_read(m, 0xC059 + 2 * i);
        assert_int_equal(((pravetz *)m)->switches / SWITCH_ANNUNCIATOR_0 & 0x0F, 1 << i);
        bench_read(m, 0xC058 + 2 * i);
    }
    machine_free(m);
}

TEST(switches_send_reads_and_writes_to_the_right_memory) {
    // 'm' and 'a' are main and auxiliary memory, 'r' is ROM and '-' is nowhere.
    static const struct {
        const char *switches;
        uint16_t address, stored_at;
        uint8_t read, written;
    } cases[] = {
        {"", 0xD123, 0xD123, 'r', 'm'},
        {"w03", 0x0200, 0x0200, 'a', 'm'},
        {"w05", 0xBFFF, 0xBFFF, 'm', 'a'},
        {"w03 w05", 0x01FF, 0x01FF, 'm', 'm'},
        {"w09", 0x01FF, 0x01FF, 'a', 'a'},
        {"w09", 0x0200, 0x0200, 'm', 'm'},
        {"r55", 0x0400, 0x0400, 'm', 'm'},
        {"w01 r55", 0x07FF, 0x07FF, 'a', 'a'},
        {"w01 r55", 0x2000, 0x2000, 'm', 'm'},
        {"w01 r55 r57", 0x3FFF, 0x3FFF, 'a', 'a'},
        {"w01 r55 r57", 0x4000, 0x4000, 'm', 'm'},
        {"w01 w03 w05", 0x0400, 0x0400, 'm', 'm'},
        {"r80", 0xD123, 0xD123, 'm', '-'},
        {"r82 r81", 0xD123, 0xD123, 'r', '-'},
        {"r82 r81 r87", 0xD123, 0xD123, 'm', 'm'},
        {"r82 r8B r8B", 0xD123, 0xC123, 'm', 'm'},
        {"r82 r8B r8B", 0xE123, 0xE123, 'm', 'm'},
        {"r82 r83 w83 r83", 0xD123, 0xD123, 'm', '-'},
        {"r83 r83 w8B", 0xD123, 0xC123, 'm', 'm'},
        {"r8B w09", 0xD123, 0xC123, 'a', 'a'},
        {"r83 w03 w05", 0xFFFF, 0xFFFF, 'm', 'm'},
    };
    machine *m = bench_new("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint16_t address = cases[i].address, at = cases[i].stored_at;
        machine_reset(m, false);
        bench_put(m, "main", at, BYTES('m'));
        bench_put(m, "aux", at, BYTES('a'));
        bench_switch(m, cases[i].switches);
        uint8_t wanted =
            cases[i].read == 'r' ? pravetz8a_rom.data[address - PRAVETZ_IO] : cases[i].read;
        uint8_t got = bench_read(m, address);
        bench_write(m, address, 0);
        int written = !in_space(m, "main", at) ? 'm' : !in_space(m, "aux", at) ? 'a' : '-';
        if (got != wanted || written != cases[i].written)
            FAIL("after \"%s\", %04X read %02X and wrote to %c", cases[i].switches, address, got,
                 written);
    }
    machine_free(m);
}

TEST(megaram_banks_are_separate_and_cost_nothing_until_written) {
    machine *m = bench_new("");
    pravetz *p = (pravetz *)m;
    bench_switch(m, "w09");
    for (unsigned bank = 0; bank < PRAVETZ_MOST_BANKS; bank++) {
        bench_write(m, 0xC073, bank);
        assert_int_equal(bench_read(m, 0x10), 0);
        assert_null(p->aux[bank]);
        bench_write(m, 0x10, 100 + bank);
    }
    for (unsigned bank = 0; bank < PRAVETZ_MOST_BANKS; bank++)
        assert_int_equal(in_space(m, "aux", bank << 16 | 0x10), 100 + bank);

    rig_set(m, "megaram=128");
    assert_null(p->aux[15]);
    bench_switch(m, "w09");
    bench_write(m, 0xC073, 5);
    bench_write(m, 0x10, 77);
    assert_int_equal(in_space(m, "aux", 0x10010), 77);
    machine_free(m);
}

/// A machine whose ROM has the number of each page in every byte of it, from `start` on.
static machine *with_numbered_rom(unsigned start) {
    buffer rom = {0};
    for (unsigned page = start / PAGE_BYTES; page < PAGE_COUNT; page++)
        buffer_fill(&rom, page, PAGE_BYTES);
    machine_setup setup;
    error_info err;
    machine_setup_init(&setup, machine_find_board("pravetz-8a", &err));
    assert_refused(machine_setup_fit_rom(&setup, "rom", "", (bytes){rom.data, 8192}, &err), err,
                   ERROR_BAD_SETTING, "16384 or 12288");
    assert_ok(machine_setup_fit_rom(&setup, "rom", "", buffer_bytes(&rom), &err), err);
    machine *m = machine_new(&setup, &err);
    machine_setup_free(&setup);
    buffer_free(&rom);
    bench_fill(m, "main", 0x400, 0x400, 0x11, 0x11); // What the floating bus will give.
    return bench_stop(m);
}

TEST(slot_and_internal_roms_follow_their_rules) {
    machine *m = with_numbered_rom(PRAVETZ_IO);
    assert_int_equal(bench_read(m, 0xC100), pravetz8a_printer_rom.data[0]);
    assert_int_equal(bench_read(m, 0xC200), 0x11);
    assert_int_equal(bench_read(m, 0xC800), 0x11);
    assert_int_equal(bench_read(m, 0xC355), 0xC3);
    assert_int_equal(bench_read(m, 0xC800), 0xC8);
    bench_read(m, 0xCFFF);
    assert_int_equal(bench_read(m, 0xC800), 0x11);
    bench_switch(m, "w0B");
    assert_int_equal(bench_read(m, 0xC355), 0x11);
    assert_int_equal(bench_read(m, 0xC800), 0x11);
    bench_switch(m, "w07");
    for (unsigned page = 0xC1; page <= 0xCF; page++)
        assert_int_equal(bench_read(m, page << 8), page);
    machine_free(m);
}

TEST(a_short_rom_ends_at_the_top_of_memory) {
    machine *m = with_numbered_rom(PRAVETZ_HIGH);
    assert_int_equal(bench_read(m, 0xD000), 0xD0);
    assert_int_equal(bench_read(m, 0xC300), 0xFF);
    machine_free(m);
}

// The keyboard.

static void set_keys(machine *m, const char *names, bool down) {
    char name[20];
    for (int used; sscanf(names, "%19[^+]%n", name, &used) == 1; names += used + !!names[used])
        machine_key(m, machine_find_key(m->type, name, &(error_info){0}), down);
    while (machine_busy(m))
        machine_run(m, UINT64_MAX);
}

/// Taps keys, and reads all eight bits of their code as a driver does.
static uint8_t code_of(machine *m, const char *names) {
    set_keys(m, names, true);
    set_keys(m, names, false);
    uint8_t code = bench_read(m, 0xC000) & 0x7F;
    bench_read(m, 0xC010);
    return code | (bench_read(m, 0xC060) & 0x80);
}

TEST(keys_give_their_codes_in_both_modes) {
    static const struct {
        const char *keys;
        uint8_t seven_bits, eight_bits;
    } cases[] = {
        {"A", 0xC1, 0xC1},
        {"Shift+A", 0xC1, 0x41},
        {"Cyr+A", 0xE1, 0xE1},
        {"Cyr+Shift+W", 0xF7, 0x77},
        {"Ctrl+Cyr+C", 0x83, 0x83},
        {"Shift+2", 0xC0, 0xC0},
        {"Shift+BracketLeft", 0xFB, 0x5B},
        {"Return", 0x8D, 0x8D},
        {"Esc", 0x9B, 0x9B},
        {"Left", 0x88, 0x88},
        {"Right", 0x95, 0x95},
        {"Up", 0x8B, 0x8B},
        {"Down", 0x8A, 0x8A},
        {"Tab", 0x89, 0x89},
        {"Delete", 0xFF, 0xFF},
    };
    machine *m = bench_new("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_write(m, 0xC060, 0);
        assert_true(bench_read(m, 0xC060) & 0x40);
        assert_int_equal(code_of(m, cases[i].keys), cases[i].seven_bits);
        bench_write(m, 0xC060, 1);
        assert_false(bench_read(m, 0xC060) & 0x40);
        assert_int_equal(code_of(m, cases[i].keys), cases[i].eight_bits);
    }
    machine_free(m);
}

TEST(the_locks_and_the_layout_choose_the_letter) {
    machine *m = bench_new("");
    bench_write(m, 0xC060, 1);
    code_of(m, "CyrLock");
    assert_int_equal(code_of(m, "D"), 0xE4); // Д
    rig_set(m, "layout=bds");
    assert_int_equal(code_of(m, "D"), 0xE1); // А
    rig_set(m, "layout=gost");
    assert_int_equal(code_of(m, "D"), 0xF7); // В
    code_of(m, "CapsLock");
    assert_int_equal(code_of(m, "D"), 0x77);
    assert_int_equal(code_of(m, "Cyr+Shift+D"), 0xC4);
    machine_free(m);
}

TEST(a_held_key_repeats_after_half_a_second) {
    machine *m = bench_new("");
    set_keys(m, "A", true);
    assert_true(bench_flag(m, 0xC000));
    assert_true(bench_flag(m, 0xC010));
    rig_wait(m, 480);
    assert_false(bench_flag(m, 0xC000));
    rig_wait(m, 80);
    assert_true(bench_flag(m, 0xC000));
    set_keys(m, "A", false);
    assert_false(bench_flag(m, 0xC010));
    rig_wait(m, 600);
    assert_false(bench_flag(m, 0xC000));
    machine_free(m);
}

/// Types into a guest that sends each key to the printer.
static void check_echo(const char *settings, bool eight_bits, const char *text,
                       const char *wanted) {
    machine *m = bench_new(settings);
    bench_write(m, 0xC060, eight_bits);
    bench_start(m, BYTES(0xAD, 0x00, 0xC0, // LDA $C000
                         0x10, 0xFB,       // BPL back
                         0x8D, 0x10, 0xC0, // STA $C010
                         0x0A,             // ASL
                         0xAC, 0x60, 0xC0, // LDY $C060
                         0xC0, 0x80,       // CPY #$80
                         0x6A,             // ROR
                         0x8D, 0x90, 0xC0, // STA $C090
                         0x4C, 0x00, 0x60));
    rig_type(m, text);
    buffer printed = rig_export(m, "printer", "");
    assert_string_equal(buffer_text(&printed), wanted);
    buffer_free(&printed);
    machine_free(m);
}

TEST(typing_loses_nothing_in_any_layout) {
    buffer all = {0};
    for (uint32_t character = ' '; character < 0x7F; character++)
        utf8_add(&all, character);
    for (uint32_t character = u'А'; character <= u'я'; character++)
        if (utf8_capital(character) != u'Ы')
            utf8_add(&all, character);
    buffer_printf(&all, "\taa\n\n");
    const char *text = buffer_text(&all);
    check_echo("layout=qwerty", true, text, text);
    check_echo("layout=bds", true, text, text);
    check_echo("layout=gost", true, text, text);
    check_echo("", false, "Print \"Жълт сыр\";2\n", "PRINT \"ЖЪЛТ СЪР\";2\n");
    buffer_free(&all);
}

TEST(reset_needs_control_and_returns_the_switches) {
    machine *m = bench_new("");
    bench_write(m, 0x1000, 0x5A);
    bench_write(m, 0xC060, 1);
    bench_switch(m, "w01 w05 w09 w0D r88");
    code_of(m, "Reset");
    assert_true(bench_flag(m, 0xC016));
    set_keys(m, "Ctrl+F2+Reset", true);
    assert_int_equal(((pravetz *)m)->switches,
                     SWITCH_TEXT | SWITCH_HIGH_BANK_2 | SWITCH_HIGH_WRITE);
    assert_int_equal(((pravetz *)m)->cpu.pc, rig_peek(m, 0xFFFC) | rig_peek(m, 0xFFFD) << 8);
    assert_int_equal(rig_peek(m, 0x1000), 0x5A);
    assert_false(bench_flag(m, 0xC061));
    assert_true(bench_flag(m, 0xC062));
    machine_free(m);
}

// Small devices and cards.

TEST(paddles_time_their_one_shots_and_buttons_read) {
    machine *m = bench_new("");
    machine_control(m, CONTROL_STICK_X, -128);
    machine_control(m, CONTROL_STICK2_X, 72);
    machine_control(m, CONTROL_STICK2_Y, 127);
    unsigned counts[4] = {0};
    bench_read(m, 0xC070);
    for (unsigned step = 0; step < 255; step++) {
        bench_wait(m, 11);
        for (unsigned i = 0; i < 4; i++)
            counts[i] += bench_flag(m, 0xC064 + i);
    }
    assert_memory_equal(counts, ((unsigned[]){0, 128, 200, 255}), sizeof counts);
    for (unsigned i = 0; i < 3; i++) {
        assert_false(bench_flag(m, 0xC061 + i));
        machine_control(m, CONTROL_BUTTON_1 + i, 1);
        assert_true(bench_flag(m, 0xC061 + i));
    }
    machine_free(m);
}

TEST(the_speaker_flips_on_every_access) {
    machine *m = bench_new("");
    bench_start(m, BYTES(0xA2, 100,        // LDX #100
                         0xCA, 0xD0, 0xFD, // DEX; BNE back
                         0x2C, 0x30, 0xC0, // BIT $C030
                         0x4C, 0x00, 0x60));
    assert_in_range(rig_count_sound(m, 1000), 2008, 2009); // Once in 508 cycles.
    machine_free(m);
}

TEST(the_printer_takes_ascii_too_and_is_emptied_by_ejecting) {
    machine *m = bench_new("");
    for (const char *next = "Dir b:\r\n\a\n\xF0\x8D"; *next; next++)
        bench_write(m, 0xC090, *next);
    buffer printed = rig_export(m, "", "txt");
    assert_string_equal(buffer_text(&printed), "Dir b:\n\nП\n");
    error_info err;
    assert_ok(machine_eject(m, "printer", &err), err);
    assert_refused(machine_export(m, "printer", "", &printed, &printed, &err), err, ERROR_NOT_FOUND,
                   "nothing to export");
    buffer_free(&printed);
    machine_free(m);
}

/// The two CPUs take turns, each counting in $10 or $11. The Z80 also writes to the language card.
static machine *with_two_cpus(const char *settings) {
    machine *m = bench_new(settings);
    rig_poke(m, 0x10, BYTES(0, 0));
    rig_poke(m, 0x1000,
             BYTES(0x21, 0x11, 0xF0, // LD HL,$F011
                   0x34,             // INC (HL)
                   0x22, 0x00, 0xB0, // LD ($B000),HL
                   0x32, 0x00, 0xE4, // LD ($E400),A
                   0xC3, 0x00, 0x00));
    bench_start(m, BYTES(0xE6, 0x10,       // INC $10
                         0x8D, 0x00, 0xC4, // STA $C400
                         0x4C, 0x00, 0x60));
    return m;
}

TEST(the_z80_card_takes_turns_with_the_6502) {
    machine *m = with_two_cpus("softcard=on");
    bench_wait(m, 100 * (12 + 60 / 2) - 10);
    assert_int_equal(rig_peek(m, 0x10), 100);
    assert_int_equal(rig_peek(m, 0x11), 100);
    assert_int_equal(in_space(m, "main", 0xD001), 0xF0);
    rig_check_determinism(m, 150, 1);
    machine_free(m);

    m = with_two_cpus("");
    bench_wait(m, 100 * 12);
    assert_int_equal(rig_peek(m, 0x10), 100);
    assert_int_equal(rig_peek(m, 0x11), 0);
    machine_free(m);
}

TEST(machine_code_loads_at_its_address_after_the_boot) {
    machine *m = rig_new("pravetz-8a", "");
    media_file file = {"a.bin", BYTES(0xA9, 0xDA, 0x8D, 0x00, 0x04, BENCH_STOP)};
    load_request request = {&file, 1, "", true, 0xBFFB, 100};
    media_report report;
    error_info err;
    assert_refused(machine_load(m, &request, &report, &err), err, ERROR_TOO_LARGE, "BFFF");
    media_report_free(&report);
    request.address = 0xBFFA;
    assert_ok(machine_load(m, &request, &report, &err), err);
    media_report_free(&report);
    rig_settle(m);
    rig_wait(m, 1);
    assert_int_equal(rig_text(m)[0], 'Z');
    machine_free(m);
}

// Determinism.

TEST(the_prompt_is_deterministic) {
    machine *m = rig_new("pravetz-8a", "");
    assert_true(machine_type(m, bytes_of_text("F800L\nЯ"), false, NULL, &(error_info){0}));
    rig_check_determinism(m, 1200, 2);
    machine_free(m);
}

/// Mostly accesses to $C0xx, the same in both memories, so that no switch leaves the code behind.
static void fill_with_random_code(machine *m, uint64_t *seed) {
    static const uint8_t accesses[] = {0xAD, 0x8D, 0x9D, 0xEE, 0xBD, 0x8C};
    buffer code = {0};
    while (code.size < PRAVETZ_BANK_BYTES) {
        uint8_t opcode = random_next(seed);
        if (random_below(seed, 3)) {
            buffer_add_u8(&code, accesses[opcode % sizeof accesses]);
            buffer_add_le16(&code, PRAVETZ_IO + random_below(seed, opcode < 8 ? 0x1000 : 0x100));
        } else if ((opcode & 0x0F) != BENCH_STOP) {
            buffer_add_u8(&code, opcode);
        }
    }
    bench_put(m, "main", 0, (bytes){code.data, PRAVETZ_BANK_BYTES});
    bench_put(m, "aux", 0, (bytes){code.data, PRAVETZ_BANK_BYTES});
    buffer_free(&code);
}

TEST(random_code_on_the_switches_is_deterministic) {
    static const char *const settings[] = {"megaram=64", "softcard=on refresh=50 monitor=mono"};
    for (uint64_t round = 0, seed = 3; round < COUNT_OF(settings); round++) {
        machine *m = bench_new(settings[round]);
        bench_insert_blank(m, "drive1", "dsk");
        bench_insert_blank(m, "drive2", "woz");
        fill_with_random_code(m, &seed);
        // Random code soon jams or loops, so it is started anew again and again.
        for (unsigned burst = 1; burst <= 3000; burst++) {
            assert_true(machine_jump(m, random_below(&seed, PRAVETZ_IO), &(error_info){0}));
            if (burst % 500 == 0)
                rig_check_determinism(m, 20, seed);
            bench_wait(m, 100);
        }
        machine_free(m);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_switch_shows_in_its_status_bit),
        cmocka_unit_test(switches_send_reads_and_writes_to_the_right_memory),
        cmocka_unit_test(megaram_banks_are_separate_and_cost_nothing_until_written),
        cmocka_unit_test(slot_and_internal_roms_follow_their_rules),
        cmocka_unit_test(a_short_rom_ends_at_the_top_of_memory),
        cmocka_unit_test(keys_give_their_codes_in_both_modes),
        cmocka_unit_test(the_locks_and_the_layout_choose_the_letter),
        cmocka_unit_test(a_held_key_repeats_after_half_a_second),
        cmocka_unit_test(typing_loses_nothing_in_any_layout),
        cmocka_unit_test(reset_needs_control_and_returns_the_switches),
        cmocka_unit_test(paddles_time_their_one_shots_and_buttons_read),
        cmocka_unit_test(the_speaker_flips_on_every_access),
        cmocka_unit_test(the_printer_takes_ascii_too_and_is_emptied_by_ejecting),
        cmocka_unit_test(the_z80_card_takes_turns_with_the_6502),
        cmocka_unit_test(machine_code_loads_at_its_address_after_the_boot),
        cmocka_unit_test(the_prompt_is_deterministic),
        cmocka_unit_test(random_code_on_the_switches_is_deterministic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
