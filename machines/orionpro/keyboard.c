// The two keyboards. The MS7007 has every key of the RK-86, so one list of keys serves both, and
// DIP switch 3 says which of them is plugged in.
#include "machines/orionpro/orionpro.h"

/// A place in the MS7007's matrix. Lines 0 to 7 are driven by port B, and 8 to 10 by port C.
#define AT(line, bit) (8 * (line) + (bit))

const key_info orionpro_keys[] = {
    {"F1", "F1", "F1", 0, 0, 8, AT(3, 0), false},
    {"F2", "F2", "F2", 8, 0, 8, AT(4, 0), false},
    {"F3", "F3", "F3", 16, 0, 8, AT(5, 0), false},
    {"F4", "F4", "F4", 24, 0, 8, AT(7, 0), false},
    {"F5", "F5", "F5", 32, 0, 8, AT(8, 0), false},
    {"LineFeed", "ПС", "PageDown", 44, 0, 6, AT(5, 7), false},
    {"Select", "ИСП", "PageUp", 50, 0, 6, AT(5, 6), false},
    {"Home", "↖", "Home", 62, 0, 4, AT(4, 6), false},
    {"Clear", "СТР", "End", 66, 0, 4, AT(4, 7), false},
    {"Esc", "АР2", "Escape", 0, 4, 4, AT(1, 0), false},
    {"Semicolon", ";\n+", "Backquote", 4, 4, 4, AT(2, 0), false},
    {"1", "1\n!", "Digit1", 8, 4, 4, AT(3, 1), false},
    {"2", "2\n\"", "Digit2", 12, 4, 4, AT(4, 1), false},
    {"3", "3\n#", "Digit3", 16, 4, 4, AT(5, 1), false},
    {"4", "4\n$", "Digit4", 20, 4, 4, AT(6, 0), false},
    {"5", "5\n%", "Digit5", 24, 4, 4, AT(7, 1), false},
    {"6", "6\n&", "Digit6", 28, 4, 4, AT(8, 1), false},
    {"7", "7\n'", "Digit7", 32, 4, 4, AT(9, 0), false},
    {"8", "8\n(", "Digit8", 36, 4, 4, AT(10, 0), false},
    {"9", "9\n)", "Digit9", 40, 4, 4, AT(10, 7), false},
    {"0", "0", "Digit0", 44, 4, 4, AT(9, 7), false},
    {"Minus", "-\n=", "Minus", 48, 4, 4, AT(8, 7), false},
    {"Slash", "/\n?", "Equal", 52, 4, 4, AT(6, 7), false},
    {"Backspace", "ЗБ", "Backspace", 56, 4, 4, AT(5, 5), false},
    {"Num7", "7", "Numpad7", 62, 4, 4, AT(4, 5), false},
    {"Num8", "8", "Numpad8", 66, 4, 4, AT(0, 1), false},
    {"Num9", "9", "Numpad9", 70, 4, 4, AT(0, 0), false},
    {"NumMinus", "-", "NumpadSubtract", 74, 4, 4, AT(1, 6), false},
    {"Tab", "ТАБ", "Tab", 0, 8, 6, AT(1, 1), false},
    {"J", "Й\nJ", "KeyQ", 6, 8, 4, AT(2, 1), false},
    {"C", "Ц\nC", "KeyW", 10, 8, 4, AT(3, 2), false},
    {"U", "У\nU", "KeyE", 14, 8, 4, AT(4, 2), false},
    {"K", "К\nK", "KeyR", 18, 8, 4, AT(5, 2), false},
    {"E", "Е\nE", "KeyT", 22, 8, 4, AT(6, 1), false},
    {"N", "Н\nN", "KeyY", 26, 8, 4, AT(7, 2), false},
    {"G", "Г\nG", "KeyU", 30, 8, 4, AT(8, 2), false},
    {"LeftBracket", "Ш\n[", "KeyI", 34, 8, 4, AT(9, 1), false},
    {"RightBracket", "Щ\n]", "KeyO", 38, 8, 4, AT(10, 1), false},
    {"Z", "З\nZ", "KeyP", 42, 8, 4, AT(10, 6), false},
    {"H", "Х\nH", "BracketLeft", 46, 8, 4, AT(9, 6), false},
    {"Underscore", "Ъ\n_", "BracketRight", 50, 8, 4, AT(7, 7), false},
    {"Return", "ВК", "Enter", 54, 8, 6, AT(6, 6), false},
    {"Num4", "4", "Numpad4", 62, 8, 4, AT(0, 5), false},
    {"Num5", "5", "Numpad5", 66, 8, 4, AT(0, 6), false},
    {"Num6", "6", "Numpad6", 70, 8, 4, AT(0, 7), false},
    {"NumPlus", "+", "NumpadAdd", 74, 8, 4, AT(1, 5), false},
    {"Ctrl", "УПР", "ControlLeft ControlRight", 0, 12, 7, AT(1, 2), true},
    {"F", "Ф\nF", "KeyA", 7, 12, 4, AT(2, 2), false},
    {"Y", "Ы\nY", "KeyS", 11, 12, 4, AT(3, 3), false},
    {"W", "В\nW", "KeyD", 15, 12, 4, AT(4, 3), false},
    {"A", "А\nA", "KeyF", 19, 12, 4, AT(5, 3), false},
    {"P", "П\nP", "KeyG", 23, 12, 4, AT(6, 2), false},
    {"R", "Р\nR", "KeyH", 27, 12, 4, AT(7, 3), false},
    {"O", "О\nO", "KeyJ", 31, 12, 4, AT(8, 3), false},
    {"L", "Л\nL", "KeyK", 35, 12, 4, AT(9, 2), false},
    {"D", "Д\nD", "KeyL", 39, 12, 4, AT(10, 2), false},
    {"V", "Ж\nV", "Semicolon", 43, 12, 4, AT(10, 5), false},
    {"Backslash", "Э\n\\", "Quote", 47, 12, 4, AT(9, 5), false},
    {"Period", ".\n>", "Backslash", 51, 12, 4, AT(8, 5), false},
    {"Colon", ":\n*", "Insert", 55, 12, 4, AT(8, 6), false},
    {"Num1", "1", "Numpad1", 62, 12, 4, AT(3, 5), false},
    {"Num2", "2", "Numpad2", 66, 12, 4, AT(3, 6), false},
    {"Num3", "3", "Numpad3", 70, 12, 4, AT(3, 7), false},
    {"NumComma", ",", "NumpadMultiply", 74, 12, 4, AT(2, 7), false},
    {"Alf", "АЛФ", "AltRight", 0, 16, 4, AT(1, 4), true},
    {"Graf", "ГРАФ", "AltLeft", 4, 16, 4, AT(1, 3), true},
    {"Q", "Я\nQ", "KeyZ", 8, 16, 4, AT(2, 3), false},
    {"Caret", "Ч\n^", "KeyX", 12, 16, 4, AT(3, 4), false},
    {"S", "С\nS", "KeyC", 16, 16, 4, AT(4, 4), false},
    {"M", "М\nM", "KeyV", 20, 16, 4, AT(5, 4), false},
    {"I", "И\nI", "KeyB", 24, 16, 4, AT(6, 3), false},
    {"T", "Т\nT", "KeyN", 28, 16, 4, AT(7, 4), false},
    {"X", "Ь\nX", "KeyM", 32, 16, 4, AT(8, 4), false},
    {"B", "Б\nB", "Comma", 36, 16, 4, AT(9, 3), false},
    {"At", "Ю\n@", "Period", 40, 16, 4, AT(10, 3), false},
    {"Comma", ",\n<", "Slash", 44, 16, 4, AT(10, 4), false},
    {"Up", "↑", "ArrowUp", 52, 16, 4, AT(7, 6), false},
    {"Num0", "0", "Numpad0", 62, 16, 4, AT(2, 5), false},
    {"NumDot", ".", "NumpadDecimal", 66, 16, 4, AT(2, 6), false},
    {"NumEnter", "ВВОД", "NumpadEnter", 70, 16, 8, AT(1, 7), false},
    {"Shift", "НР", "ShiftLeft ShiftRight", 0, 20, 8, AT(0, 4), true},
    {"RusLat", "ФИКС\nРУС", "CapsLock", 8, 20, 6, AT(2, 4), false},
    {"Space", "", "Space", 14, 20, 32, AT(6, 4), false},
    {"Left", "←", "ArrowLeft", 48, 20, 4, AT(9, 4), false},
    {"Down", "↓", "ArrowDown", 52, 20, 4, AT(7, 5), false},
    {"Right", "→", "ArrowRight", 56, 20, 4, AT(6, 5), false},
};

