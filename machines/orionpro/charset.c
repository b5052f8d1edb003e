// The character sets.
#include "machines/orionpro/orionpro.h"

/// From code 40 of KOI-7, and C0 of KOI-8.
static const uint16_t koi_letters[] = u"юабцдефгхийклмнопярстужвьызшэщчъ"
                                      u"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧЪ";
/// From code B0 of the alternative set (code page 866).
static const uint16_t alt_frames[] = u"░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀";

static uint16_t alt_character(uint8_t code) {
    if (code < 0xB0)
        return u'А' + code - 0x80;
    if (code < 0xE0)
        return alt_frames[code - 0xB0];
    return code < 0xF0 ? u'р' + code - 0xE0 : code == 0xF0 ? u'Ё' : code == 0xF1 ? u'ё' : 0;
}

uint16_t orionpro_character(orionpro_charset charset, uint8_t code) {
    if (charset == CHARSET_KOI7)
        code &= 0x7F;
    if (code < ' ' || code == 0x7F)
        return 0;
    if (code < 0x80)
        return charset == CHARSET_KOI7 && code >= 0x60 ? koi_letters[code - 0x40] : code;
    if (charset == CHARSET_ALT)
        return alt_character(code);
    return code >= 0xC0 ? koi_letters[code - 0xC0] : 0;
}
