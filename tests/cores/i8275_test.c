#include "cores/i8275.h"
#include "tests/support/check.h"

enum {
    // The format of most tests: 3 rows of 4 cells, of 8 lines with the underline on line 5.
    FOUR_COLUMNS = 0x03,
    THREE_ROWS = 0x02,
    EIGHT_LINES = 0x57,
    INVISIBLE_FIELDS = 0x00,
    VISIBLE_FIELDS = 0x40,
    STEADY = 0x20,
    UNDERLINE_CURSOR = 0x10,
    BURSTS_OF_8 = 0x03,
    ALL_LINES = 0xFF,
    LINE_5 = 0x20,
};

static i8275 chip;

static void command(uint8_t code, const char *parameters, size_t count) {
    i8275_write(&chip, I8275_COMMAND, code);
    for (size_t i = 0; i < count; i++)
        i8275_write(&chip, I8275_PARAMETER, parameters[i]);
}

static uint8_t status(void) {
    return i8275_read(&chip, I8275_COMMAND);
}

/// Leaves the chip asking for its first row.
static void start(uint8_t columns, uint8_t rows, uint8_t lines, uint8_t modes) {
    memset(&chip, 0, sizeof chip);
    command(I8275_RESET, (const char[]){columns, rows, lines, modes}, 4);
    command(I8275_LOAD_CURSOR, "\x7F\x3F", 2);
    command(I8275_START | BURSTS_OF_8, "", 0);
    while (!chip.requesting)
        i8275_next_row(&chip);
    status();
}

/// Displays one frame from a stream of bytes, and returns how many it took.
static size_t display(const char *stream) {
    reader in = {.rest = bytes_of_text(stream)};
    i8275_format format = i8275_unpack(chip.format);
    for (int row = 0; row < format.rows + format.retrace_rows; row++) {
        reader_take(&in, i8275_feed(&chip, in.rest));
        i8275_next_row(&chip);
    }
    return strlen(stream) - in.rest.size;
}

static const i8275_row *shown_row(unsigned row) {
    return i8275_frame_row(i8275_last_frame(&chip), row);
}

/// Rows have '|' between them, and a blanked cell is '.'.
static void assert_shows(const char *wanted) {
    i8275_format format = i8275_unpack(i8275_last_frame(&chip)->format);
    buffer text = {0};
    for (unsigned row = 0; row < format.rows; row++) {
        buffer_printf(&text, "%s", row ? "|" : "");
        for (unsigned i = 0; i < format.columns; i++)
            buffer_add_u8(&text, shown_row(row)->attributes[i] & I8275_VISIBLE
                                     ? shown_row(row)->codes[i]
                                     : '.');
    }
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
}

static i8275_signals signals_at(unsigned column, unsigned row) {
    const i8275_frame *frame = i8275_last_frame(&chip);
    i8275_format format = i8275_unpack(frame->format);
    return i8275_cell_signals(&format, shown_row(row)->codes[column],
                              shown_row(row)->attributes[column], frame->blinked_off);
}

TEST(any_geometry_takes_its_cells_and_its_time) {
    static const struct {
        uint8_t format[4];
        unsigned cells, row_clocks, rows_in_all;
    } cases[] = {
        {{0x4D, 0x1D, 0x99, 0x93}, 78 * 30, 860, 31},
        {{0x4D, 0x25, 0x77, 0x53}, 78 * 38, 688, 39},
        {{0x00, 0x00, 0x00, 0x00}, 1, 3, 2},
        {{0x7F, 0xFF, 0xFF, 0xFF}, 80 * 64, 112 * 16, 68},
    };
    static char stream[I8275_MAX_COLUMNS * I8275_MAX_ROWS + 2];
    memset(stream, 'x', sizeof stream - 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i].format[0], cases[i].format[1], cases[i].format[2], cases[i].format[3]);
        i8275_format format = i8275_unpack(chip.format);
        assert_int_equal(format.rows + format.retrace_rows, cases[i].rows_in_all);
        assert_int_equal(i8275_row_clocks(&chip), cases[i].row_clocks);
        assert_int_equal(display(stream), cases[i].cells);
        assert_int_equal(shown_row(format.rows - 1)->codes[format.columns - 1], 'x');
        assert_false(status() & I8275_UNDERRUN);
    }
}

