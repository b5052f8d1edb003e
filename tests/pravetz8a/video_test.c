#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/firmware.h"
#include "tests/pravetz8a/bench.h"

enum {
    BLACK = 0x000000,
    WHITE = 0xFFFFFF,
    FIRST_LINE_AT = 70 * VIDEO_LINE_CYCLES, ///< In a frame of 60 Hz.
    FIRST_BYTE_AT = FIRST_LINE_AT + 25,
};

/// With every page black in graphics, and these switches worked.
static machine *with_blank_screen(const char *settings, const char *switches) {
    machine *m = bench_new(settings);
    bench_fill(m, "main", VIDEO_TEXT_PAGE, BENCH_CODE - VIDEO_TEXT_PAGE, 0, 0);
    bench_switch(m, switches);
    return m;
}

/// Pixels from `x` on, with '#' for any that is not black.
static const char *dots(const machine *m, unsigned x, unsigned y, unsigned count) {
    static char text[VIDEO_WIDTH + 1];
    canvas c = {0};
    machine_draw(m, &c);
    for (unsigned i = 0; i < count; i++)
        text[i] = c.picture.palette[picture_row(&c.picture, y)[x + i]] ? '#' : '.';
    text[count] = '\0';
    canvas_clear(&c);
    return text;
}

TEST(text_reads_in_both_sets_and_both_widths) {
    machine *m = bench_new("");
    bench_fill(m, "main", VIDEO_TEXT_PAGE, 2 * VIDEO_TEXT_PAGE, 0xA0, 0xA0);
    bench_fill(m, "aux", VIDEO_TEXT_PAGE, VIDEO_TEXT_PAGE, 0xA0, 0xA0);
    bench_put(m, "main", 0x400, BYTES(0x06, 0x31, 0x46, 0x71, 0x86, 0xB1, 0xC6, 0xE6));
    bench_put(m, "aux", 0x400, BYTES(0xF6, 0x5A));
    bench_put(m, "main", 0x880, BYTES(0xB2));
    assert_string_equal(rig_text(m), "F1F1Ф1FФ\n");
    bench_switch(m, "w0F");
    assert_string_equal(rig_text(m), "F1fяФ1FФ\n");
    bench_switch(m, "w0D");
    bench_write(m, 0xC073, 3);
    assert_string_equal(rig_text(m), "ЖFz1 f я Ф 1 F Ф\n");
    bench_switch(m, "w0C r55");
    assert_string_equal(rig_text(m), "\n2\n");
    bench_switch(m, "w01");
    assert_string_equal(rig_text(m), "F1fяФ1FФ\n");

    bench_put(m, "main", 0x650, BYTES(0xCD));
    bench_switch(m, "r50");
    assert_string_equal(rig_text(m), "");
    bench_switch(m, "r53");
    assert_int_equal(strspn(rig_text(m), "\n"), 20);
    assert_contains(rig_text(m), "M\n");
    machine_free(m);
}

TEST(text_is_normal_inverse_or_flashing) {
    machine *m = with_blank_screen("", "");
    bench_put(m, "main", 0x400, BYTES(0xA0, 0x20, 0x60, 0xCC));
    assert_string_equal(dots(m, 0, 3, 56),
                        "..............############################..##..........");
    rig_wait(m, 270);
    assert_string_equal(dots(m, 14, 3, 28), "##############..............");
    bench_put(m, "aux", 0x400, BYTES(0xCC, 0xA0));
    bench_switch(m, "w0D");
    assert_string_equal(dots(m, 0, 3, 28), ".#...................#######");
    machine_free(m);
}

static uint32_t block_colour(unsigned colour) {
    machine *m = with_blank_screen("", "r50");
    bench_write(m, 0x400, colour);
    uint32_t rgb = rig_pixel(m, 13, 3);
    assert_int_equal(rig_pixel(m, 14, 3) | rig_pixel(m, 13, 4), BLACK);
    machine_free(m);
    return rgb;
}

