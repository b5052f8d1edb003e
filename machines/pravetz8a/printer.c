// A parallel card with a printer that is always ready, and prints text only.
#include "base/utf8.h"
#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/pravetz8a.h"

enum {
    MOST_TEXT = 4 << 20, ///< Then the paper has run out.
    LONGEST_CHARACTER = 3,
};

/// The firmware prints the codes that it would put on the screen. Pascal and CP/M print ASCII, with
/// the high bit clear, which only 8-bit mode takes for small letters.
static uint32_t character_of(const pravetz *p, uint8_t code) {
    uint8_t ascii = code & 0x7F;
    if (ascii < ' ')
        return ascii == '\r' || ascii == '\n' || ascii == '\t' || ascii == '\f' ? ascii : 0;
    if (ascii == 0x7F)
        return 0;
    if (code == ascii && !(p->switches & SWITCH_8_BIT_KEYS))
        return ascii;
    return charset_character(p->m.roms[ROM_FONT]->data, code, true);
}

void printer_put(pravetz *p, uint8_t code) {
    uint32_t character = character_of(p, code);
    bool second_half = character == '\n' && p->printer.after_return;
    p->printer.after_return = character == '\r';
    if (character && !second_half && p->printer.text.size + LONGEST_CHARACTER <= MOST_TEXT)
        utf8_add(&p->printer.text, character == '\r' ? '\n' : character);
}

void printer_visit(printer *p, state *s) {
    state_buffer(s, 1, &p->text, MOST_TEXT);
    state_bool(s, 2, &p->after_return);
    if (state_loading(s))
        state_require(s, utf8_valid(buffer_bytes(&p->text)), "the printed text");
}
