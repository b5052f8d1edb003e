// The board against its manual: memory, display, time and ports.
#include "tests/orionpro/bench.h"

enum {
    BLACK = 0x000000,
    BLUE = 0x0000CC,
    GREEN = 0x00CC00,
    RED = 0xCC0000,
    WHITE = 0xCCCCCC,
};

/// The manual's colours 0 to 15.
static const uint32_t colours[] = {
    BLACK,    BLUE,     GREEN,    0x00CCCC, RED,      0xCC00CC, 0xCCCC00, WHITE,
    0x444444, 0x0000FF, 0x00FF00, 0x00FFFF, 0xFF0000, 0xFF00FF, 0xFFFF00, 0xFFFFFF,
};

// Memory.

/// Asserts that the CPU reads and writes this segment at this address.
static void assert_segment(machine *m, uint16_t address, unsigned segment) {
    uint32_t place = segment * SEGMENT + address % SEGMENT;
    for (unsigned value = 0x5A; value <= 0x5B; value++) {
        // LD A,value; LD (address),A; HALT
        bench_start(m, BYTES(0x3E, value, 0x32, address & 0xFF, address >> 8, 0x76));
        machine_run(m, m->now + 200);
        assert_int_equal(bench_read(m, "ram", place), value);
    }
    bench_write(m, "ram", place, BYTES(0xC7));
    assert_int_equal(rig_peek(m, address), 0xC7);
    bench_write(m, "ram", place, BYTES(0));
}

TEST(a_page_is_four_segments) {
    machine *m = bench_new("");
    for (unsigned page = 0; page < 16; page++) {
        bench_out(m, 0x08, page);
        for (unsigned quarter = 0; quarter < 4; quarter++)
            assert_segment(m, quarter * SEGMENT + 0x3FFF, page % 8 * 4 + quarter);
        assert_int_equal(bench_in(m, 0x08), page);
    }
    machine_free(m);
}

TEST(each_window_lies_over_the_page) {
    machine *m = bench_new("");
    bench_out(m, 0x08, 2);
    for (unsigned window = 0; window < 3; window++) {
        bench_out(m, 0x04 + window, 16 + window);
        bench_out(m, 0x0A, 1 << window);
        for (unsigned quarter = 0; quarter < 4; quarter++)
            assert_segment(m, quarter * SEGMENT + 1, quarter == window ? 16 + window : 8 + quarter);
        assert_int_equal(bench_in(m, 0x04 + window), 16 + window);
    }
    machine_free(m);
}

TEST(expansion_ram_has_pages_up_to_1_mb_and_segments_up_to_4) {
    static const struct {
        const char *setting;
        unsigned last_segment, page_15;
    } sizes[] = {
        {"ram=512k", 31, 28}, {"ram=1m", 63, 60}, {"ram=2m", 127, 60}, {"ram=4m", 255, 60}};
    for (unsigned i = 0; i < COUNT_OF(sizes); i++) {
        machine *m = bench_new(sizes[i].setting);
        bench_out(m, 0x08, 0xFF);
        bench_out(m, 0x05, 0xFF);
        bench_out(m, 0x0A, 0x02);
        assert_segment(m, 0x0001, sizes[i].page_15);
        assert_segment(m, 0x4001, sizes[i].last_segment);
        rig_poke(m, 0x4001, BYTES(1));
        assert_int_equal(bench_read(m, "ram", sizes[i].last_segment / 2 * SEGMENT + 1), 0);
        machine_free(m);
    }
}

