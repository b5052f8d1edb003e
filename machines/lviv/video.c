// The picture: 256 lines of 64 bytes. A byte is four pixels, with their high bits in its high half.
#include <stdlib.h>

#include "machines/common/glyphs.h"
#include "machines/common/koi7.h"
#include "machines/lviv/lviv.h"

enum {
    SIDE = 256,
    LINE_BYTES = 64,
    BYTE_PIXELS = SIDE / LINE_BYTES,
    WORD_BYTES = 8, ///< As many are compared and drawn at once.
    BAND_BYTES = LINE_BYTES * PICTURE_TILE,
    COLOURS = 4,
};

/// The firmware's text: 32 by 24 cells.
enum {
    TEXT_LEFT = 32,
    TEXT_TOP = 16,
    CELL_WIDTH = 6,
    CELL_PITCH = 9,
    DRAWN_ROWS = 7, ///< Of the eight that the font has for each glyph.
};

static uint32_t rgb(bool red, bool green, bool blue) {
    return red * 0xFF0000 | green * 0x00FF00 | blue * 0x0000FF;
}

/// Bits 4 to 6 of the port invert a gun for every pixel; each of bits 0 to 3, for one value.
static void set_palette(picture *p, uint8_t port) {
    bool bit[7];
    for (unsigned i = 0; i < COUNT_OF(bit); i++)
        bit[i] = port >> i & 1;
    const uint32_t palette[COLOURS] = {
        rgb(bit[3] == bit[4], bit[5], bit[2] == bit[6]),
        rgb(bit[0] == bit[4], bit[5], !bit[6]),
        rgb(bit[4], !bit[5], bit[6]),
        rgb(!bit[4], bit[1] == bit[5], bit[6]),
    };
    picture_set_palette(p, palette, COLOURS);
}

/// One bit of each of the eight pixels in two bytes.
static uint8_t high_plane(const uint8_t *pair) {
    return (pair[0] & 0xF0) | pair[1] >> 4;
}

static uint8_t low_plane(const uint8_t *pair) {
    return pair[0] << 4 | (pair[1] & 0x0F);
}

static void draw_word(const uint8_t *video, unsigned at, picture *p) {
    unsigned x = at % LINE_BYTES * BYTE_PIXELS, y = at / LINE_BYTES;
    uint8_t *row = picture_row(p, y) + x;
    for (unsigned i = 0; i < WORD_BYTES; i += 2) {
        const uint8_t *pair = video + at + i;
        uint64_t pixels = picture_spread(high_plane(pair)) << 1 | picture_spread(low_plane(pair));
        memcpy(row + i * BYTE_PIXELS, &pixels, sizeof pixels);
    }
    picture_touch_area(p, x, y, WORD_BYTES * BYTE_PIXELS, 1);
}

/// The memo is video RAM as it was last drawn. A new picture is all zero, and so is a new memo.
void lviv_draw(const machine *m, canvas *c) {
    const lviv *l = lviv_of_const(m);
    uint8_t *drawn = c->memo;
    picture_resize(&c->picture, SIDE, SIDE);
    set_palette(&c->picture, i8255_pins(&l->system_ppi, I8255_B));
    for (unsigned band = 0; band < LVIV_BANK_BYTES; band += BAND_BYTES) {
        if (memcmp(drawn + band, l->video + band, BAND_BYTES) == 0)
            continue;
        for (unsigned at = band; at < band + BAND_BYTES; at += WORD_BYTES)
            if (memcmp(drawn + at, l->video + at, WORD_BYTES) != 0)
                draw_word(l->video, at, &c->picture);
        memcpy(drawn + band, l->video + band, BAND_BYTES);
    }
}

static void add_font(glyph_set *set, const uint8_t *font, unsigned first_code) {
    for (unsigned code = ' '; code < KOI7_RUB_OUT; code++) {
        uint8_t rows[GLYPH_ROWS] = {0};
        memcpy(rows, font + (code - first_code) * GLYPH_ROWS, DRAWN_ROWS);
        glyph_set_add(set, rows, 0, koi7_character(code));
    }
}

void lviv_read_text(const machine *m, buffer *out) {
    enum {
        COLUMNS = SIDE / 8,
        ROM_FONT = 0xECF0,
        ROM_FONT_FIRST_CODE = 0x1E,
    };
    const lviv *l = lviv_of_const(m);
    // A program may have put its own shapes, or anything else, over the font in RAM.
    glyph_set *set = must_allocate(1, sizeof *set);
    set->width = CELL_WIDTH;
    add_font(set, m->roms[0]->data + (ROM_FONT - LVIV_ROM), ROM_FONT_FIRST_CODE);
    add_font(set, l->ram + LVIV_FONT, 0);

    uint8_t high[COLUMNS * GLYPH_LINES], low[COLUMNS * GLYPH_LINES];
    for (unsigned line = 0; line < SIDE; line++) {
        for (unsigned column = 0; column < COLUMNS; column++) {
            const uint8_t *pair = l->video + line * LINE_BYTES + column * 2;
            high[column * GLYPH_LINES + line] = high_plane(pair);
            low[column * GLYPH_LINES + line] = low_plane(pair);
        }
    }
    glyph_screen screen = {{high, low}, 2, COLUMNS, TEXT_LEFT, TEXT_TOP, CELL_PITCH};
    glyphs_read(set, &screen, out);
    free(set);
}
