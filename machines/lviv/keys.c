// The keyboard: a matrix of 8 lines by 8 keys and one of 4 by 4, and the reset key.
#include <assert.h>

#include "base/utf8.h"
#include "machines/common/koi7.h"
#include "machines/lviv/lviv.h"

#define AT(line, bit) ((line)*8 + (bit))

enum {
    MAIN_LINES = 8,
    RESET = AT(LVIV_KEY_LINES, 0),
    MODE_RUSSIAN = 0x80, ///< In the firmware's LVIV_KEY_MODE.
    SHIFT_FLIPS = 0x10,  ///< In the codes of digits and signs.
    RUSSIAN_ADDS = 0x20,
};

const key_info lviv_keys[LVIV_KEY_COUNT] = {
    {"Clear", "СТР", "End", 0, 0, 4, AT(4, 0), false},
    {"Green", "G", "F6", 4, 0, 4, AT(4, 1), false},
    {"Blue", "B", "F7", 8, 0, 4, AT(4, 2), false},
    {"Red", "R", "F8", 12, 0, 4, AT(8, 3), false},
    {"Sound", "ЗВУК", "F9", 16, 0, 4, AT(8, 2), false},
    {"Page", "CD", "PageDown", 20, 0, 4, AT(8, 1), false},
    {"Print", "ПЧ", "PageUp", 24, 0, 4, AT(8, 0), false},
    {"Echo", "П/Д", "Insert", 28, 0, 4, AT(9, 0), false},
    {"F0", "F0", "F10", 32, 0, 4, AT(9, 1), false},
    {"F1", "F1\nЧМЛ", "F1", 36, 0, 4, AT(9, 2), false},
    {"F2", "F2\nЗМЛ", "F2", 40, 0, 4, AT(9, 3), false},
    {"F3", "F3\nBS", "F3", 44, 0, 4, AT(10, 3), false},
    {"F4", "F4\nED", "F4", 48, 0, 4, AT(10, 2), false},
    {"F5", "F5\nAS", "F5", 52, 0, 4, AT(10, 1), false},
    {";", ";\n+", "Semicolon", 0, 5, 4, AT(6, 0), false},
    {"1", "1\n!", "Digit1", 4, 5, 4, AT(4, 7), false},
    {"2", "2\n\"", "Digit2", 8, 5, 4, AT(4, 6), false},
    {"3", "3\n#", "Digit3", 12, 5, 4, AT(4, 5), false},
    {"4", "4\n$", "Digit4", 16, 5, 4, AT(4, 4), false},
    {"5", "5\n%", "Digit5", 20, 5, 4, AT(4, 3), false},
    {"6", "6\n&", "Digit6", 24, 5, 4, AT(0, 0), false},
    {"7", "7\n'", "Digit7", 28, 5, 4, AT(0, 1), false},
    {"8", "8\n(", "Digit8", 32, 5, 4, AT(0, 2), false},
    {"9", "9\n)", "Digit9", 36, 5, 4, AT(0, 7), false},
    {"0", "0", "Digit0", 40, 5, 4, AT(0, 6), false},
    {"-", "-\n=", "Minus", 44, 5, 4, AT(0, 5), false},
    {"BackTab", "ТАБ", "Escape", 48, 5, 4, AT(0, 4), false},
    {"Tab", "ГТ", "Tab", 52, 5, 4, AT(0, 3), false},
    {"J", "Й\nJ", "KeyJ", 2, 9, 4, AT(5, 2), false},
    {"C", "Ц\nC", "KeyC", 6, 9, 4, AT(5, 7), false},
    {"U", "У\nU", "KeyU", 10, 9, 4, AT(5, 6), false},
    {"K", "К\nK", "KeyK", 14, 9, 4, AT(5, 5), false},
    {"E", "Е\nE", "KeyE", 18, 9, 4, AT(5, 4), false},
    {"N", "Н\nN", "KeyN", 22, 9, 4, AT(5, 3), false},
    {"G", "Г\nG", "KeyG", 26, 9, 4, AT(1, 0), false},
    {"[", "Ш\n[", "BracketLeft", 30, 9, 4, AT(1, 1), false},
    {"]", "Щ\n]", "BracketRight", 34, 9, 4, AT(1, 2), false},
    {"Z", "З\nZ", "KeyZ", 38, 9, 4, AT(1, 7), false},
    {"H", "Х\nH", "KeyH", 42, 9, 4, AT(1, 6), false},
    {":", ":\n*", "Quote", 46, 9, 4, AT(1, 5), false},
    {"LineFeed", "ПС", "NumpadEnter", 50, 9, 4, AT(1, 4), false},
    {"Return", "ВК", "Enter", 54, 9, 4, AT(1, 3), false},
    {"Ctrl", "СУ", "ControlLeft ControlRight", 0, 13, 4, AT(6, 2), true},
    {"F", "Ф\nF", "KeyF", 4, 13, 4, AT(6, 7), false},
    {"Y", "Ы\nY", "KeyY", 8, 13, 4, AT(6, 6), false},
    {"W", "В\nW", "KeyW", 12, 13, 4, AT(6, 5), false},
    {"A", "А\nA", "KeyA", 16, 13, 4, AT(6, 4), false},
    {"P", "П\nP", "KeyP", 20, 13, 4, AT(6, 3), false},
    {"R", "Р\nR", "KeyR", 24, 13, 4, AT(2, 0), false},
    {"O", "О\nO", "KeyO", 28, 13, 4, AT(2, 1), false},
    {"L", "Л\nL", "KeyL", 32, 13, 4, AT(2, 2), false},
    {"D", "Д\nD", "KeyD", 36, 13, 4, AT(2, 7), false},
    {"V", "Ж\nV", "KeyV", 40, 13, 4, AT(2, 6), false},
    {"\\", "Э\n\\", "Backslash", 44, 13, 4, AT(2, 5), false},
    {".", ".\n>", "Period", 48, 13, 4, AT(2, 4), false},
    {"Backspace", "ЗБ", "Backspace Delete", 52, 13, 4, AT(2, 3), false},
    {"LowerShift", "НР", "CapsLock", 2, 17, 4, AT(3, 3), true},
    {"Q", "Я\nQ", "KeyQ", 6, 17, 4, AT(7, 1), false},
    {"^", "Ч\n^", "Equal", 10, 17, 4, AT(7, 2), false},
    {"S", "С\nS", "KeyS", 14, 17, 4, AT(7, 7), false},
    {"M", "М\nM", "KeyM", 18, 17, 4, AT(7, 6), false},
    {"I", "И\nI", "KeyI", 22, 17, 4, AT(7, 5), false},
    {"T", "Т\nT", "KeyT", 26, 17, 4, AT(7, 4), false},
    {"X", "Ь\nX", "KeyX", 30, 17, 4, AT(7, 3), false},
    {"B", "Б\nB", "KeyB", 34, 17, 4, AT(3, 1), false},
    {"@", "Ю\n@", "Backquote", 38, 17, 4, AT(3, 2), false},
    {",", ",\n<", "Comma", 42, 17, 4, AT(3, 7), false},
    {"/", "/\n?", "Slash", 46, 17, 4, AT(3, 6), false},
    {"_", "_", "IntlBackslash NumpadSubtract", 50, 17, 4, AT(3, 4), false},
    {"Shift", "ВР", "ShiftLeft ShiftRight", 54, 17, 4, AT(7, 0), true},
    {"Rus", "РУС", "AltLeft", 4, 21, 6, AT(6, 1), false},
    {"Space", "", "Space", 14, 21, 32, AT(3, 0), false},
    {"Lat", "ЛАТ", "AltRight", 50, 21, 6, AT(3, 5), false},
    {"Reset", "СБР", "Pause", 62, 0, 4, RESET, false},
    {"Home", "↖", "Home", 62, 5, 4, AT(10, 0), false},
    {"Up", "↑", "ArrowUp", 62, 9, 4, AT(11, 1), false},
    {"Left", "←", "ArrowLeft", 60, 13, 4, AT(11, 2), false},
    {"Right", "→", "ArrowRight", 64, 13, 4, AT(11, 0), false},
    {"Down", "↓", "ArrowDown", 62, 17, 4, AT(11, 3), false},
};

