// Character sets, and the text on the screen.
#include "machines/common/glyphs.h"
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
    if (charset >= CHARSET_KOI7)
        code &= 0x7F;
    if (code < ' ' || code == 0x7F)
        return 0;
    if (code < 0x80) {
        unsigned first = charset == CHARSET_KOI7 ? 0x60 : charset == CHARSET_KOI7_RU ? 0x40 : 0x80;
        return code < first ? code : koi_letters[code - 0x40];
    }
    if (charset == CHARSET_ALT)
        return alt_character(code);
    return code >= 0xC0 ? koi_letters[code - 0xC0] : 0;
}

void orionpro_read_text(const machine *m, buffer *out) {
    const orionpro *o = orionpro_of(m);
    glyph_set set = {.width = 6};
    for (unsigned code = 0; code < 128; code++)
        glyph_set_add(&set, orionpro_font.data + 8 * code, 2,
                      code < 32 ? code + 0x60 : orionpro_character(CHARSET_KOI7, code));
    orionpro_view view = orionpro_view_of(o);
    glyph_screen screen = {.plane_count =
                               view.colouring == COLOURING_ATTRIBUTES ? 1 : view.plane_count,
                           .columns = view.columns,
                           .pitch = 10};
    memcpy(screen.planes, view.planes, sizeof screen.planes);
    glyphs_read(&set, &screen, out);
}