TEST(roms_lie_over_windows_and_take_no_writes) {
    static uint8_t rom2[0x10000];
    for (unsigned i = 0; i < sizeof rom2; i++)
        rom2[i] = 0xA0 + i / 0x2000;
    machine *m = bench_new("");
    bench_fit_rom(m, "rom2", (bytes){rom2, sizeof rom2});
    bench_out(m, 0xFB, 0);
    bench_out(m, 0x04, 10);
    bench_out(m, 0x0A, 0x11);
    assert_int_equal(rig_peek(m, 0x0000), 0x76);
    assert_int_equal(rig_peek(m, 0x1FFF), 0xFF); // The padding of a short file.
    assert_segment(m, 0x2000, 10);
    bench_out(m, 0x0A, 0x09);
    assert_segment(m, 0x1FFF, 10);
    for (unsigned segment = 0; segment < 10; segment++) {
        bench_out(m, 0x09, segment);
        assert_int_equal(rig_peek(m, 0x3FFF), 0xA0 + segment % 8);
    }
    bench_out(m, 0x0A, 0x19);
    bench_start(m, BYTES(0x21, 0x55, 0x55, 0x22, 0xFF, 0x1F, 0x76)); // LD (1FFF),HL
    rig_wait(m, 1);
    assert_int_equal(bench_read(m, "ram", 10 * SEGMENT + 0x1FFF), 0);
    assert_int_equal(bench_read(m, "ram", 10 * SEGMENT + 0x2000), 0);
    machine_free(m);
}

TEST(rom1_stays_in_from_a_reset_until_port_fb_is_written) {
    machine *m = bench_new("");
    machine_reset(m, false);
    bench_out(m, 0x0B, 0x80);
    assert_int_equal(bench_in(m, 0x0A), 0);
    assert_int_equal(bench_in(m, 0x0B), 0x80);
    assert_int_equal(rig_peek(m, 0), 0x76);
    bench_out(m, 0xFB, 0);
    assert_int_equal(rig_peek(m, 0), 0);
    machine_free(m);
}

TEST(the_top_4_kb_can_be_pinned_to_segment_31) {
    machine *m = bench_new("");
    bench_out(m, 0x08, 2);
    assert_segment(m, 0xF000, 11);
    bench_out(m, 0x0A, 0x40);
    assert_segment(m, 0xEFFF, 11);
    for (unsigned address = 0xF000; address <= 0xFFFF; address += 0x100)
        assert_segment(m, address, 31);
    machine_free(m);
}

TEST(orion_128_mode_has_its_own_page_and_ports_in_memory) {
    machine *m = bench_new("");
    bench_write(m, "ram", 31 * SEGMENT + 0x3900, BYTES(0xC3));
    bench_out(m, 0x08, 5);
    bench_out(m, 0x0A, 0x80);
    assert_segment(m, 0x0001, 0);
    assert_segment(m, 0xF3FF, 31);
    rig_poke(m, 0xF900, BYTES(1));
    assert_segment(m, 0x0001, 4);
    assert_int_equal(rig_peek(m, 0xF900), 0xC3);
    rig_poke(m, 0xFD77, BYTES(2));
    assert_segment(m, 0x0001, 8);

    static const uint16_t pairs[][2] = {
        {0xF4FC, 0x18}, {0xF501, 0x29}, {0xF701, 0x11}, {0xF712, 0x12}};
    rig_poke(m, 0xF403, BYTES(0x80));
    rig_poke(m, 0xF503, BYTES(0x90));
    for (unsigned i = 0; i < COUNT_OF(pairs); i++) {
        rig_poke(m, pairs[i][0], BYTES(0x30 + i));
        assert_int_equal(bench_in(m, pairs[i][1]), 0x30 + i);
        assert_int_equal(rig_peek(m, pairs[i][0]), 0x30 + i);
    }
    assert_int_equal(rig_peek(m, 0xF600), 0xFF);

    error_info err;
    assert_ok(machine_insert_blank(m, "b", "", &err), err);
    static const uint16_t drive_controls[] = {0xF704, 0xF714, 0xF720};
    for (unsigned i = 0; i < 2 * COUNT_OF(drive_controls); i++) {
        rig_poke(m, drive_controls[i / 2], BYTES(i % 2));
        assert_int_equal(rig_peek(m, 0xF700) & 0x80, i % 2 ? 0 : 0x80);
    }
    machine_free(m);
}

// The display.