TEST(the_sixteen_colours_agree_in_gr40_gr80_and_gr560) {
    machine *m = with_blank_screen("", "r50 w0D r5E");
    uint32_t seen[16];
    for (unsigned colour = 0; colour < 16; colour++) {
        seen[colour] = block_colour(colour);
        for (unsigned other = 0; other < colour; other++)
            assert_int_not_equal(seen[other], seen[colour]);
        unsigned rotated = (colour * 0x11 >> 1) & 0x0F;
        bench_put(m, "aux", 0x400, BYTES(rotated << 4));
        bench_put(m, "main", 0x401, BYTES(colour << 4));
        bench_switch(m, "r56");
        assert_int_equal(rig_pixel(m, 6, 4), seen[colour]);
        assert_int_equal(rig_pixel(m, 7, 4), BLACK);
        assert_int_equal(rig_pixel(m, 21, 7), seen[colour]);

        uint32_t line = rotated * 0x1111111;
        bench_put(m, "aux", 0x2000, BYTES(line & 0x7F, line >> 14 & 0x7F));
        bench_put(m, "main", 0x2000, BYTES(line >> 7 & 0x7F, line >> 21 & 0x7F));
        bench_switch(m, "r57");
        for (unsigned x = 12; x < 16; x++)
            assert_int_equal(rig_pixel(m, x, 0), seen[colour]);
    }
    assert_int_equal(seen[0], BLACK);
    assert_int_equal(seen[15], WHITE);
    machine_free(m);
}

TEST(gr280_has_its_six_colours) {
    static const struct {
        uint8_t even, odd, colour;
    } fills[] = {{0x55, 0x2A, 3}, {0x2A, 0x55, 12}, {0xD5, 0xAA, 6},
                 {0xAA, 0xD5, 9}, {0x7F, 0x7F, 15}, {0x80, 0x80, 0}};
    machine *m = with_blank_screen("", "r50 r57");
    for (size_t i = 0; i < COUNT_OF(fills); i++) {
        bench_fill(m, "main", 0x2000, VIDEO_COLUMNS, fills[i].even, fills[i].odd);
        uint32_t wanted = block_colour(fills[i].colour);
        for (unsigned x = 26; x < 32; x += 2)
            assert_int_equal(rig_pixel(m, x, 0), wanted);
    }
    bench_put(m, "main", 0x5C82, BYTES(0x44, 0x01)); // Dots 16, 20 and 21 of line 15, on page 2.
    bench_switch(m, "r55");
    assert_string_equal(dots(m, 28, 15, 18), "....##......####..");
    assert_int_equal(rig_pixel(m, 32, 15), block_colour(3));
    assert_int_equal(rig_pixel(m, 42, 15), WHITE);
    machine_free(m);
}

TEST(a_monochrome_monitor_shows_every_dot) {
    machine *m = with_blank_screen("monitor=green", "r50 r57");
    bench_put(m, "main", 0x2000, BYTES(0x45, 0x82));
    bench_put(m, "aux", 0x2000, BYTES(0x83));
    assert_string_equal(dots(m, 0, 0, 21), "##..##......###..##..");
    assert_int_equal(rig_pixel(m, 0, 0), 0x40FF60);
    bench_switch(m, "w0D r5E");
    assert_string_equal(dots(m, 0, 0, 14), "##.....#.#...#");
    bench_switch(m, "r5F r56");
    bench_put(m, "main", 0x400, BYTES(0x01, 0x01));
    assert_string_equal(dots(m, 0, 0, 21), "#...#...#...#...#...#");
    machine_free(m);
}

TEST(mixed_modes_end_in_four_rows_of_text) {
    static const char *const modes[] = {"r5F",         "r5F r57", "r5F w0D",
                                        "r5F r57 w0D", "r5E w0D", "r5E r57 w0D"};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        machine *m = with_blank_screen("", "r50 r53");
        bench_switch(m, modes[i]);
        bench_put(m, "main", 0x650, BYTES(0x20));
        bench_put(m, "aux", 0x650, BYTES(0xA0));
        assert_string_equal(dots(m, 0, 159, 14), "..............");
        assert_string_equal(dots(m, 0, 160, 14), i < 2 ? "##############" : ".......#######");
        machine_free(m);
    }
}

