// The keyboard: its caps, its matrix, and how the Monitor turns keys into codes.
#include "machines/rk86/rk86.h"

/// A key's wiring is its row times 8 plus its column. The modifiers are a ninth row, which is port
/// C.
#define AT(row, column) ((row)*8 + (column))
/// From row 2 on the matrix follows the character codes, and leaves out those that need Shift.
#define CODE(code) (AT(2, 0) + (code) - ((code) >= ',' && (code) <= '/' ? ' ' : '0'))

enum {
    WIRED_SHIFT = AT(RK86_KEY_ROWS, 5),
    WIRED_CTRL,
    WIRED_RUS_LAT,
    WIRED_CLEAR = AT(0, 1),
    WIRED_ESC = AT(0, 2),
    WIRED_TAB = AT(1, 0),
    WIRED_RETURN = AT(1, 2),
    WIRED_RUB_OUT = AT(1, 3),
    WIRED_SPACE = AT(7, 7),
};

enum {
    ESCAPE = 0x1B,
    CLEAR_SCREEN = 0x1F,
    SHIFT_SIGN = 0x10,   ///< The bit that Shift turns over below 40...
    SHIFT_LETTER = 0x20, ///< ...and from 40 on, where RUS turns it over too.
    FIRST_LETTER = '@',
    /// Cycles. The original Monitor puts the lamp out for a moment in every scan.
    LAMP_AFTERGLOW = RK86_CLOCK_HZ / 500,
};

#define KEY(name, legend, host, x, y, wiring) \
    { name, legend, host, x, y, 4, wiring, false }

const key_info rk86_keys[RK86_KEY_COUNT] = {
    KEY("Semicolon", ";\n+", "Backquote", 0, 0, CODE(';')),
    KEY("1", "1\n!", "Digit1", 4, 0, CODE('1')),
    KEY("2", "2\n\"", "Digit2", 8, 0, CODE('2')),
    KEY("3", "3\n#", "Digit3", 12, 0, CODE('3')),
    KEY("4", "4\n¤", "Digit4", 16, 0, CODE('4')),
    KEY("5", "5\n%", "Digit5", 20, 0, CODE('5')),
    KEY("6", "6\n&", "Digit6", 24, 0, CODE('6')),
    KEY("7", "7\n'", "Digit7", 28, 0, CODE('7')),
    KEY("8", "8\n(", "Digit8", 32, 0, CODE('8')),
    KEY("9", "9\n)", "Digit9", 36, 0, CODE('9')),
    KEY("0", "0", "Digit0", 40, 0, CODE('0')),
    KEY("Minus", "-\n=", "Minus", 44, 0, CODE('-')),
    KEY("Tab", "ТАБ", "Tab", 48, 0, WIRED_TAB),
    KEY("LineFeed", "ПС", "End NumpadEnter", 52, 0, AT(1, 1)),

    KEY("J", "Й\nJ", "KeyQ", 2, 4, CODE('J')),
    KEY("C", "Ц\nC", "KeyW", 6, 4, CODE('C')),
    KEY("U", "У\nU", "KeyE", 10, 4, CODE('U')),
    KEY("K", "К\nK", "KeyR", 14, 4, CODE('K')),
    KEY("E", "Е\nE", "KeyT", 18, 4, CODE('E')),
    KEY("N", "Н\nN", "KeyY", 22, 4, CODE('N')),
    KEY("G", "Г\nG", "KeyU", 26, 4, CODE('G')),
    KEY("LeftBracket", "Ш\n[", "KeyI", 30, 4, CODE('[')),
    KEY("RightBracket", "Щ\n]", "KeyO", 34, 4, CODE(']')),
    KEY("Z", "З\nZ", "KeyP", 38, 4, CODE('Z')),
    KEY("H", "Х\nH", "BracketLeft", 42, 4, CODE('H')),
    KEY("Colon", ":\n*", "BracketRight", 46, 4, CODE(':')),
    {"Return", "ВК", "Enter", 50, 4, 6, WIRED_RETURN, false},

    {"Ctrl", "УС", "ControlLeft ControlRight", 0, 8, 4, WIRED_CTRL, true},
    KEY("F", "Ф\nF", "KeyA", 4, 8, CODE('F')),
    KEY("Y", "Ы\nY", "KeyS", 8, 8, CODE('Y')),
    KEY("W", "В\nW", "KeyD", 12, 8, CODE('W')),
    KEY("A", "А\nA", "KeyF", 16, 8, CODE('A')),
    KEY("P", "П\nP", "KeyG", 20, 8, CODE('P')),
    KEY("R", "Р\nR", "KeyH", 24, 8, CODE('R')),
    KEY("O", "О\nO", "KeyJ", 28, 8, CODE('O')),
    KEY("L", "Л\nL", "KeyK", 32, 8, CODE('L')),
    KEY("D", "Д\nD", "KeyL", 36, 8, CODE('D')),
    KEY("V", "Ж\nV", "Semicolon", 40, 8, CODE('V')),
    KEY("Backslash", "Э\n\\", "Quote", 44, 8, CODE('\\')),
    KEY("Period", ".\n>", "Backslash", 48, 8, CODE('.')),
    KEY("Backspace", "ЗБ", "Backspace Delete", 52, 8, WIRED_RUB_OUT),

    {"Shift", "СС", "ShiftLeft ShiftRight", 0, 12, 6, WIRED_SHIFT, true},
    KEY("Q", "Я\nQ", "KeyZ", 6, 12, CODE('Q')),
    KEY("Caret", "Ч\n^", "KeyX", 10, 12, CODE('^')),
    KEY("S", "С\nS", "KeyC", 14, 12, CODE('S')),
    KEY("M", "М\nM", "KeyV", 18, 12, CODE('M')),
    KEY("I", "И\nI", "KeyB", 22, 12, CODE('I')),
    KEY("T", "Т\nT", "KeyN", 26, 12, CODE('T')),
    KEY("X", "Ь\nX", "KeyM", 30, 12, CODE('X')),
    KEY("B", "Б\nB", "Comma", 34, 12, CODE('B')),
    KEY("At", "Ю\n@", "Period", 38, 12, CODE('@')),
    KEY("Comma", ",\n<", "Slash", 42, 12, CODE(',')),
    KEY("Slash", "/\n?", "Equal NumpadDivide", 46, 12, CODE('/')),
    {"RusLat", "РУС\nЛАТ", "CapsLock AltRight", 50, 12, 6, WIRED_RUS_LAT, false},

    {"Space", "", "Space", 12, 16, 32, WIRED_SPACE, false},

    KEY("Home", "↖", "Home", 58, 0, AT(0, 0)),
    KEY("F1", "F1", "F1", 62, 0, AT(0, 3)),
    KEY("Clear", "СТР", "PageUp", 66, 0, WIRED_CLEAR),
    KEY("Left", "←", "ArrowLeft", 58, 4, AT(1, 4)),
    KEY("Up", "↑", "ArrowUp", 62, 4, AT(1, 5)),
    KEY("Right", "→", "ArrowRight", 66, 4, AT(1, 6)),
    KEY("F2", "F2", "F2", 58, 8, AT(0, 4)),
    KEY("Down", "↓", "ArrowDown", 62, 8, AT(1, 7)),
    KEY("F3", "F3", "F3", 66, 8, AT(0, 5)),
    KEY("F4", "F4", "F4", 58, 12, AT(0, 6)),
    KEY("Esc", "АР2", "Escape", 62, 12, WIRED_ESC),
    KEY("F5", "F5", "F5", 66, 12, AT(0, 7)),
};

