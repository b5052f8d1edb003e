#include <uchar.h>

#include "base/utf8.h"
#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/pravetz8a.h"

enum {
    PRINTING_KEYS = PRAVETZ_KEY_SPACE,
    FRAMES_BEFORE_REPEAT = 32,
    FRAMES_BETWEEN_REPEATS = 4,
    HIGH_BIT = 0x80,
    CONTROL_MASK = 0x1F,
    DELETE = 0x7F,
};

// The caps show the QWERTY Cyrillic layout. `wiring` is the ASCII of a key outside the layouts.
const key_info pravetz_keys[PRAVETZ_KEY_COUNT] = {
    {"1", "!\n1", "Digit1", 4, 0, 4, 0, false},
    {"2", "@\n2", "Digit2", 8, 0, 4, 0, false},
    {"3", "#\n3", "Digit3", 12, 0, 4, 0, false},
    {"4", "$\n4", "Digit4", 16, 0, 4, 0, false},
    {"5", "%\n5", "Digit5", 20, 0, 4, 0, false},
    {"6", "^\n6", "Digit6", 24, 0, 4, 0, false},
    {"7", "&\n7", "Digit7", 28, 0, 4, 0, false},
    {"8", "*\n8", "Digit8", 32, 0, 4, 0, false},
    {"9", "(\n9", "Digit9", 36, 0, 4, 0, false},
    {"0", ")\n0", "Digit0", 40, 0, 4, 0, false},
    {"Minus", "_\n-", "Minus", 44, 0, 4, 0, false},
    {"Equal", "+\n= Ч", "Equal", 48, 0, 4, 0, false},
    {"Q", "Q\nЯ", "KeyQ", 6, 4, 4, 0, false},
    {"W", "W\nВ", "KeyW", 10, 4, 4, 0, false},
    {"E", "E\nЕ", "KeyE", 14, 4, 4, 0, false},
    {"R", "R\nР", "KeyR", 18, 4, 4, 0, false},
    {"T", "T\nТ", "KeyT", 22, 4, 4, 0, false},
    {"Y", "Y\nЪ", "KeyY", 26, 4, 4, 0, false},
    {"U", "U\nУ", "KeyU", 30, 4, 4, 0, false},
    {"I", "I\nИ", "KeyI", 34, 4, 4, 0, false},
    {"O", "O\nО", "KeyO", 38, 4, 4, 0, false},
    {"P", "P\nП", "KeyP", 42, 4, 4, 0, false},
    {"BracketLeft", "{\n[ Ш", "BracketLeft", 46, 4, 4, 0, false},
    {"BracketRight", "}\n] Щ", "BracketRight", 50, 4, 4, 0, false},
    {"Backslash", "|\n\\ Э", "Backslash", 54, 4, 4, 0, false},
    {"A", "A\nА", "KeyA", 7, 8, 4, 0, false},
    {"S", "S\nС", "KeyS", 11, 8, 4, 0, false},
    {"D", "D\nД", "KeyD", 15, 8, 4, 0, false},
    {"F", "F\nФ", "KeyF", 19, 8, 4, 0, false},
    {"G", "G\nГ", "KeyG", 23, 8, 4, 0, false},
    {"H", "H\nХ", "KeyH", 27, 8, 4, 0, false},
    {"J", "J\nЙ", "KeyJ", 31, 8, 4, 0, false},
    {"K", "K\nК", "KeyK", 35, 8, 4, 0, false},
    {"L", "L\nЛ", "KeyL", 39, 8, 4, 0, false},
    {"Semicolon", ":\n;", "Semicolon", 43, 8, 4, 0, false},
    {"Quote", "\"\n'", "Quote", 47, 8, 4, 0, false},
    {"Z", "Z\nЗ", "KeyZ", 9, 12, 4, 0, false},
    {"X", "X\nЬ", "KeyX", 13, 12, 4, 0, false},
    {"C", "C\nЦ", "KeyC", 17, 12, 4, 0, false},
    {"V", "V\nЖ", "KeyV", 21, 12, 4, 0, false},
    {"B", "B\nБ", "KeyB", 25, 12, 4, 0, false},
    {"N", "N\nН", "KeyN", 29, 12, 4, 0, false},
    {"M", "M\nМ", "KeyM", 33, 12, 4, 0, false},
    {"Comma", "<\n,", "Comma", 37, 12, 4, 0, false},
    {"Period", ">\n.", "Period", 41, 12, 4, 0, false},
    {"Slash", "?\n/", "Slash", 45, 12, 4, 0, false},
    {"Backquote", "~\n` Ю", "Backquote", 10, 16, 4, 0, false},
    [PRAVETZ_KEY_SPACE] = {"Space", "", "Space", 18, 16, 22, ' ', false},
    [PRAVETZ_KEY_RETURN] = {"Return", "RETURN", "Enter NumpadEnter", 51, 8, 9, '\r', false},
    [PRAVETZ_KEY_ESC] = {"Esc", "ESC", "Escape", 0, 0, 4, 0x1B, false},
    [PRAVETZ_KEY_TAB] = {"Tab", "TAB", "Tab", 0, 4, 6, '\t', false},
    [PRAVETZ_KEY_DELETE] = {"Delete", "DEL", "Delete", 52, 0, 4, DELETE, false},
    [PRAVETZ_KEY_LEFT] = {"Left", "←", "ArrowLeft Backspace", 44, 16, 4, '\b', false},
    [PRAVETZ_KEY_RIGHT] = {"Right", "→", "ArrowRight", 48, 16, 4, 0x15, false},
    [PRAVETZ_KEY_UP] = {"Up", "↑", "ArrowUp", 56, 16, 4, 0x0B, false},
    [PRAVETZ_KEY_DOWN] = {"Down", "↓", "ArrowDown", 52, 16, 4, '\n', false},
    [PRAVETZ_KEY_SHIFT] = {"Shift", "SHIFT", "ShiftLeft ShiftRight", 0, 12, 9, 0, true},
    [PRAVETZ_KEY_CTRL] = {"Ctrl", "CTRL", "ControlLeft ControlRight", 0, 8, 7, 0, true},
    [PRAVETZ_KEY_CYRILLIC] = {"Cyr", "КИРИЛИЦА", "F7", 49, 12, 11, 0, true},
    [PRAVETZ_KEY_F1] = {"F1", "F1", "F1 AltLeft", 14, 16, 4, 0, true},
    [PRAVETZ_KEY_F2] = {"F2", "F2", "F2 AltRight", 40, 16, 4, 0, true},
    [PRAVETZ_KEY_CAPS_LOCK] = {"CapsLock", "CAPS\nLOCK", "CapsLock", 0, 16, 5, 0, false},
    [PRAVETZ_KEY_CYRILLIC_LOCK] = {"CyrLock", "C/L\nLOCK", "F8", 5, 16, 5, 0, false},
    [PRAVETZ_KEY_RESET] = {"Reset", "RST", "F9 Pause", 56, 0, 4, 0, false},
};