void lviv_scan_keys(lviv *l) {
    unsigned lines = i8255_pins(&l->keyboard_ppi, I8255_A) | i8255_pins(&l->keyboard_ppi, I8255_C)
                                                                 << MAIN_LINES;
    uint8_t down[2] = {0};
    for (unsigned live = ~lines & l->lines_in_use; live; live &= live - 1) {
        unsigned line = __builtin_ctz(live);
        down[line / MAIN_LINES] |= l->key_lines[line];
    }
    l->key_returns[I8255_A] = 0xFF;
    l->key_returns[I8255_B] = ~down[0];
    l->key_returns[I8255_C] = ~(down[1] << 4);
}

void lviv_wire_keys(lviv *l) {
    memset(l->key_lines, 0, sizeof l->key_lines);
    l->lines_in_use = 0;
    for (unsigned key = 0; key < LVIV_KEY_COUNT; key++) {
        unsigned wiring = lviv_keys[key].wiring;
        bool waits = l->shift_leads && !lviv_keys[key].modifier;
        if (l->m.keyboard.down[key] && wiring != RESET && !waits) {
            l->key_lines[wiring / 8] |= 1 << wiring % 8;
            l->lines_in_use |= 1 << wiring / 8;
        }
    }
    lviv_scan_keys(l);
}