TEST(a_mode_change_takes_effect_under_the_beam) {
    machine *m = with_blank_screen("", "r50 r57");
    bench_fill(m, "main", VIDEO_HIRES_PAGE, VIDEO_HIRES_PAGE, 0x7F, 0x7F);
    bench_wait(m, FIRST_BYTE_AT + 100 * VIDEO_LINE_CYCLES + 8);
    bench_switch(m, "r55");
    // A game now wipes the page that it has hidden; what the beam drew from it must stay.
    bench_fill(m, "main", VIDEO_HIRES_PAGE, VIDEO_HIRES_PAGE, 0, 0);
    rig_check_determinism(m, 15, 1);
    machine_run(m, UINT64_MAX);
    assert_int_equal(rig_pixel(m, 559, 99), WHITE);
    assert_string_equal(dots(m, 138, 100, 4), "##..");
    assert_int_equal(rig_pixel(m, 0, 101), BLACK);
    machine_run(m, UINT64_MAX);
    assert_int_equal(rig_pixel(m, 559, 99), BLACK);
    machine_free(m);
}

TEST(the_vertical_blank_fills_what_192_lines_leave) {
    static const struct {
        const char *setting;
        unsigned lines;
    } rates[] = {{"", 262}, {"refresh=50", 312}};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        machine *m = bench_new(rates[i].setting);
        unsigned blank = 0, all = 0;
        for (bool ended = false; !ended; ended = machine_run(m, m->now + 1), all++)
            blank += !bench_flag(m, 0xC019);
        assert_int_equal(all, rates[i].lines * 65);
        assert_int_equal(blank, (rates[i].lines - 192) * 65);
        machine_free(m);
    }
}

TEST(the_floating_bus_holds_what_the_scanner_fetched) {
    static const struct {
        const char *switches;
        unsigned cycle;
        uint16_t address;
    } cases[] = {
        {"", FIRST_BYTE_AT, 0x0400},
        {"", FIRST_LINE_AT, 0x0468},
        {"", FIRST_LINE_AT + 1, 0x0468},
        {"r55", FIRST_BYTE_AT + 191 * 65 + 39, 0x0BF7},
        {"r50 r57", FIRST_BYTE_AT + 15 * 65 + 2, 0x3C82},
        {"r50 r57 r53", FIRST_BYTE_AT + 160 * 65, 0x0650},
        {"", 25, 0x0478},                        // Line 192, the first of the blank.
        {"r50 r57", FIRST_BYTE_AT - 65, 0x3FF8}, // The last.
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = with_blank_screen("", cases[i].switches);
        bench_write(m, cases[i].address, 0x5A);
        bench_wait(m, cases[i].cycle);
        assert_int_equal(bench_read(m, 0xC040), 0x5A);
        machine_free(m);
    }
}

TEST(only_what_changed_is_drawn_again) {
    machine *m = with_blank_screen("", "");
    canvas c = {0};
    machine_draw(m, &c);
    assert_int_equal(c.picture.colours, 2);
    memset(c.picture.touched, 0, sizeof c.picture.touched);
    bench_write(m, 0x428, 0xC1);
    rig_wait(m, 270);
    machine_draw(m, &c);
    for (unsigned band = 0; band < picture_bands(&c.picture); band++)
        assert_int_equal(c.picture.touched[band] != 0, band == 8);
    canvas_clear(&c);
    machine_free(m);
}

TEST(a_canvas_kept_up_cell_by_cell_is_the_one_drawn_afresh) {
    static const char *const flips[] = {"r50", "r50", "r51", "r52", "r53", "r54", "r55", "r56",
                                        "r57", "r57", "r5E", "r5F", "w0C", "w0D", "w0E", "w0F"};
    uint64_t seed = 1;
    for (int colour = 0; colour < 2; colour++) {
        machine *m = with_blank_screen(colour ? "" : "monitor=green", "");
        canvas kept = {0};
        for (unsigned round = 0; round < 100; round++) {
            if (round % 2)
                bench_switch(m, flips[random_below(&seed, COUNT_OF(flips))]);
            for (unsigned i = 0; i < 40; i++) {
                unsigned page = i % 2 ? VIDEO_TEXT_PAGE : VIDEO_HIRES_PAGE;
                bench_put(m, i % 3 ? "main" : "aux", page * (1 + i / 20) + random_below(&seed, 128),
                          BYTES(random_next(&seed)));
            }
            rig_wait(m, random_below(&seed, 40));
            canvas fresh = {0};
            machine_draw(m, &kept);
            machine_draw(m, &fresh);
            assert_int_equal(kept.picture.colours, fresh.picture.colours);
            assert_true(
                !memcmp(kept.picture.pixels, fresh.picture.pixels, VIDEO_WIDTH * VIDEO_LINES));
            canvas_clear(&fresh);
        }
        canvas_clear(&kept);
        machine_free(m);
    }
}

