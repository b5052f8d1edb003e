// What the CRT controller and DMA make of memory, in the picture and as text.
#include "machines/rk86/rk86.h"
#include "tests/support/rig.h"

enum {
    VIDEO = 0x4000,
    DMA_TO_CRT = 0x4000, ///< The type bits of a count.
    STANDARD_START = 0x27,
    // 8 cells by 2 rows of 8 lines, with the underline on line 4 and a long retrace.
    COLUMNS = 0x07,
    ROWS = 0x01,
    LINES = 0x47,
    MODES = 0x0F,
    VISIBLE_FIELDS = 0x40,
    STEADY_BLOCK = 0x20,
    STEADY_UNDERLINE = 0x30,
    BLOCK = 0x17,
    TOP_LEFT_QUARTER = 0x01,
};

static machine *halted(const char *settings) {
    machine *m = rig_new("rk86", settings);
    rig_load(m, "halt.bin", BYTES(0x76), "");
    rig_wait(m, 50);
    return m;
}

static void command(machine *m, uint8_t code, bytes parameters) {
    rig_poke(m, 0xC001, BYTES(code));
    for (size_t i = 0; i < parameters.size; i++)
        rig_poke(m, 0xC000, BYTES(parameters.data[i]));
}

static void aim_dma(machine *m, uint16_t dma, uint16_t address, unsigned size) {
    rig_poke(m, dma + 8, BYTES(0x80));
    rig_poke(m, dma + 4, BYTES(address));
    rig_poke(m, dma + 4, BYTES(address >> 8));
    rig_poke(m, dma + 5, BYTES(size - 1));
    rig_poke(m, dma + 5, BYTES((DMA_TO_CRT + size - 1) >> 8));
    rig_poke(m, dma + 8, BYTES(0xA4));
}

static void show(machine *m, bytes format, bytes stream) {
    command(m, I8275_RESET, format);
    command(m, I8275_LOAD_CURSOR, BYTES(0x7F, 0x3F));
    command(m, STANDARD_START, (bytes){0});
    rig_poke(m, VIDEO, stream);
    aim_dma(m, 0xE000, VIDEO, stream.size);
    rig_wait(m, 200);
}

/// `art` has a character for each dot of some lines: '.' dark, '#' lit, '@' highlighted.
static void assert_dots(const machine *m, unsigned top, const char *art) {
    canvas c = {0};
    machine_draw(m, &c);
    buffer drawn = {0};
    for (unsigned x = 0, y = top; art[drawn.size]; x++) {
        bool line_end = art[drawn.size] == '\n';
        assert_true(y < c.picture.height && x <= c.picture.width);
        buffer_add_u8(&drawn, line_end ? '\n' : ".#@"[picture_row(&c.picture, y)[x]]);
        y += line_end;
        x = line_end ? -1U : x;
    }
    assert_string_equal(buffer_text(&drawn), art);
    buffer_free(&drawn);
    canvas_clear(&c);
}

static void assert_picture(const machine *m, unsigned width, unsigned height, unsigned colours) {
    canvas c = {0};
    machine_draw(m, &c);
    assert_int_equal(c.picture.width, width);
    assert_int_equal(c.picture.height, height);
    assert_int_equal(c.picture.colours, colours);
    canvas_clear(&c);
}

TEST(before_it_is_programmed_the_screen_is_blank) {
    machine *m = rig_new("rk86", "");
    assert_picture(m, 468, 300, 2);
    rig_poke(m, 0, BYTES(0x76));
    m->type->jump(m, 0);
    rig_wait(m, 50);
    assert_picture(m, 468, 300, 2);
    assert_string_equal(rig_text(m), "");
    machine_free(m);
}

TEST(the_standard_screen_has_glyphs_on_lines_1_to_8_and_margins) {
    machine *m = halted("");
    assert_string_equal(rig_text(m), "РАДИО-86РК\n-->\n");
    rig_poke(m, 0x77C2, BYTES(0x60, 0x7E, TOP_LEFT_QUARTER, 0x14, 0, 'A', '$', 0x7F, 0x0B, 0x1D));
    rig_wait(m, 40);
    assert_string_equal(rig_text(m), "ЮЧ▘▄ A$█↑←\n-->\n");
    rig_poke(m, RK86_SCREEN + 78 + 6, BYTES('x'));
    rig_wait(m, 40);
    assert_string_equal(rig_text(m), "Ь\n\n  ЮЧ▘▄ A$█↑←\n  -->\n");
    rig_poke(m, RK86_SCREEN, BYTES(TOP_LEFT_QUARTER, BLOCK));
    rig_wait(m, 40);
    assert_picture(m, 468, 300, 2);
    assert_dots(m, 0, "............\n###...######\n");
    assert_dots(m, 4, "###...######\n......######\n");
    assert_dots(m, 8, "......######\n............\n");
    machine_free(m);
}