/// Sets the byte of column 1, line 2.
static void paint(machine *m, unsigned segment, uint8_t bits) {
    bench_write(m, "ram", segment * SEGMENT + 0x102, BYTES(bits));
}

static uint32_t dot(const machine *m, unsigned place) {
    return rig_pixel(m, 8 + place, 2);
}

TEST(modes_of_one_or_two_planes_on_every_screen) {
    // The dots are: neither plane, page 0 alone, page 1 alone, both. As colours, 3C is cyan
    // behind bright red.
    static const struct {
        uint8_t mode;
        uint32_t dots[4];
    } modes[] = {
        {0x00, {BLACK, GREEN, BLACK, GREEN}},
        {0x01, {WHITE, GREEN, WHITE, GREEN}},
        {0x02, {BLACK, BLACK, BLACK, BLACK}},
        {0x03, {BLACK, BLACK, BLACK, BLACK}},
        {0x04, {BLACK, GREEN, RED, BLUE}},
        {0x05, {WHITE, GREEN, RED, BLUE}},
        {0x08, {BLACK, GREEN, BLACK, GREEN}},
        {0x0B, {BLACK, BLACK, BLACK, BLACK}},
        {0x0D, {WHITE, GREEN, RED, BLUE}},
        {0x06, {0x00CCCC, 0xFF0000, 0x00CCCC, 0xFF0000}},
        {0x07, {0x00CCCC, 0xFF0000, 0x00CCCC, 0xFF0000}},
        {0x0E, {BLUE, 0xFFFF00, BLUE, 0xFFFF00}},
        {0x0F, {BLUE, 0xFFFF00, BLUE, 0xFFFF00}},
    };
    for (unsigned screen = 0; screen < 4; screen++) {
        machine *m = bench_new("");
        bench_out(m, 0xFA, screen);
        bench_out(m, 0xFC, 0x1E);
        paint(m, 3 - screen, 0x50);
        paint(m, 7 - screen, 0x3C);
        for (unsigned i = 0; i < COUNT_OF(modes); i++) {
            bench_out(m, 0xF8, modes[i].mode);
            for (unsigned place = 0; place < 4; place++)
                assert_int_equal(dot(m, place), modes[i].dots[place]);
        }
        machine_free(m);
    }
}

TEST(modes_of_three_or_four_planes_on_both_screens) {
    for (unsigned screen = 0; screen < 4; screen++) {
        machine *m = bench_new("");
        unsigned down = screen & 2;
        bench_out(m, 0xFA, screen);
        paint(m, 6 - down, 0x55); // Blue
        paint(m, 3 - down, 0x33); // Green
        paint(m, 2 - down, 0x0F); // Red
        paint(m, 7 - down, 0xFF); // Intensity
        for (unsigned i = 0; i < 16; i++) {
            bench_out(m, 0xF8, (i < 8 ? 0x10 : 0x14) | (i & 0x0B));
            assert_int_equal(dot(m, i % 8), colours[i]);
        }
        machine_free(m);
    }
}

TEST(the_wide_screen_has_16_more_columns_and_no_idle_colours) {
    machine *m = bench_new("");
    canvas c = {0};
    bench_write(m, "ram", 4 * SEGMENT - 1, BYTES(0x01));
    for (unsigned wide = 0; wide < 2; wide++) {
        bench_out(m, 0xFA, wide << 7);
        machine_draw(m, &c);
        assert_int_equal(c.picture.width, wide ? 512 : 384);
        assert_int_equal(c.picture.height, 256);
        assert_int_equal(c.picture.colours, 2);
    }
    assert_int_equal(rig_pixel(m, 511, 255), GREEN);
    canvas_clear(&c);
    machine_free(m);
}

TEST(the_palette_recolours_only_the_multicards_output) {
    machine *m = bench_new("");
    paint(m, 3, 0x80);
    for (unsigned gun = 0; gun < 3; gun++)
        bench_out(m, 0xE0 + gun, 0x81 + gun); // Green is cell 8.
    assert_int_equal(dot(m, 0), 0x112233);
    rig_set(m, "palette=off");
    assert_int_equal(dot(m, 0), GREEN);
    machine_free(m);
}