TEST(spaced_rows_take_no_bytes) {
    start(0x80 | FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    assert_int_equal(display("abcdefghijkl"), 8);
    assert_shows("abcd|....|efgh");
}

TEST(a_visible_field_takes_a_cell_and_lasts_to_the_end_of_the_frame) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, VISIBLE_FIELDS);
    assert_int_equal(display("a\x90"
                             "bcde\xA1"
                             "fghij"),
                     12);
    assert_shows("a.bc|de.f|ghij");
    assert_false(signals_at(0, 0).reverse || signals_at(1, 0).reverse);
    assert_int_equal(signals_at(1, 0).glyph, 0);
    assert_true(signals_at(2, 0).reverse && signals_at(1, 1).reverse);
    assert_false(signals_at(3, 2).reverse);
    assert_true(signals_at(3, 2).highlight);
    assert_int_equal(signals_at(3, 2).lit, LINE_5);
    display("abcdefghijkl");
    assert_int_equal(shown_row(0)->attributes[0], I8275_VISIBLE);
}

TEST(an_invisible_field_takes_a_byte_and_no_cell) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, INVISIBLE_FIELDS);
    // The byte after a field code is always a character: F1 here is 'q'.
    assert_int_equal(display("a\x90"
                             "bc\x8C\xF1"
                             "efghijklmn"),
                     14);
    assert_shows("abcq|efgh|ijkl");
    assert_false(signals_at(0, 0).reverse);
    assert_true(signals_at(1, 0).reverse && signals_at(2, 0).reverse);
    assert_int_equal(shown_row(0)->attributes[3], I8275_VISIBLE | I8275_GENERAL_PURPOSE);
}

TEST(the_seventeenth_invisible_field_of_a_row_overruns_the_fifo) {
    char stream[40] = {0};
    for (unsigned i = 0; i < 17; i++) {
        stream[2 * i] = (char)I8275_FIELD;
        stream[2 * i + 1] = 'a' + i;
    }
    start(15, 0, EIGHT_LINES, INVISIBLE_FIELDS);
    display(stream);
    assert_false(status() & I8275_FIFO_OVERRUN);
    start(16, 0, EIGHT_LINES, INVISIBLE_FIELDS);
    display(stream);
    assert_true(status() & I8275_FIFO_OVERRUN);
    assert_shows("qbcdefghijklmnopq");
}

TEST(the_end_codes_blank_and_may_stop_dma) {
    static const struct {
        const char *stream, *shows;
        size_t taken;
    } cases[] = {
        {"a\xF0xxefghijkl", "a...|efgh|ijkl", 12},
        {"a\xF2xxxxxxxxxx", "a...|....|....", 12},
        {"a\xF0\xF2xxxxxxxxx", "a...|....|....", 12},
        // One more byte comes after a stop, unless that was the last of its row.
        {"a\xF1xefghijklm", "a...|efgh|ijkl", 11},
        {"abc\xF1"
         "efghijklm",
         "abc.|efgh|ijkl", 12},
        {"abcde\xF3xxxxxx", "abcd|e...|....", 7},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
        assert_int_equal(display(cases[i].stream), cases[i].taken);
        assert_shows(cases[i].shows);
        assert_false(status() & I8275_UNDERRUN);
        display("abcdefghijkl");
        assert_shows("abcd|efgh|ijkl");
    }
}

TEST(a_stop_at_the_end_of_a_burst_needs_no_further_byte) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    command(I8275_START | 5 << 2 | 1, "", 0);
    assert_int_equal(i8275_burst_bytes(&chip), 2);
    assert_int_equal(i8275_burst_gap(&chip), 39);
    assert_int_equal(display("a\xF1\xF1xijklm"), 8);
    assert_shows("a...|....|ijkl");
}

TEST(an_underrun_blanks_the_rest_of_the_frame) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    display("abcdef");
    assert_shows("abcd|....|....");
    assert_true(status() & I8275_UNDERRUN);
    assert_false(status() & I8275_UNDERRUN);
    display("abcdefghijkl");
    assert_shows("abcd|efgh|ijkl");
}

