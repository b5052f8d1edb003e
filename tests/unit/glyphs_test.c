#include "machines/common/glyphs.h"

#include "base/utf8.h"
#include "tests/support/check.h"

enum {
    COLUMNS = 32,
    WIDTH = 6,
    LEFT = 2,
    TOP = 4,
    PITCH = 9
};

static uint8_t planes[2][COLUMNS * GLYPH_LINES];

/// A made-up font, in which some Latin and Cyrillic letters look alike and a dash is a dash.
static void glyph_of(uint32_t character, uint8_t *rows) {
    static const uint16_t alike[][2] = {{u'А', 'A'}, {u'Е', 'E'}, {u'Н', 'H'}, {u'С', 'C'}};
    for (unsigned i = 0; i < COUNT_OF(alike); i++)
        if (character == alike[i][0])
            character = alike[i][1];
    uint64_t seed = character;
    for (unsigned row = 0; row < GLYPH_ROWS; row++)
        rows[row] = character == '-'               ? (row == 3) * 0x1F
                    : character <= ' ' || row == 7 ? 0
                                                   : random_below(&seed, 0x20);
}

static void set_dot(unsigned x, unsigned y, unsigned colour) {
    for (unsigned plane = 0; plane < 2; plane++) {
        uint8_t *byte = &planes[plane][x / 8 * GLYPH_LINES + y], bit = 0x80 >> x % 8;
        *byte = colour >> plane & 1 ? *byte | bit : *byte & ~bit;
    }
}

static void print_at(unsigned x, unsigned y, unsigned ink, unsigned paper, const char *text) {
    for (bytes rest = bytes_of_text(text); rest.size; x += WIDTH) {
        uint8_t rows[GLYPH_ROWS];
        glyph_of(utf8_next(&rest), rows);
        for (unsigned row = 0; row < GLYPH_ROWS; row++)
            for (unsigned dot = 0; dot < WIDTH; dot++)
                set_dot(x + dot, y + row, rows[row] << dot & 0x20 ? ink : paper);
    }
}

/// Asserts the text, and clears the screen.
static void assert_reads(const char *wanted) {
    glyph_set set = {.width = WIDTH};
    uint8_t rows[GLYPH_ROWS];
    for (uint16_t character = ' '; character <= u'Я'; character++) {
        glyph_of(character, rows);
        if (character <= 'Z' || character >= u'А')
            glyph_set_add(&set, rows, 8 - WIDTH, character);
    }
    buffer text = {0};
    glyphs_read(&set, &(glyph_screen){{planes[0], planes[1]}, 2, COLUMNS, LEFT, TOP, PITCH}, &text);
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
    memset(planes, 0, sizeof planes);
}

TEST(text_reads_in_any_two_colours) {
    for (unsigned ink = 0; ink < 4; ink++) {
        for (unsigned paper = 0; paper < 4; paper++) {
            print_at(LEFT + WIDTH, TOP + 2 * PITCH, ink, paper, "LIST 10-20");
            assert_reads(ink == paper ? "" : "\n\n LIST 10-20\n");
        }
    }
}

TEST(an_underline_cursor_hides_nothing) {
    print_at(LEFT, TOP, 1, 0, "RUN");
    for (unsigned x = 2 * WIDTH; x < 4 * WIDTH; x++)
        set_dot(LEFT + x, TOP + 7, 1);
    assert_reads("RUN\n");
}

TEST(text_is_found_at_any_dot) {
    for (unsigned shift = 0; shift < 4 * WIDTH; shift++) {
        print_at(LEFT, TOP, 1, 0, "TOP");
        print_at(LEFT + WIDTH - 3 + shift % WIDTH, TOP + PITCH + shift / WIDTH, 2, 0, "- GO ON -");
        assert_reads("TOP\n - GO ON -\n");
    }
}

TEST(rows_may_be_closer_than_the_grid) {
    for (unsigned row = 0; row < 6; row++)
        print_at(LEFT, TOP + 8 * row, 1, 0, (char[]){'R', '0' + row, 0});
    assert_reads("R0\nR1\nR2\nR3\nR4\nR5\n");
}

TEST(neighbours_choose_the_alphabet) {
    static const char *const lines[] = {
        "СЦЕНА SCENE\n", "НЕ ДА\n", "HE IS\n", "ДИСК A: НА МЕСТЕ\n", "АДРЕС 0AEC\n", "ACE\n",
    };
    for (unsigned i = 0; i < COUNT_OF(lines); i++) {
        print_at(LEFT, TOP, 1, 0, lines[i]);
        assert_reads(lines[i]);
    }
}

TEST(noise_is_no_text) {
    uint64_t seed = 1;
    for (unsigned i = 0; i < sizeof planes[0]; i++)
        planes[0][i] = random_next(&seed);
    assert_reads("");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_reads_in_any_two_colours),
        cmocka_unit_test(an_underline_cursor_hides_nothing),
        cmocka_unit_test(text_is_found_at_any_dot),
        cmocka_unit_test(rows_may_be_closer_than_the_grid),
        cmocka_unit_test(neighbours_choose_the_alphabet),
        cmocka_unit_test(noise_is_no_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