TEST(test0_of_the_manual_draws_its_chequer) {
    enum {
        PASS_CYCLES = 4 * 1923987
    };
    machine *m = rig_new("orion-pro", "dip=00");
    bench_fit_rom(m, "rom1",
                  BYTES(0x3E, 0x00, 0xED, 0x47, 0xDB, 0x00, 0xFE, 0x07, 0x28, 0x2A, 0xFE, 0x0F,
                        0x20, 0xF6, 0x21, 0x00, 0xC0, 0xED, 0x57, 0x16, 0x03, 0x06, 0x00, 0x0E,
                        0x0F, 0x77, 0x23, 0x0D, 0x20, 0xFB, 0x2F, 0x05, 0x20, 0xF5, 0x15, 0x20,
                        0xF0, 0x2F, 0xED, 0x47, 0x21, 0x00, 0x00, 0x23, 0x7D, 0xB4, 0xC2, 0x2B,
                        0x00, 0xF2, 0x04, 0x00, 0x3E, 0x80, 0xD3, 0x07, 0xD3, 0x00, 0xC3, 0x04,
                        0x00));
    rig_wait(m, 300);
    assert_int_equal(rig_pixel(m, 0, 15), BLACK);
    rig_set(m, "dip=0F"); // The running guest sees it.
    uint64_t start = m->now;
    canvas c = {0};
    for (unsigned pass = 0; pass < 2; pass++) {
        for (uint64_t until = start + (pass + 1) * PASS_CYCLES - 100; m->now < until;)
            machine_run(m, until);
        machine_draw(m, &c);
        for (unsigned k = 0; k < 48 * 256; k++) {
            uint8_t index = picture_row(&c.picture, k % 256)[k / 256 * 8 + k % 8];
            assert_int_equal(c.picture.palette[index],
                             k < 11520 && (k / 15 + pass) % 2 ? GREEN : BLACK);
        }
    }
    canvas_clear(&c);
    machine_free(m);
}

// Time.

TEST(clocks_and_wait_states) {
    // LD A,(HL); IN A,(FD); JP 0 is 28 T-states, with 3 opcode fetches, 4 reads and a port.
    const bytes loop = BYTES(0x7E, 0xDB, 0xFD, 0xC3, 0x00, 0x00);
    static const struct {
        const char *settings;
        uint8_t dispatcher;
        unsigned cycles;
    } cases[] = {
        {"", 0x20, 4 * 28},
        {"", 0x30, 4 * 28},
        {"clock=2.5", 0x00, 4 * 28},
        {"", 0x00, 28 + 5},
        {"clock=5", 0x00, 2 * (28 + 5)},
        {"", 0x10, 28 + 8},
        {"rom-waits=off", 0x10, 28 + 5},
    };
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        machine *m = rig_new("orion-pro", cases[i].settings);
        bench_fit_rom(m, "rom1", loop);
        bench_write(m, "ram", 0, loop);
        bench_out(m, 0xFB, 0);
        bench_out(m, 0x0A, cases[i].dispatcher);
        for (unsigned step = 0; step < 3; step++)
            machine_run(m, m->now + 1);
        assert_int_equal(m->now, cases[i].cycles);
        machine_free(m);
    }
}

TEST(the_timer_interrupts_once_a_frame_through_vector_00) {
    machine *m = bench_new("");
    assert_int_equal(m->frame_cycles, FRAME_CYCLES);
    rig_poke(m, 0xF700, BYTES(0x00, 0x80));
    rig_poke(m, 0x8000, BYTES(0x34, 0xFB, 0xC9)); // INC (HL); EI; RET
    // LD HL,7000; LD SP,HL; LD A,F7; LD I,A; IM 2; EI; JR $
    bench_start(
        m, BYTES(0x21, 0x00, 0x70, 0xF9, 0x3E, 0xF7, 0xED, 0x47, 0xED, 0x5E, 0xFB, 0x18, 0xFE));
    rig_wait(m, 100);
    assert_int_equal(rig_peek(m, 0x7000), 0);
    bench_out(m, 0xFB, 0x40);
    rig_wait(m, 1000);
    assert_int_equal(rig_peek(m, 0x7000), 50);
    machine_free(m);
}

