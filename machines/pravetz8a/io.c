// $C000-$CFFF: the soft switches, the built-in devices and the way to the cards.
#include "machines/pravetz8a/pravetz8a.h"

/// The rows of 16 addresses in $C000-$C0FF.
enum io_row {
    ROW_KEYBOARD = 0x0, ///< Writes go to the first eight switches.
    ROW_STATUS = 0x1,
    ROW_SPEAKER = 0x3,
    ROW_VIDEO = 0x5,
    ROW_INPUTS = 0x6,
    ROW_TIMERS = 0x7,
    ROW_SLOTS = 0x8,
    ROW_LANGUAGE_CARD = ROW_SLOTS + SLOT_LANGUAGE_CARD,
    ROW_PRINTER = ROW_SLOTS + SLOT_PRINTER,
    ROW_DISK2 = ROW_SLOTS + SLOT_DISK2,
    ROW_BLOCK_CARD = ROW_SLOTS + SLOT_BLOCK_CARD,
};

enum {
    KEYBOARD_STROBE = 0xC010,
    VERTICAL_BLANK = 0xC019,
    BANK_SELECT = 0xC073,
    PRINTER_DATA = 0xC090,
    RELEASE_EXPANSION_ROM = 0xCFFF,

    HIGH_BIT = 0x80,
    SEVEN_BIT_MODE = 0x40, ///< In $C060.
};

/// The inputs in $C060-$C067, which repeat in the next eight addresses.
enum {
    INPUT_KEY_MODE = 0,
    INPUT_BUTTONS = 1,
    INPUT_PADDLES = 4,
    INPUT_COUNT = 8,
};

/// Past $C0FF this is no io_row.
static unsigned row_of(uint16_t address) {
    return (address - PRAVETZ_IO) / 16;
}

static bool is_in_slot(uint16_t address, int slot) {
    return (address - PRAVETZ_IO) / PAGE_BYTES == slot;
}

// What reads give.

static bool status_bit(const pravetz *p, uint16_t address, uint64_t cycle) {
    static const uint32_t shown[16] = {
        [0x1] = SWITCH_HIGH_BANK_2,   [0x2] = SWITCH_HIGH_READ,    [0x3] = SWITCH_AUX_READ,
        [0x4] = SWITCH_AUX_WRITE,     [0x5] = SWITCH_INTERNAL_ROM, [0x6] = SWITCH_AUX_ZERO_PAGE,
        [0x7] = SWITCH_SLOT_3_ROM,    [0x8] = SWITCH_80_STORE,     [0xA] = SWITCH_TEXT,
        [0xB] = SWITCH_MIXED,         [0xC] = SWITCH_PAGE_2,       [0xD] = SWITCH_HIRES,
        [0xE] = SWITCH_ALTERNATE_SET, [0xF] = SWITCH_80_COLUMNS,
    };
    if (address == KEYBOARD_STROBE)
        return pravetz_any_key_down(&p->m);
    if (address == VERTICAL_BLANK)
        return !video_in_vertical_blank(p, cycle);
    return p->switches & shown[address % 16];
}

/// F1 and F2 are wired to the first two.
static bool button_down(const machine *m, unsigned button) {
    return m->controls[CONTROL_BUTTON_1 + button] ||
           (button < 2 && m->keyboard.down[PRAVETZ_KEY_F1 + button]);
}

static uint8_t input(const pravetz *p, unsigned which, uint64_t cycle) {
    uint8_t rest = video_floating_bus(p, cycle) & ~HIGH_BIT;
    if (which >= INPUT_PADDLES)
        return rest | HIGH_BIT * (cycle < p->paddle_timers[which - INPUT_PADDLES]);
    if (which >= INPUT_BUTTONS)
        return rest | HIGH_BIT * button_down(&p->m, which - INPUT_BUTTONS);
    if (p->switches & SWITCH_8_BIT_KEYS)
        return (rest & ~SEVEN_BIT_MODE) | (p->keys.code & HIGH_BIT);
    return rest | SEVEN_BIT_MODE | HIGH_BIT;
}

static uint8_t with_key_code(const pravetz *p, bool high_bit) {
    return (p->keys.code & ~HIGH_BIT) | HIGH_BIT * high_bit;
}

uint8_t pravetz_peek_io(const pravetz *p, uint16_t address, uint64_t cycle) {
    switch (row_of(address)) {
    case ROW_KEYBOARD:
        return with_key_code(p, p->keys.strobe);
    case ROW_STATUS:
        return with_key_code(p, status_bit(p, address, cycle));
    case ROW_INPUTS:
        return input(p, address % INPUT_COUNT, cycle);
    case ROW_DISK2:
        return address & 1 ? video_floating_bus(p, cycle) : p->floppies.latch;
    case ROW_BLOCK_CARD:
        return block_card_peek(&p->hard_disk, address);
    }
    const uint8_t *rom = address >= PRAVETZ_SLOT_ROMS ? pravetz_slot_rom(p, address) : NULL;
    return rom ? rom[address % PAGE_BYTES] : video_floating_bus(p, cycle);
}

// What accesses do.

static void set_switches(pravetz *p, uint32_t which, uint32_t values, uint64_t cycle) {
    uint32_t changed = (p->switches ^ values) & which;
    if (!changed)
        return;
    video_switches_will_change(p, changed, cycle);
    p->switches ^= changed;
    pravetz_map(p, changed);
}

static void set_switch(pravetz *p, uint32_t which, bool on, uint64_t cycle) {
    set_switches(p, which, on ? which : 0, cycle);
}