TEST(graphics_draw_their_arms_from_the_underline) {
    enum {
        UP = 0x1F,
        DOWN = 0xE0,
    };
    static const struct {
        uint16_t upright;
        bool left, right;
    } shapes[] = {{DOWN, 0, 1}, {DOWN, 1, 0},      {UP, 0, 1},        {UP, 1, 0},
                  {DOWN, 1, 1}, {UP | DOWN, 1, 0}, {UP | DOWN, 0, 1}, {UP, 1, 1},
                  {0, 1, 1},    {UP | DOWN, 0, 0}, {UP | DOWN, 1, 1}, {0, 0, 0}};
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    display("\xC0\xC5\xC8\xCC\xD0\xD4\xD8\xDC\xE0\xE4\xE8\xEC");
    for (unsigned i = 0; i < COUNT_OF(shapes); i++) {
        i8275_signals signals = signals_at(i % 4, i / 4);
        assert_int_equal(signals.glyph, 0);
        assert_int_equal(signals.upright, shapes[i].upright);
        assert_int_equal(signals.left, shapes[i].left * LINE_5);
        assert_int_equal(signals.right, shapes[i].right * LINE_5);
        assert_int_equal(signals.highlight, i == 1);
    }
}

TEST(the_cursor_has_four_forms) {
    for (unsigned form = 0; form <= (STEADY | UNDERLINE_CURSOR); form += UNDERLINE_CURSOR) {
        start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, form);
        command(I8275_LOAD_CURSOR, "\x02\x01", 2);
        unsigned blocks = 0, underlines = 0, changes = 0;
        for (unsigned frame = 0, before = 0; frame < 32; frame++) {
            display("abcdefghijkl");
            assert_false(signals_at(1, 1).reverse || signals_at(2, 0).lit);
            unsigned block = signals_at(2, 1).reverse, underline = signals_at(2, 1).lit == LINE_5;
            blocks += block;
            underlines += underline;
            changes += frame && before != block + underline;
            before = block + underline;
        }
        assert_int_equal(form & UNDERLINE_CURSOR ? underlines : blocks, form & STEADY ? 32 : 16);
        assert_int_equal(form & UNDERLINE_CURSOR ? blocks : underlines, 0);
        assert_int_equal(changes, form & STEADY ? 0 : 4);
    }
}

TEST(a_block_cursor_in_a_reverse_field_is_plain) {
    start(FOUR_COLUMNS, 0, EIGHT_LINES, STEADY);
    command(I8275_LOAD_CURSOR, "\x01\x00", 2);
    display("\x90wxyz");
    assert_true(signals_at(0, 0).reverse);
    assert_false(signals_at(1, 0).reverse);
}

TEST(fields_and_graphics_blink_every_32_frames) {
    start(FOUR_COLUMNS, 0, EIGHT_LINES, INVISIBLE_FIELDS);
    for (unsigned frame = 1; frame <= 64; frame++) {
        display("w\xE6\x82x\xE4");
        bool on = frame % 32 < 16;
        assert_int_equal(signals_at(0, 0).glyph, ALL_LINES);
        assert_int_equal(signals_at(1, 0).upright, on * ALL_LINES);
        assert_int_equal(signals_at(2, 0).glyph, on * ALL_LINES);
        assert_int_equal(signals_at(3, 0).upright, ALL_LINES);
    }
}

TEST(a_low_underline_blanks_two_lines_and_the_counter_may_run_behind) {
    start(FOUR_COLUMNS, 0, 0x99, 0x80);
    display("abcd");
    assert_int_equal(signals_at(0, 0).glyph, 0x1FE);
    i8275_format format = i8275_unpack(chip.format);
    assert_int_equal(i8275_line_counter(&format, 0), 9);
    assert_int_equal(i8275_line_counter(&format, 1), 0);
    format.offset_lines = false;
    assert_int_equal(i8275_line_counter(&format, 1), 1);
}

TEST(the_last_row_raises_the_interrupt_if_it_is_enabled) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    for (unsigned row = 0; row < 4; row++) {
        i8275_next_row(&chip);
        assert_int_equal(i8275_peek(&chip, I8275_COMMAND) & I8275_INTERRUPT,
                         row == 2 ? I8275_INTERRUPT : 0);
        status();
    }
    command(I8275_DISABLE_INTERRUPT, "", 0);
    display("abcdefghijkl");
    assert_int_equal(status(), I8275_VIDEO_ENABLED);
    command(I8275_ENABLE_INTERRUPT, "", 0);
    display("abcdefghijkl");
    assert_int_equal(status(), I8275_VIDEO_ENABLED | I8275_INTERRUPT_ENABLED | I8275_INTERRUPT);
}