// Ports.

TEST(the_speaker_flips_and_the_dac_has_16_levels) {
    machine *m = bench_new("");
    bench_start(m, BYTES(0xD3, 0xFF, 0x10, 0xFE, 0x18, 0xFA)); // A flip each 3,346 T-states.
    bench_out(m, 0x0A, 0x20);
    assert_in_range(rig_count_sound(m, 1000), 745, 749);
    for (unsigned level = 1, last = m->sound_level; level < 16; level++, last = m->sound_level) {
        bench_out(m, 0xFE, 0xF0 + level);
        assert_true(m->sound_level > last);
    }
    machine_free(m);
}

static void hold(machine *m, const char *name, bool down) {
    error_info err;
    machine_key(m, machine_find_key(m->type, name, &err), down);
    rig_wait(m, 400);
}

TEST(each_keyboard_has_its_own_matrix) {
    static const struct {
        const char *name;
        uint8_t rk86_line, rk86_bit, ms7007_line, ms7007_bit;
    } keys[] = {{"Home", 0, 0, 4, 6},  {"Return", 1, 2, 6, 6}, {"7", 2, 7, 9, 0},
                {"Slash", 3, 7, 6, 7}, {"A", 4, 1, 5, 3},      {"O", 5, 7, 8, 3},
                {"V", 6, 6, 10, 5},    {"Space", 7, 7, 6, 4}};
    machine *m = bench_new("");
    rig_settle(m);
    for (unsigned i = 0; i < COUNT_OF(keys); i++) {
        hold(m, keys[i].name, true);
        rig_set(m, "dip=07");
        bench_out(m, 0x1B, 0x8A);
        for (unsigned line = 0; line < 8; line++) {
            bench_out(m, 0x18, ~(1 << line));
            assert_int_equal(bench_in(m, 0x19) ^ 0xFF, (line == keys[i].rk86_line)
                                                           << keys[i].rk86_bit);
        }
        rig_set(m, "dip=03");
        bench_out(m, 0x1B, 0x98);
        for (unsigned line = 0; line < 11; line++) {
            bench_out(m, 0x19, ~(1 << line));
            bench_out(m, 0x1A, ~(1 << line >> 8));
            assert_int_equal(bench_in(m, 0x18) ^ 0xFF, (line == keys[i].ms7007_line)
                                                           << keys[i].ms7007_bit);
        }
        hold(m, keys[i].name, false);
    }
    rig_set(m, "dip=07");
    bench_out(m, 0x1B, 0x8A);
    hold(m, "Ctrl", true);
    assert_int_equal(bench_in(m, 0x1A) & 0xE0, 0xA0);
    machine_free(m);
}

TEST(the_mouse_gives_a_step_for_each_look_and_the_joystick_its_position) {
    machine *m = bench_new("");
    machine_control(m, CONTROL_MOUSE_X, -2);
    machine_control(m, CONTROL_MOUSE_Y, 1);
    machine_control(m, CONTROL_MOUSE_RIGHT, 1);
    bench_start(m, BYTES(0x21, 0x00, 0x80, 0x01, 0x1E, 0x03, 0xED, 0xB2, 0x76)); // INIR of 3
    rig_wait(m, 1);
    assert_int_equal(rig_peek(m, 0x8000), 0xDA);
    assert_int_equal(rig_peek(m, 0x8001), 0xDE);
    assert_int_equal(rig_peek(m, 0x8002), 0xDF);
    assert_int_equal(bench_in(m, 0x1F), 0xFF);
    machine_control(m, CONTROL_STICK_X, 127);
    machine_control(m, CONTROL_STICK_Y, -128);
    machine_control(m, CONTROL_BUTTON_1, 1);
    assert_int_equal(bench_in(m, 0x1F), 0xE5);
    machine_free(m);
}