/// A row holds eight switches from `first` on, each with an address for off and one for on.
static void set_switch_in_row(pravetz *p, uint32_t first, uint16_t address, uint64_t cycle) {
    set_switch(p, first << address % 16 / 2, address & 1, cycle);
}

static void set_language_card(pravetz *p, uint16_t address, bool reading, uint64_t cycle) {
    bool odd = address & 1;
    uint32_t values = address & 8 ? 0 : SWITCH_HIGH_BANK_2;
    if (odd == (bool)(address & 2))
        values |= SWITCH_HIGH_READ;
    if (odd && reading)
        values |= SWITCH_HIGH_ARMED;
    if (odd && (p->switches & SWITCH_HIGH_WRITE || p->switches & values & SWITCH_HIGH_ARMED))
        values |= SWITCH_HIGH_WRITE;
    set_switches(p, SWITCH_HIGH_BANK_2 | SWITCH_HIGH_READ | SWITCH_HIGH_WRITE | SWITCH_HIGH_ARMED,
                 values, cycle);
}

/// Each paddle's resistance times a one-shot. One that still runs does not start anew.
static void start_paddle_timers(pravetz *p, uint64_t cycle) {
    enum {
        LEAST_CYCLES = 4,
        STEP_CYCLES = 11, ///< One turn of the firmware's counting loop.
        /// A real paddle goes a little past 255, and games with slower loops need that.
        FULL_STEPS = 287,
    };
    for (unsigned i = 0; i < PRAVETZ_PADDLES; i++) {
        int position = p->m.controls[CONTROL_STICK_X + i];
        unsigned steps = position == INT8_MAX ? FULL_STEPS : position - INT8_MIN;
        if (cycle >= p->paddle_timers[i])
            p->paddle_timers[i] = cycle + LEAST_CYCLES + steps * STEP_CYCLES;
    }
}

/// What a read and a write do alike.
static void touch(pravetz *p, uint16_t address, bool reading, uint64_t cycle) {
    switch (row_of(address)) {
    case ROW_STATUS:
        if (address == KEYBOARD_STROBE || !reading)
            p->keys.strobe = false;
        break;
    case ROW_SPEAKER:
        machine_set_sound(&p->m, cycle, p->m.sound_level ? 0 : SOUND_BEEPER);
        break;
    case ROW_VIDEO:
        set_switch_in_row(p, SWITCH_TEXT, address, cycle);
        break;
    case ROW_TIMERS:
        start_paddle_timers(p, cycle);
        break;
    case ROW_LANGUAGE_CARD:
        set_language_card(p, address, reading, cycle);
        break;
    default:
        if (address == RELEASE_EXPANSION_ROM)
            set_switch(p, SWITCH_EXPANSION_ROM, false, cycle);
        else if (is_in_slot(address, SLOT_80_COLUMNS) && !(p->switches & SWITCH_SLOT_3_ROM))
            set_switch(p, SWITCH_EXPANSION_ROM, true, cycle);
    }
}

uint8_t pravetz_bus_read(mos6502_bus *bus, uint16_t address, uint64_t cycle) {
    pravetz *p = CONTAINER_OF(bus, pravetz, bus);
    // Programs spend most of their lives polling one of the first two.
    if (row_of(address) == ROW_KEYBOARD) {
        if (!p->keys.strobe)
            keyboard_polled(&p->m.keyboard);
        return with_key_code(p, p->keys.strobe);
    }
    if (row_of(address) == ROW_DISK2) {
        p->disk_in_use |= p->m.media[MEDIUM_DRIVE_1].image != NULL;
        disk2_touch(&p->floppies, address, cycle);
        return address & 1 ? video_floating_bus(p, cycle) : p->floppies.latch;
    }
    if (row_of(address) == ROW_BLOCK_CARD) {
        p->disk_in_use |= p->m.media[MEDIUM_HARD_DISK].image != NULL;
        return block_card_read(&p->hard_disk, address);
    }
    uint8_t value = pravetz_peek_io(p, address, cycle);
    touch(p, address, true, cycle);
    return value;
}

void pravetz_bus_write(mos6502_bus *bus, uint16_t address, uint8_t value, uint64_t cycle) {
    pravetz *p = CONTAINER_OF(bus, pravetz, bus);
    if (address < PRAVETZ_IO || address >= PRAVETZ_HIGH) {
        pravetz_write_unmapped(p, address, value);
        return;
    }
    touch(p, address, false, cycle);
    switch (row_of(address)) {
    case ROW_KEYBOARD:
        set_switch_in_row(p, SWITCH_80_STORE, address, cycle);
        break;
    case ROW_INPUTS:
        if (address % INPUT_COUNT == INPUT_KEY_MODE)
            set_switch(p, SWITCH_8_BIT_KEYS, value & 1, cycle);
        break;
    case ROW_TIMERS:
        if (address == BANK_SELECT)
            pravetz_select_bank(p, value);
        break;
    case ROW_PRINTER:
        if (address == PRINTER_DATA)
            printer_put(p, value);
        break;
    case ROW_DISK2:
        disk2_write(&p->floppies, address, value, cycle);
        break;
    case ROW_BLOCK_CARD:
        block_card_write(&p->hard_disk, address, value);
        break;
    default:
        if (is_in_slot(address, SLOT_SOFTCARD) && p->m.settings[SETTING_SOFTCARD] &&
            !(p->switches & SWITCH_INTERNAL_ROM))
            softcard_swap(p);
    }
}