TEST(fields_show_in_both_modes_and_cost_a_colour_only_for_highlight) {
    enum {
        Q = TOP_LEFT_QUARTER,
    };
    machine *m = halted("");
    show(m, BYTES(COLUMNS, 0, LINES, MODES | VISIBLE_FIELDS),
         BYTES(Q, 0x90, Q, 0x81, Q, 0xA0, Q, 0x80));
    assert_picture(m, 48, 8, 3);
    assert_dots(m, 3,
                "###............###......@@@.........###.........\n"
                "............######..................######......\n");
    show(m, BYTES(COLUMNS, 0, LINES, MODES), BYTES(Q, 0x90, Q, 0xA0, Q, 0x80, Q, 0, 0, 0, 0));
    assert_picture(m, 48, 8, 2);
    assert_dots(m, 3,
                "###......######...###...\n"
                "......############......\n");
    show(m, BYTES(0, 0, LINES, MODES), BYTES(0x91, Q));
    assert_dots(m, 0, "...@@@\n");
    rig_set(m, "attributes=off");
    assert_picture(m, 6, 8, 2);
    assert_dots(m, 0, "###...\n");
    machine_free(m);
}

TEST(line_graphics_join_up) {
    machine *m = halted("");
    show(m, BYTES(3, 2, LINES, MODES),
         BYTES(0xC0, 0xD0, 0xE0, 0xC4, 0xD8, 0xE8, 0xE4, 0xD4, 0xC8, 0xDC, 0xEC, 0xCC));
    assert_string_equal(rig_text(m), "┌┬─┐\n├┼│┤\n└┴ ┘\n");
    assert_dots(m, 3,
                "........................\n"
                "..###################...\n"
                "..#.....#...........#...\n");
    assert_dots(m, 11,
                "..#.....#.....#.....#...\n"
                "..##########..#...###...\n");
    machine_free(m);
}

/// How often a pixel changes in 1.28 seconds, which is 64 frames of the standard screen.
static unsigned count_blinks(machine *m, unsigned x, unsigned y) {
    canvas c = {0};
    unsigned changes = 0;
    for (unsigned frame = 0, before = 0; frame <= 64; frame++) {
        machine_run(m, UINT64_MAX);
        machine_draw(m, &c);
        changes += frame && picture_row(&c.picture, y)[x] != before;
        before = picture_row(&c.picture, y)[x];
    }
    canvas_clear(&c);
    return changes;
}

TEST(the_cursor_and_blinking_fields_show) {
    machine *m = halted("");
    assert_int_equal(count_blinks(m, 11 * 6, 49), 8);
    rig_poke(m, RK86_SCREEN, BYTES(I8275_FIELD | I8275_BLINK, BLOCK, I8275_END_OF_ROW | 1));
    // The field code, the block, the stop and one byte more make up the first row.
    aim_dma(m, 0xE000, RK86_SCREEN, 4 + 29 * 78);
    command(m, I8275_STOP, (bytes){0});
    command(m, STANDARD_START, (bytes){0});
    rig_wait(m, 60);
    assert_int_equal(count_blinks(m, 0, 1), 4);

    show(m, BYTES(1, 0, LINES, MODES | STEADY_BLOCK), BYTES(0, TOP_LEFT_QUARTER));
    command(m, I8275_LOAD_CURSOR, BYTES(1, 0));
    rig_wait(m, 20);
    assert_dots(m, 3, ".........###\n......######\n");
    command(m, I8275_RESET, BYTES(1, 0, LINES, MODES | STEADY_UNDERLINE));
    command(m, STANDARD_START, (bytes){0});
    aim_dma(m, 0xE000, VIDEO, 2);
    rig_wait(m, 20);
    assert_dots(m, 3, "......###...\n......######\n............\n");
    machine_free(m);
}

TEST(end_codes_and_spaced_rows_show) {
    machine *m = halted("");
    show(m, BYTES(3, 3, LINES, MODES), bytes_of_text("A\xF0XXB\xF1XCC\xF3X"));
    assert_string_equal(rig_text(m), "A\nB\nCC\n");
    show(m, BYTES(0x81, 3, LINES, MODES), bytes_of_text("ABCD"));
    assert_string_equal(rig_text(m), "AB\n\nCD\n");
    assert_picture(m, 12, 32, 2);
    machine_free(m);
}

TEST(without_dma_in_time_the_screen_goes_dark) {
    static const struct {
        uint16_t address;
        uint8_t value;
    } causes[] = {
        {0xE008, 0x80},                 // The channel is disabled.
        {0xFFF8, 0x80},                 // The same, through the top of its range.
        {0xC001, I8275_START | 7 << 2}, // Single bytes with long pauses.
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        machine *m = halted("");
        i8275_read(&((rk86 *)m)->crt, I8275_COMMAND);
        rig_wait(m, 40);
        assert_false(rig_peek(m, 0xC001) & I8275_UNDERRUN);
        rig_poke(m, causes[i].address, BYTES(causes[i].value));
        rig_wait(m, 60);
        assert_true(rig_peek(m, 0xC001) & I8275_UNDERRUN);
        assert_string_equal(rig_text(m), "");
        assert_picture(m, 468, 300, 2);
        machine_free(m);
    }
}