void rk86_scan_keys(rk86 *rk) {
    memset(rk->matrix, 0, sizeof rk->matrix);
    for (unsigned key = 0; key < RK86_KEY_COUNT; key++) {
        unsigned wiring = rk86_keys[key].wiring;
        rk->matrix[wiring / 8] |= rk->m.keyboard.down[key] << wiring % 8;
    }
}

// The original Monitor's S and C look for the break key even more often than its prompt scans, and
// throw other keys away. What gives such work away is that it walks through memory. So the poll
// that would make the guest eager does not count if HL has gone up by one since the poll before.

void rk86_count_poll(rk86 *rk) {
    uint32_t polls = rk->m.keyboard.frame_polls;
    rk->poll_pending = polls == RK86_EAGER_POLLS - 2 || polls == RK86_EAGER_POLLS - 1;
    if (rk->poll_pending)
        rk->cpu.until = 0;
    else
        keyboard_polled(&rk->m.keyboard);
}

void rk86_judge_poll(rk86 *rk) {
    if (rk->m.keyboard.frame_polls < RK86_EAGER_POLLS - 1 ||
        rk->cpu.hl != (uint16_t)(rk->polled_hl + 1))
        keyboard_polled(&rk->m.keyboard);
    rk->polled_hl = rk->cpu.hl;
    rk->poll_pending = false;
}

static bool lamp_is_driven(const rk86 *rk) {
    return i8255_read(&rk->keyboard_ppi, I8255_C, 0) & RK86_RUS_LAMP;
}

void rk86_note_lamp(rk86 *rk) {
    if (lamp_is_driven(rk))
        rk->lamp_fades = rk->cpu.now + LAMP_AFTERGLOW;
}

bool rk86_rus_lamp(const rk86 *rk) {
    return lamp_is_driven(rk) || rk->m.now < rk->lamp_fades;
}

static bool hold(chord *keys, unsigned wiring) {
    for (unsigned key = 0; key < RK86_KEY_COUNT; key++)
        if (rk86_keys[key].wiring == wiring)
            keys->keys[keys->count++] = key;
    return true;
}

/// Shift reaches the other alphabet, so typing never has to touch RUS/LAT.
bool rk86_keys_for(const machine *m, uint32_t character, chord *keys) {
    static const uint8_t own_keys[] = {
        ['\n'] = WIRED_RETURN, ['\t'] = WIRED_TAB,           ['\b'] = WIRED_RUB_OUT,
        [ESCAPE] = WIRED_ESC,  [CLEAR_SCREEN] = WIRED_CLEAR, [' '] = WIRED_SPACE};
    *keys = (chord){0};
    if (character < COUNT_OF(own_keys) && own_keys[character])
        return hold(keys, own_keys[character]);
    if (character < ' ')
        return hold(keys, WIRED_CTRL) && hold(keys, CODE(FIRST_LETTER + character));

    int code = rk86_code_of(character);
    if (code < 0)
        return false;
    // The space bar has the underscore's place in the matrix, but the key that rubs out gives 7F.
    if (code == '_')
        return hold(keys, WIRED_SHIFT) && hold(keys, WIRED_RUB_OUT);
    bool letter = code >= FIRST_LETTER, sign = code < ',' || code > ';';
    int unshifted = letter ? code & ~SHIFT_LETTER : sign ? code ^ SHIFT_SIGN : code;
    if ((code != unshifted) != (letter && rk86_rus_lamp((const rk86 *)m)))
        hold(keys, WIRED_SHIFT);
    return hold(keys, CODE(unshifted));
}

uint32_t rk86_arrives_as(__attribute__((unused)) const machine *m, uint32_t character) {
    return character == u'Ё' || character == u'ё' ? u'Е' : character;
}