TEST(stop_blanks_the_picture_and_preset_holds_the_raster) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    display("abcdefghijkl");
    command(I8275_STOP, "", 0);
    assert_int_equal(display("abcdefghijkl"), 0);
    assert_shows("....|....|....");
    assert_int_equal(status(), I8275_INTERRUPT_ENABLED | I8275_INTERRUPT);
    command(I8275_PRESET, "", 0);
    display("abcdefghijkl");
    assert_int_equal(status(), I8275_INTERRUPT_ENABLED);
    command(I8275_ENABLE_INTERRUPT, "", 0);
    i8275_next_row(&chip);
    i8275_next_row(&chip);
    assert_true(status() & I8275_INTERRUPT);
}

TEST(too_few_or_too_many_parameters_are_improper) {
    start(FOUR_COLUMNS, THREE_ROWS, EIGHT_LINES, 0);
    command(I8275_LOAD_CURSOR, "abc", 3);
    assert_true(status() & I8275_IMPROPER_COMMAND);
    command(I8275_LOAD_CURSOR, "a", 1);
    assert_false(status() & I8275_IMPROPER_COMMAND);
    command(I8275_READ_LIGHT_PEN, "", 0);
    assert_true(status() & I8275_IMPROPER_COMMAND);
    i8275_read(&chip, I8275_PARAMETER);
    i8275_read(&chip, I8275_PARAMETER);
    assert_false(status() & I8275_IMPROPER_COMMAND);
    i8275_read(&chip, I8275_PARAMETER);
    assert_true(status() & I8275_IMPROPER_COMMAND);
}

static void visit(void *object, state *s) {
    i8275_visit(object, s);
}

TEST(whatever_the_guest_does_the_state_can_be_saved_and_loaded) {
    static i8275 copy;
    uint64_t seed = 8275;
    memset(&chip, 0, sizeof chip);
    for (unsigned step = 0; step < 100000; step++) {
        uint64_t noise = random_next(&seed);
        unsigned choice = random_below(&seed, 100);
        if (choice < 1)
            command(noise, (const char *)&noise + 1, random_below(&seed, 6));
        else if (choice < 3)
            command(I8275_START | (noise & 0x1F), "", 0);
        else if (choice < 30 && (!chip.requesting || choice < 4))
            i8275_next_row(&chip);
        else
            i8275_feed(&chip, (bytes){(const uint8_t *)&noise, sizeof noise});
        if (step % 97)
            continue;
        buffer saved = {0};
        error_info err;
        state_save(visit, &chip, &saved, &(blob_set){0});
        assert_ok(state_load(visit, &copy, buffer_bytes(&saved), &(blob_set){0}, &err), err);
        assert_memory_equal(&copy, &chip, sizeof chip);
        buffer_free(&saved);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_geometry_takes_its_cells_and_its_time),
        cmocka_unit_test(spaced_rows_take_no_bytes),
        cmocka_unit_test(a_visible_field_takes_a_cell_and_lasts_to_the_end_of_the_frame),
        cmocka_unit_test(an_invisible_field_takes_a_byte_and_no_cell),
        cmocka_unit_test(the_seventeenth_invisible_field_of_a_row_overruns_the_fifo),
        cmocka_unit_test(the_end_codes_blank_and_may_stop_dma),
        cmocka_unit_test(a_stop_at_the_end_of_a_burst_needs_no_further_byte),
        cmocka_unit_test(an_underrun_blanks_the_rest_of_the_frame),
        cmocka_unit_test(graphics_draw_their_arms_from_the_underline),
        cmocka_unit_test(the_cursor_has_four_forms),
        cmocka_unit_test(a_block_cursor_in_a_reverse_field_is_plain),
        cmocka_unit_test(fields_and_graphics_blink_every_32_frames),
        cmocka_unit_test(a_low_underline_blanks_two_lines_and_the_counter_may_run_behind),
        cmocka_unit_test(the_last_row_raises_the_interrupt_if_it_is_enabled),
        cmocka_unit_test(stop_blanks_the_picture_and_preset_holds_the_raster),
        cmocka_unit_test(too_few_or_too_many_parameters_are_improper),
        cmocka_unit_test(whatever_the_guest_does_the_state_can_be_saved_and_loaded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
