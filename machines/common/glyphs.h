// Text from a bitmap screen, by matching the shapes of the fonts that drew it.
//
// Any two colours will do in a cell, so inverse text and a block cursor read as plain text; an
// underline cursor may invert one of a glyph's last two rows. Text on the screen's grid is read
// whole. Elsewhere it is found at any dot, if it has a letter or digit. What matches nothing reads
// as a space.
//
// Not read: glyphs wider than 8 dots, proportional or doubled text, and text over a pattern.
#pragma once

#include "base/buffer.h"

enum {
    GLYPH_ROWS = 8, ///< That are compared. The rest of a taller cell does not count.
    GLYPH_LINES = 256,
    GLYPH_MAX_COLUMNS = 64,
    GLYPH_MAX_PLANES = 4,
    GLYPH_SLOTS = 2048,
};

/// The shapes of one or more fonts. Set `width` in a zeroed set and add to it. It is cheap enough
/// to make for each reading, so that fonts in RAM are always fresh.
typedef struct glyph_set {
    unsigned width; ///< Of a cell, from 4 to 8 dots.
    /// Optional: fonts of another width. A line goes to the set that finds more letters in it.
    const struct glyph_set *other;

    // Private.
    unsigned count;
    uint64_t shapes[GLYPH_SLOTS];
    uint16_t characters[GLYPH_SLOTS];
    uint16_t cyrillic_twins[GLYPH_SLOTS];
} glyph_set;

/// Adds a glyph: GLYPH_ROWS bytes, in which the cell starts `margin` bits below the high bit. Of
/// two characters with one shape the first wins, except that between a Latin letter and a Cyrillic
/// one the neighbours on the screen decide. A set holds GLYPH_SLOTS / 2 shapes and ignores more.
void glyph_set_add(glyph_set *set, const uint8_t *rows, unsigned margin, uint16_t character);

/// A screen of GLYPH_LINES lines as bit planes, one for each bit of a dot's colour.
typedef struct glyph_screen {
    /// The dots from `8 * column` on are the byte at `GLYPH_LINES * column + line`, high bit left.
    const uint8_t *planes[GLYPH_MAX_PLANES];
    unsigned plane_count, columns;
    /// The grid: the top left dot of the first glyph, and the lines from one row to the next.
    unsigned left, top, pitch;
} glyph_screen;

/// Appends the text as UTF-8, each row ended by '\n'. Row and column 0 are those of the grid.
void glyphs_read(const glyph_set *set, const glyph_screen *screen, buffer *out);