enum {
    RK86_MODIFIER_LINE = 8,
};

/// The lines that port A drives, and then the keys that go straight to port C.
static const char *const rk86_matrix[][8] = {
    {"Home", "Clear", "Esc", "F1", "F2", "F3", "F4", "F5"},
    {"Tab", "LineFeed", "Return", "Backspace", "Left", "Up", "Right", "Down"},
    {"0", "1", "2", "3", "4", "5", "6", "7"},
    {"8", "9", "Colon", "Semicolon", "Comma", "Minus", "Period", "Slash"},
    {"At", "A", "B", "C", "D", "E", "F", "G"},
    {"H", "I", "J", "K", "L", "M", "N", "O"},
    {"P", "Q", "R", "S", "T", "U", "V", "W"},
    {"X", "Y", "Z", "LeftBracket", "Backslash", "RightBracket", "Caret", "Space"},
    {"", "", "", "", "", "Shift", "Ctrl", "RusLat"},
};

/// A key's place in the matrix of the keyboard that is plugged in, or -1 if that has no such key.
static int place_of(const machine *m, unsigned key) {
    if (!orionpro_has_rk86_keyboard(m))
        return orionpro_keys[key].wiring;
    for (unsigned at = 0; at < 8 * COUNT_OF(rk86_matrix); at++)
        if (strcmp(rk86_matrix[at / 8][at % 8], orionpro_keys[key].name) == 0)
            return at;
    return -1;
}

