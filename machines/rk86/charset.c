// KOI-7, in which Cyrillic capitals stand where ASCII has small letters. The codes below 20 are
// quarter blocks and a few signs.
#include "base/utf8.h"
#include "machines/rk86/rk86.h"

enum {
    CODE_COUNT = 128,
};

static const uint16_t characters[CODE_COUNT + 1] = u" ▘▝▀▗▚▐▜ ☺ ↑  →↓▖▌▞▛▄▙▟█   ┃━←⚑ "
                                                   u" !\"#$%&'()*+,-./0123456789:;<=>?"
                                                   u"@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_"
                                                   u"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ█";

uint32_t rk86_character_of(uint8_t code) {
    return characters[code % CODE_COUNT];
}

int rk86_code_of(uint32_t character) {
    character = utf8_capital(character);
    // The font draws the dollar as a currency sign, and Russian may always be written without Ё.
    character = character == u'¤' ? '$' : character == u'Ё' ? u'Е' : character;
    for (int code = ' '; code < CODE_COUNT - 1; code++)
        if (characters[code] == character)
            return code;
    return -1;
}