TEST(a_block_of_the_wrong_size_makes_the_picture_roll) {
    machine *m = halted("");
    show(m, BYTES(3, 0, LINES, MODES), bytes_of_text("ABCDE"));
    static const char *const phases[] = {"ABCD", "EABC", "DEAB", "CDEA", "BCDE"};
    for (size_t i = 0; i < COUNT_OF(phases); i++) {
        for (unsigned step = 0; strncmp(rig_text(m), phases[i], 4) != 0; step++) {
            assert_true(step < 100);
            machine_run(m, m->now + 100);
        }
    }
    machine_free(m);
}

TEST(font_ram_takes_the_place_of_the_dma_controller_at_f000) {
    machine *m = halted("font-ram=on");
    show(m, BYTES(1, 0, LINES, MODES), BYTES(0, TOP_LEFT_QUARTER));
    uint8_t rom = rig_peek(m, 0xFC08);
    rig_poke(m, 0xFC00, BYTES(0, 0, 0, 0, 0, 0, 0, 0, 0xD5));
    rig_wait(m, 20);
    assert_dots(m, 0, "......#.#.#.\n......###...\n");
    assert_int_equal(rig_peek(m, 0xFC08), rom);
    rig_check_determinism(m, 60, 3);
    rig_set(m, "font-ram=off");
    assert_dots(m, 0, "......###...\n");
    rig_poke(m, VIDEO + 8, BYTES('O', 'K'));
    aim_dma(m, 0xF800, VIDEO + 8, 2);
    rig_wait(m, 20);
    assert_true(strchr(rig_text(m), 'K'));
    machine_free(m);
}

TEST(odd_geometry_is_safe_and_deterministic) {
    static const struct {
        uint8_t format[I8275_FORMAT_BYTES];
        unsigned width, height;
    } cases[] = {
        {{0x00, 0x00, 0x01, 0x00}, 6, 2},     {{0xFF, 0xFF, 0xFF, 0xFF}, 480, 1024},
        {{0x4D, 0x25, 0x77, 0x53}, 468, 304}, {{0x4F, 0x3F, 0xF3, 0x2F}, 480, 256},
        {{0x0A, 0x46, 0x2C, 0xA5}, 66, 91},
    };
    static uint8_t noise[3001];
    uint64_t seed = 75;
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = random_below(&seed, i % 8 ? 0x80 : 0xF2);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = halted("");
        show(m, (bytes){cases[i].format, I8275_FORMAT_BYTES}, (bytes){noise, sizeof noise});
        rig_wait(m, 100);
        canvas c = {0};
        machine_draw(m, &c);
        assert_int_equal(c.picture.width, cases[i].width);
        assert_int_equal(c.picture.height, cases[i].height);
        canvas_clear(&c);
        rig_check_determinism(m, 200, i);
        // DMA that runs through the devices and the ROM, and round to 0000.
        aim_dma(m, 0xE000, i % 2 ? 0x7F00 : 0xFF00, 0x4000);
        rig_check_determinism(m, 100, i);
        machine_free(m);
    }
}

TEST(a_still_screen_is_not_drawn_again) {
    machine *m = halted("");
    command(m, I8275_LOAD_CURSOR, BYTES(0x7F, 0x3F));
    rig_wait(m, 40);
    canvas c = {0};
    machine_draw(m, &c);
    memset(c.picture.touched, 0, sizeof c.picture.touched);
    rig_poke(m, RK86_SCREEN + 8 * 78, BYTES('A'));
    for (unsigned frame = 0; frame < 40; frame++) {
        machine_run(m, UINT64_MAX);
        machine_draw(m, &c);
    }
    for (unsigned band = 0; band < PICTURE_MAX_BANDS; band++)
        assert_int_equal(c.picture.touched[band] != 0, band == 10 || band == 11);
    canvas_clear(&c);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(before_it_is_programmed_the_screen_is_blank),
        cmocka_unit_test(the_standard_screen_has_glyphs_on_lines_1_to_8_and_margins),
        cmocka_unit_test(fields_show_in_both_modes_and_cost_a_colour_only_for_highlight),
        cmocka_unit_test(line_graphics_join_up),
        cmocka_unit_test(the_cursor_and_blinking_fields_show),
        cmocka_unit_test(end_codes_and_spaced_rows_show),
        cmocka_unit_test(without_dma_in_time_the_screen_goes_dark),
        cmocka_unit_test(a_block_of_the_wrong_size_makes_the_picture_roll),
        cmocka_unit_test(font_ram_takes_the_place_of_the_dma_controller_at_f000),
        cmocka_unit_test(odd_geometry_is_safe_and_deterministic),
        cmocka_unit_test(a_still_screen_is_not_drawn_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