TEST(the_electronic_disks_are_apart_and_outlast_a_reset) {
    machine *m = bench_new("");
    for (unsigned page = 0; page < 16; page++) {
        bench_write(m, "ports", 0xA0, BYTES(page, 0x12, 0x34, 0xD0 + page, 0xC0 + page));
        assert_int_equal(bench_read(m, "ram-disk", page << 16 | 0x1234), 0xD0 + page);
    }
    machine_reset(m, false);
    bench_out(m, 0xA0, 0);
    assert_int_equal(bench_in(m, 0xA3), 0xD0);
    assert_int_equal(bench_in(m, 0xA4), 0xCE); // 128 KB is two pages.
    machine_reset(m, true);
    assert_int_equal(bench_read(m, "ram-disk", 0x1234), 0);
    machine_free(m);
}

TEST(random_code_with_random_port_writes_is_deterministic) {
    static const uint8_t ports[] = {0x02, 0x04, 0x05, 0x09, 0x0A, 0x0B, 0x10, 0x10, 0x13, 0x14,
                                    0x1B, 0xA3, 0xE0, 0xF8, 0xF9, 0xFA, 0xFB, 0xFC, 0xFF};
    static uint8_t code[8 * SEGMENT];
    for (uint64_t round = 0, seed = 5; round < 6; round++) {
        for (size_t i = 0; i < sizeof code; i++) {
            code[i] = random_next(&seed);
            code[i] += code[i] == 0x76; // A HALT would soon end it all.
            if (i % 8 == 7)
                memcpy(code + i - 1, (uint8_t[]){0xD3, ports[random_below(&seed, sizeof ports)]},
                       2);
        }
        machine *m = bench_new(round % 2 ? "clock=5 floppy=real" : "ram=4m");
        bench_fit_rom(m, "rom1", (bytes){code, 0x2000});
        for (unsigned segment = 0; segment < 32; segment += 8)
            bench_write(m, "ram", segment * SEGMENT, (bytes){code, sizeof code});
        error_info err;
        assert_ok(machine_insert_blank(m, "a", "", &err), err);
        rig_check_determinism(m, 100, round);
        rig_wait(m, 100);
        assert_string_equal(rig_text(m), "");
        machine_free(m);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_page_is_four_segments),
        cmocka_unit_test(each_window_lies_over_the_page),
        cmocka_unit_test(expansion_ram_has_pages_up_to_1_mb_and_segments_up_to_4),
        cmocka_unit_test(roms_lie_over_windows_and_take_no_writes),
        cmocka_unit_test(rom1_stays_in_from_a_reset_until_port_fb_is_written),
        cmocka_unit_test(the_top_4_kb_can_be_pinned_to_segment_31),
        cmocka_unit_test(orion_128_mode_has_its_own_page_and_ports_in_memory),
        cmocka_unit_test(modes_of_one_or_two_planes_on_every_screen),
        cmocka_unit_test(modes_of_three_or_four_planes_on_both_screens),
        cmocka_unit_test(the_wide_screen_has_16_more_columns_and_no_idle_colours),
        cmocka_unit_test(the_palette_recolours_only_the_multicards_output),
        cmocka_unit_test(test0_of_the_manual_draws_its_chequer),
        cmocka_unit_test(clocks_and_wait_states),
        cmocka_unit_test(the_timer_interrupts_once_a_frame_through_vector_00),
        cmocka_unit_test(the_speaker_flips_and_the_dac_has_16_levels),
        cmocka_unit_test(each_keyboard_has_its_own_matrix),
        cmocka_unit_test(the_mouse_gives_a_step_for_each_look_and_the_joystick_its_position),
        cmocka_unit_test(the_electronic_disks_are_apart_and_outlast_a_reset),
        cmocka_unit_test(random_code_with_random_port_writes_is_deterministic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