/// What the printing keys give, without Shift and with it.
typedef struct layout {
    const char16_t *plain, *shifted;
} layout;

static const layout latin = {
    u"1234567890-=qwertyuiop[]\\asdfghjkl;'zxcvbnm,./`",
    u"!@#$%^&*()_+QWERTYUIOP{}|ASDFGHJKL:\"ZXCVBNM<>?~",
};

const char *const pravetz_layout_names[] = {"qwerty", "bds", "gost", NULL};

// The last two follow the Bulgarian and the Russian typewriter. There is no Ё, and Ы shares a
// code with Ъ.
static const layout cyrillic_layouts[] = {
    {u"1234567890-чявертъуиопшщэасдфгхйкл;'зьцжбнм,./ю",
     u"!@#$%^&*()_ЧЯВЕРТЪУИОПШЩЭАСДФГХЙКЛ:\"ЗЬЦЖБНМ<>?Ю"},
    {u"1234567890-.,уеишщксдзц;(ьяаожгтнвмчюйъэфхпрлб`",
     u"!?+\"%=:/_#$*'УЕИШЩКСДЗЦ&)ЬЯАОЖГТНВМЧЮЙЪЭФХПРЛБ~"},
    {u"1234567890-=йцукенгшщзхъ\\фъвапролджэячсмитьбю.`",
     u"!\"#;%:?*()_+ЙЦУКЕНГШЩЗХЪ/ФЪВАПРОЛДЖЭЯЧСМИТЬБЮ,~"},
};

static uint32_t character_of(const pravetz *p, unsigned key, bool shift, bool cyrillic) {
    if (key >= PRINTING_KEYS)
        return pravetz_keys[key].wiring;
    const layout *keys = cyrillic ? &cyrillic_layouts[p->m.settings[SETTING_LAYOUT]] : &latin;
    bool letter = utf8_capital(keys->plain[key]) == keys->shifted[key];
    return (shift != (letter && !p->keys.small_letters) ? keys->shifted : keys->plain)[key];
}

