#include "machines/pravetz8a/charset.h"

#include <uchar.h>

#include "base/utf8.h"

enum {
    RUN = 32,     ///< The codes come in runs of this many.
    SMALL = 0x20, ///< From a capital to its small letter, in ASCII and in Unicode's Cyrillic.
    DELETE = 0x7F,
    HIGH_BIT = 0x80,
    CYRILLIC_SMALL = 0x60,
};

/// Each stands where KOI-7 has it, beside the Latin letter that sounds most like it.
static const char16_t cyrillic[] = u"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЪЗШЭЩЧ";

typedef enum run {
    SIGNS,
    CAPITALS,
    SMALL_LETTERS,
    CYRILLIC_CAPITALS,
    CYRILLIC_LETTERS,
} run;

/// Only Apple's fonts have the Latin capitals a second time at $80.
static bool is_apples(const uint8_t *font) {
    return memcmp(font + 0x81 * CHARSET_ROWS, font + 0xC1 * CHARSET_ROWS, CHARSET_ROWS) == 0;
}

/// Fonts for Russian have Ы in the place of Ъ. Near the top it has two strokes, not one.
static uint32_t cyrillic_capital(const uint8_t *font, unsigned place) {
    uint8_t row = font[(CYRILLIC_SMALL + HIGH_BIT + place) * CHARSET_ROWS + 2];
    return cyrillic[place] == u'Ъ' && __builtin_popcount(row) > 1 ? u'Ы' : cyrillic[place];
}

uint32_t charset_character(const uint8_t *font, uint8_t code, bool alternate) {
    // By maker, then by set.
    static const run runs[2][2][CHARSET_CODES / RUN] = {
        {{CAPITALS, SIGNS, CAPITALS, SIGNS, CYRILLIC_CAPITALS, SIGNS, CAPITALS, CYRILLIC_CAPITALS},
         {CAPITALS, SIGNS, SMALL_LETTERS, CYRILLIC_LETTERS, CYRILLIC_CAPITALS, SIGNS, CAPITALS,
          CYRILLIC_CAPITALS}},
        {{CAPITALS, SIGNS, CAPITALS, SIGNS, CAPITALS, SIGNS, CAPITALS, SMALL_LETTERS},
         {CAPITALS, SIGNS, CAPITALS, SMALL_LETTERS, CAPITALS, SIGNS, CAPITALS, SMALL_LETTERS}},
    };
    run kind = runs[is_apples(font)][alternate][code / RUN];
    unsigned place = code % RUN;
    if (kind > CAPITALS && place == RUN - 1)
        return ' ';
    if (kind >= CYRILLIC_CAPITALS)
        return cyrillic_capital(font, place) + (kind == CYRILLIC_LETTERS ? SMALL : 0);
    return ' ' + kind * RUN + place;
}

int charset_code(uint32_t character) {
    if (character < '`' || character == DELETE)
        return character | HIGH_BIT;
    if (character < DELETE)
        return character - SMALL;
    uint32_t capital = utf8_capital(character);
    for (unsigned place = 0; cyrillic[place]; place++)
        if (cyrillic[place] == capital)
            return CYRILLIC_SMALL + place + (character == capital ? HIGH_BIT : 0);
    return -1;
}
