// The Pravetz's character codes, and its font.
//
// A font is 512 glyphs, the primary set and then the alternate one. A glyph is 8 rows of 7 dots,
// bit 0 leftmost, 1 for a lit dot; one that flashes is held in its inverse phase.
#pragma once

#include "base/basics.h"

enum {
    CHARSET_CODES = 256,
    CHARSET_ROWS = 8,
    CHARSET_DOTS = 0x7F,
    CHARSET_FONT_BYTES = 2 * CHARSET_CODES * CHARSET_ROWS,
};

static inline bool charset_flashes(uint8_t code, bool alternate) {
    return !alternate && code >= 0x40 && code < 0x80;
}

/// What a screen code shows in this font, which may be Apple's. The cursor's checker is a space.
uint32_t charset_character(const uint8_t *font, uint8_t code, bool alternate);

/// The code of an ASCII or Cyrillic character in the 8-bit table, or -1. The 7-bit table is the
/// same with the high bit always set, which turns small letters into capitals.
int charset_code(uint32_t character);
