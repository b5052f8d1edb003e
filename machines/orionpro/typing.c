// Which keys make a character. That depends on the keyboard, and on the firmware's present mode.
#include "base/utf8.h"
#include "machines/orionpro/orionpro.h"

enum {
    MONITOR_RUSSIAN = 0xF3E5, ///< The Orion-128 monitor's cell.

    /// The BIOS's KBDCTL, whose function 1 gives the mode in E and the flags in D.
    BIOS_KEYBOARD_CONTROL = 0xF806,
    BIOS_VERSION = 0xF85D, ///< Gives ROM1's in H, as two decimal digits.
    MODE_CHARSET = 0x03,
    MODE_ONE_ALPHABET = 0x03, ///< KOI-7 with both cases, where the font decides the alphabet.
    MODE_AS_RK86 = 0x80,      ///< The MS7007 switches alphabets as the RK-86 does.
    FLAG_CAPITALS = 0x20,
    FLAG_RUSSIAN = 0x40,

    LONGEST_CALL_T = 2000,
};

typedef struct typing_mode {
    uint8_t mode, flags;
} typing_mode;

// The BIOS does not say where it keeps its mode, and the place differs between versions. So the
// question goes to a spare CPU that has ROM1, a copy of the pinned area and nothing else.

static uint8_t read_nothing(__attribute__((unused)) z80 *cpu,
                            __attribute__((unused)) uint16_t address) {
    return 0x76; // HALT
}

static void write_nothing(__attribute__((unused)) z80 *cpu,
                          __attribute__((unused)) uint16_t address,
                          __attribute__((unused)) uint8_t value) {
}

/// Calls function 1 of a vector. False if it does not come back.
static bool ask_bios(const orionpro *o, uint16_t vector, uint16_t *de, uint16_t *hl) {
    enum {
        STACK = PINNED_START + PAGE_BYTES,
        RETURN_TO = 0x8000
    };
    uint8_t pinned[0x10000 - PINNED_START];
    memcpy(pinned, orionpro_segment(o->ram, SYSTEM_SEGMENT) + PINNED_START % SEGMENT_BYTES,
           sizeof pinned);
    memcpy(pinned + (STACK - PINNED_START), (uint8_t[]){RETURN_TO & 0xFF, RETURN_TO >> 8}, 2);
    z80 cpu = {.pc = vector,
               .sp = STACK,
               .a = 1,
               .de = *de,
               .hl = *hl,
               .bus = {.read = read_nothing,
                       .write = write_nothing,
                       .in = read_nothing,
                       .out = write_nothing}};
    pages_map_read(&cpu.bus.pages, 0, ROM_WINDOW_BYTES, o->m.roms[ROM1]->data);
    pages_map_ram(&cpu.bus.pages, PINNED_START, sizeof pinned, pinned);
    z80_run(&cpu, LONGEST_CALL_T);
    *de = cpu.de;
    *hl = cpu.hl;
    return cpu.pc == RETURN_TO + 1 && cpu.sp == STACK + 2;
}

static bool in_pro_mode(const orionpro *o) {
    return !(orionpro_dispatch(o) & DISPATCH_ORION_128);
}

static typing_mode present_mode(const orionpro *o) {
    typing_mode monitor = {CHARSET_KOI7 | MODE_AS_RK86, 0};
    uint16_t de = monitor.mode, hl = 0;
    if (in_pro_mode(o))
        return ask_bios(o, BIOS_KEYBOARD_CONTROL, &de, &hl) ? (typing_mode){de, de >> 8} : monitor;
    monitor.flags = orionpro_peek(o, MONITOR_RUSSIAN) ? FLAG_RUSSIAN : 0;
    return monitor;
}

/// The MS7007 gives signs without Shift and digits with it, except under BIOS 1.
static bool digits_need_shift(const orionpro *o) {
    uint16_t de = 0, hl = 0;
    return !orionpro_has_rk86_keyboard(&o->m) &&
           !(in_pro_mode(o) && ask_bios(o, BIOS_VERSION, &de, &hl) && hl >> 12 == 1);
}