static uint8_t code_of(const pravetz *p, unsigned key) {
    const bool *down = p->m.keyboard.down;
    bool control = down[PRAVETZ_KEY_CTRL];
    bool cyrillic = !control && p->keys.cyrillic != down[PRAVETZ_KEY_CYRILLIC];
    uint32_t character = character_of(p, key, down[PRAVETZ_KEY_SHIFT], cyrillic);
    if (control && character >= '@' && character < DELETE)
        character &= CONTROL_MASK;
    if (p->switches & SWITCH_8_BIT_KEYS)
        return charset_code(character);
    // The signs among ASCII's small letters keep their ASCII codes, for software from abroad.
    character = utf8_capital(character);
    return (character <= DELETE ? (int)character : charset_code(character)) | HIGH_BIT;
}

bool pravetz_any_key_down(const machine *m) {
    return memchr(m->keyboard.down, true, PRAVETZ_KEY_SHIFT) != NULL;
}

void pravetz_key_changed(machine *m, unsigned key) {
    pravetz *p = (pravetz *)m;
    key_encoder *e = &p->keys;
    const bool *down = m->keyboard.down;
    if (!down[key]) {
        if (key == e->last_key)
            e->frames_to_repeat = 0;
    } else if (key < PRAVETZ_KEY_SHIFT) {
        e->code = code_of(p, key);
        e->strobe = true;
        e->last_key = key;
        e->frames_to_repeat = FRAMES_BEFORE_REPEAT;
    } else if (key == PRAVETZ_KEY_CAPS_LOCK) {
        e->small_letters = !e->small_letters;
    } else if (key == PRAVETZ_KEY_CYRILLIC_LOCK) {
        e->cyrillic = !e->cyrillic;
    } else if (down[PRAVETZ_KEY_RESET] && down[PRAVETZ_KEY_CTRL]) {
        machine_restart(m, false); // It is the firmware that looks at F1 and F2.
    }
}

/// Finds the key for a character in one alphabet's layout.
static bool find_chord(const pravetz *p, uint32_t character, bool cyrillic, chord *keys) {
    for (unsigned key = 0; key < PRAVETZ_KEY_SHIFT; key++) {
        for (int shift = 0; shift < 2; shift++) {
            if (character_of(p, key, shift, cyrillic) != character)
                continue;
            if (cyrillic != p->keys.cyrillic)
                keys->keys[keys->count++] = PRAVETZ_KEY_CYRILLIC;
            if (shift)
                keys->keys[keys->count++] = PRAVETZ_KEY_SHIFT;
            keys->keys[keys->count++] = key;
            return true;
        }
    }
    return false;
}

bool pravetz_keys_for(const machine *m, uint32_t character, chord *keys) {
    const pravetz *p = (const pravetz *)m;
    *keys = (chord){0};
    if (character == '\n')
        character = '\r';
    if (utf8_capital(character) == u'Ы')
        character -= u'Ы' - u'Ъ';
    return find_chord(p, character, p->keys.cyrillic, keys) ||
           find_chord(p, character, !p->keys.cyrillic, keys);
}

/// The codes from E0 on are Cyrillic capitals in one font and small Latin letters in another.
uint32_t pravetz_arrives_as(const machine *m, uint32_t character) {
    enum {
        FIRST_SHARED = 0xE0
    };
    uint32_t capital = utf8_capital(character);
    bool seven_bits = !(((const pravetz *)m)->switches & SWITCH_8_BIT_KEYS);
    int code = capital < DELETE && seven_bits ? (int)(capital | HIGH_BIT)
                                              : charset_code(capital == u'Ы' ? u'Ъ' : capital);
    if (code < FIRST_SHARED || character == DELETE)
        return character;
    return charset_character(m->roms[ROM_FONT]->data, code, false);
}

void key_encoder_end_frame(key_encoder *e) {
    if (e->frames_to_repeat && --e->frames_to_repeat == 0) {
        e->strobe = true;
        e->frames_to_repeat = FRAMES_BETWEEN_REPEATS;
    }
}

void key_encoder_visit(key_encoder *e, state *s) {
    state_any(s, 1, &e->code);
    state_bool(s, 2, &e->strobe);
    state_bool(s, 3, &e->small_letters);
    state_bool(s, 4, &e->cyrillic);
    state_uint(s, 5, &e->last_key, PRAVETZ_KEY_SHIFT - 1);
    state_uint(s, 6, &e->frames_to_repeat, FRAMES_BEFORE_REPEAT);
}