void lviv_keys_end_frame(lviv *l) {
    if (l->shift_leads && !l->m.keyboard.changed_late) {
        l->shift_leads = false;
        lviv_wire_keys(l);
    }
}

void lviv_key_changed(machine *m, unsigned key) {
    lviv *l = lviv_of(m);
    // The original firmware takes a key that goes down at the very moment of its shift as
    // unshifted.
    l->shift_leads |= lviv_keys[key].modifier && !l->lines_in_use;
    if (lviv_keys[key].wiring == RESET && m->keyboard.down[key])
        machine_restart(m, false);
    lviv_wire_keys(l);
}

static bool add_key(chord *keys, const char *name) {
    for (unsigned key = 0; key < LVIV_KEY_COUNT; key++) {
        if (strcmp(lviv_keys[key].name, name) == 0) {
            keys->keys[keys->count++] = key;
            return true;
        }
    }
    return false;
}

/// A key is named after the code that it gives with no shift, in the Latin alphabet.
static bool add_key_of_code(chord *keys, unsigned code) {
    return add_key(keys, (char[]){code, 0});
}

/// The code of a printing character, or 0.
static unsigned code_of(uint32_t character) {
    static const char16_t stand_ins[][2] = {{u'Ё', u'Е'}, {u'І', 'I'}, {u'і', 'I'}, {u'¤', '$'}};
    character = utf8_capital(character);
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++)
        if (character == stand_ins[i][0])
            character = stand_ins[i][1];
    for (unsigned code = ' '; code < KOI7_RUB_OUT; code++)
        if (koi7_character(code) == character)
            return code;
    return 0;
}

bool lviv_keys_for(const machine *m, uint32_t character, chord *keys) {
    static const char *const named[] = {
        ['\b'] = "Backspace", ['\t'] = "Tab", ['\n'] = "Return", [' '] = "Space"};
    *keys = (chord){0};
    if (character < COUNT_OF(named))
        return named[character] && add_key(keys, named[character]);
    unsigned code = code_of(character);
    if (code < '@')
        return code && (add_key_of_code(keys, code) ||
                        (add_key(keys, "Shift") && add_key_of_code(keys, code ^ SHIFT_FLIPS)));
    bool russian = code >= KOI7_CYRILLIC;
    keys->switches_mode = russian != !!(lviv_of_const(m)->ram[LVIV_KEY_MODE] & MODE_RUSSIAN);
    if (keys->switches_mode)
        return add_key(keys, russian ? "Rus" : "Lat");
    return add_key_of_code(keys, code & ~RUSSIAN_ADDS);
}

uint32_t lviv_arrives_as(__attribute__((unused)) const machine *m, uint32_t character) {
    // The font draws the dollar as a currency sign.
    return character <= ' ' || character == u'¤' ? character : koi7_character(code_of(character));
}