/// The keys of characters, other than letters and digits.
static const char *const key_names['_' + 1] = {
    ['\b'] = "Left",      ['\t'] = "Tab",        ['\n'] = "Return",      [0x1B] = "Esc",
    [' '] = "Space",      [';'] = "Semicolon",   ['-'] = "Minus",        [':'] = "Colon",
    ['.'] = "Period",     [','] = "Comma",       ['/'] = "Slash",        ['@'] = "At",
    ['^'] = "Caret",      ['['] = "LeftBracket", [']'] = "RightBracket", ['\\'] = "Backslash",
    ['_'] = "Underscore",
};

static bool add_key(chord *keys, const char *name) {
    for (unsigned key = 0; key < ORIONPRO_KEY_COUNT; key++) {
        if (strcmp(orionpro_keys[key].name, name) == 0) {
            keys->keys[keys->count++] = key;
            return true;
        }
    }
    return false;
}

static bool add_stroke(chord *keys, bool shifted, uint8_t key) {
    if (shifted)
        add_key(keys, "Shift");
    return add_key(keys, key_names[key] ? key_names[key] : (char[]){key, '\0'});
}

/// The keys from @ to _, which have a Cyrillic letter each. `small` also stands for ` { | } ~.
static bool add_letter(const machine *m, chord *keys, uint8_t key, bool russian, bool small) {
    bool rk86 = orionpro_has_rk86_keyboard(m);
    if (rk86 && key == '_')
        return false;
    typing_mode now = present_mode(orionpro_of(m));
    bool other_alphabet = russian != !!(now.flags & FLAG_RUSSIAN);
    if ((now.mode & MODE_CHARSET) == CHARSET_KOI7) {
        bool sign = small && !russian && (key < 'A' || key > 'Z');
        return add_stroke(keys, other_alphabet != sign, key);
    }
    bool shifted = small == !!(now.flags & FLAG_CAPITALS);
    if ((now.mode & MODE_CHARSET) == MODE_ONE_ALPHABET)
        return add_stroke(keys, shifted != russian, key);
    keys->switches_mode = other_alphabet && (rk86 || now.mode & MODE_AS_RK86);
    if (keys->switches_mode)
        return add_key(keys, "RusLat");
    return (!other_alphabet || add_key(keys, "Alf")) && add_stroke(keys, shifted, key);
}

bool orionpro_keys_for(const machine *m, uint32_t character, chord *keys) {
    if (character <= ' ')
        return key_names[character] && add_stroke(keys, false, character);
    if (character < '@') {
        // Digits and signs share keys, 10h apart.
        bool names_key = character >= ',' && character <= ';';
        return add_stroke(keys, names_key == digits_need_shift(orionpro_of(m)),
                          names_key ? character : character ^ 0x10);
    }
    if (character < 0x7F)
        return add_letter(m, keys, character & ~0x20, false, character & 0x20);
    uint32_t capital = utf8_capital(character);
    for (unsigned key = '@'; key <= '_'; key++)
        if (orionpro_character(CHARSET_KOI8, key + 0xA0) == (capital == u'Ё' ? u'Е' : capital))
            return add_letter(m, keys, key, true, capital != character);
    return false;
}

/// In KOI-7 the signs among ASCII's small letters are Cyrillic capitals, and there is no Ъ.
uint32_t orionpro_arrives_as(const machine *m, uint32_t character) {
    if (utf8_capital(character) == u'Ё')
        return character == u'Ё' ? u'Е' : u'е';
    bool hard_sign = utf8_capital(character) == u'Ъ';
    bool sign = character == '`' || (character >= '{' && character <= '~');
    if (!(sign || hard_sign) || (present_mode(orionpro_of(m)).mode & MODE_CHARSET) != CHARSET_KOI7)
        return character;
    return hard_sign ? '_' : orionpro_character(CHARSET_KOI7, character);
}