// Font files, made here from our own font.

static buffer adapted_font(bytes file) {
    error_info err;
    buffer font = {0};
    assert_ok(machine_find_board("pravetz-8a", &err)->info.roms[ROM_FONT].adapt(file, &font, &err),
              err);
    return font;
}

static void check_font(const uint8_t *file, size_t size, size_t same_bytes) {
    buffer font = adapted_font((bytes){file, size});
    assert_int_equal(font.size, CHARSET_FONT_BYTES);
    assert_memory_equal(font.data, pravetz8a_font.data, same_bytes);
    buffer_free(&font);
}

TEST(font_files_are_read_in_every_layout) {
    const uint8_t *own = pravetz8a_font.data;
    uint8_t mirrored[CHARSET_FONT_BYTES] = {0}, sheet[62 + 256 * 512 / 8] = "BM";
    for (unsigned i = 0; i < CHARSET_FONT_BYTES; i++) {
        unsigned code = i / 8, y = 511 - (code / 16 * 16 + i % 8 * 2);
        for (unsigned dot = 0; dot < 7; dot++) {
            bool lit = own[i] >> dot & 1;
            mirrored[i] |= (lit ^ (code % 256 < 0x80)) << (6 - dot);
            sheet[62 + y * 32 + code % 16 * 2 + dot / 4] |= lit * 0xC0 >> dot % 4 * 2;
        }
    }
    check_font(own, CHARSET_FONT_BYTES, CHARSET_FONT_BYTES);
    check_font(mirrored, sizeof mirrored, CHARSET_FONT_BYTES);
    check_font(sheet, sizeof sheet, CHARSET_FONT_BYTES);
    check_font(mirrored, sizeof mirrored / 2, CHARSET_FONT_BYTES / 2);
}

TEST(apples_font_reads_as_latin) {
    uint8_t file[CHARSET_FONT_BYTES] = {0};
    for (unsigned i = 0; i < CHARSET_FONT_BYTES / 2; i++)
        file[i] = ~pravetz8a_font.data[i / 256 == 4 ? i + 0x40 * 8 : i];
    buffer font = adapted_font((bytes){file, sizeof file});
    assert_memory_equal(font.data, pravetz8a_font.data, 0x80 * 8);
    assert_int_equal(charset_character(font.data, 0xE6, false), 'f');
    assert_int_equal(charset_character(font.data, 0x46, true), 'F');
    buffer_free(&font);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_reads_in_both_sets_and_both_widths),
        cmocka_unit_test(text_is_normal_inverse_or_flashing),
        cmocka_unit_test(the_sixteen_colours_agree_in_gr40_gr80_and_gr560),
        cmocka_unit_test(gr280_has_its_six_colours),
        cmocka_unit_test(a_monochrome_monitor_shows_every_dot),
        cmocka_unit_test(mixed_modes_end_in_four_rows_of_text),
        cmocka_unit_test(a_mode_change_takes_effect_under_the_beam),
        cmocka_unit_test(the_vertical_blank_fills_what_192_lines_leave),
        cmocka_unit_test(the_floating_bus_holds_what_the_scanner_fetched),
        cmocka_unit_test(only_what_changed_is_drawn_again),
        cmocka_unit_test(a_canvas_kept_up_cell_by_cell_is_the_one_drawn_afresh),
        cmocka_unit_test(font_files_are_read_in_every_layout),
        cmocka_unit_test(apples_font_reads_as_latin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