bool orionpro_key_is_dead(const machine *m, unsigned key) {
    return place_of(m, key) < 0;
}

void orionpro_wire_keys(orionpro *o) {
    memset(o->key_lines, 0, sizeof o->key_lines);
    o->any_key = false;
    for (unsigned key = 0; key < ORIONPRO_KEY_COUNT; key++) {
        int at = o->contacts[key] ? place_of(&o->m, key) : -1;
        if (at >= 0) {
            o->key_lines[at / 8] |= 1 << at % 8;
            o->any_key = true;
        }
    }
}

/// The firmware drops or doubles a key if its modifier changes in the middle of the same scan. So a
/// modifier's contact closes a frame before the key's and opens a frame after it, as under fingers.
void orionpro_key_changed(machine *m, unsigned key) {
    orionpro *o = orionpro_of(m);
    bool down = m->keyboard.down[key], modifier = orionpro_keys[key].modifier;
    o->modifier_fresh |= modifier && down;
    if (modifier ? !down : down && o->modifier_fresh)
        return;
    o->contacts[key] = down;
    orionpro_wire_keys(o);
}

void orionpro_settle_keys(orionpro *o) {
    keyboard *k = &o->m.keyboard;
    if (k->changed_late)
        return;
    // For a person's key, whose place in the firmware's scan is by chance, the hold starts here.
    k->changed_late = o->modifier_fresh && k->held;
    o->modifier_fresh = false;
    if (memcmp(o->contacts, o->m.keyboard.down, sizeof o->contacts) != 0) {
        memcpy(o->contacts, o->m.keyboard.down, sizeof o->contacts);
        orionpro_wire_keys(o);
    }
}

/// The firmware runs from the ROM windows, and from its copy in the pinned area.
void orionpro_judge_scan(orionpro *o) {
    if (o->cpu.pc < PINNED_START && !orionpro_shows_rom(o, o->cpu.pc))
        keyboard_scanned_by_program(&o->m.keyboard);
    o->scan_pending = false;
}

/// All is active low.
static uint8_t scan(const orionpro *o, unsigned driven, unsigned lines) {
    uint8_t down = 0;
    for (unsigned line = 0; line < lines; line++)
        down |= driven >> line & 1 ? 0 : o->key_lines[line];
    return ~down;
}

uint8_t orionpro_key_pins(const orionpro *o, unsigned port) {
    const i8255 *chip = &o->keyboard;
    if (!orionpro_has_rk86_keyboard(&o->m)) {
        unsigned driven = i8255_pins(chip, I8255_C) << 8 | i8255_pins(chip, I8255_B);
        return port == I8255_A ? scan(o, driven, KEY_LINES) : 0xFF;
    }
    if (port == I8255_B)
        return scan(o, i8255_pins(chip, I8255_A), RK86_MODIFIER_LINE);
    return port == I8255_C ? ~o->key_lines[RK86_MODIFIER_LINE] : 0xFF;
}
