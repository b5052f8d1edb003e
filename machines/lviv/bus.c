// What the CPU sees: memory, the two PPIs with all that hangs on them, and the fast tape.
#include <zlib.h>

#include "machines/lviv/lviv.h"

enum {
    // The video circuit holds the CPU off RAM, but not off ROM.
    RAM_READ_WAITS = I8080_WAIT_UNIT * 23 / 10,
    RAM_WRITE_WAITS = I8080_WAIT_UNIT * 3,
    PORT_WAIT_CYCLES = 1,

    KEYBOARD_SELECT = 0x10, ///< The only bit of a port's number that counts, with the lowest two.
    MODE_WORD = 0x80,
};

/// The system PPI's pins. Port A has the printer's data and the joystick's selection.
enum {
    B_SOUND_ON = 0x80, ///< The other seven are the palette.
    C_TAPE_OUT = 0x01,
    C_STROBE = 0x04,
    C_TAPE_IN = 0x10,
    C_PRINTER_BUSY = 0x40,
    C_JOYSTICK = 0x80,
};

enum {
    TAPE_PAGE = LVIV_READ_BYTE / PAGE_BYTES,
    OPCODE_RET = 0xC9,
};

static lviv *lviv_of_cpu(i8080 *cpu) {
    return CONTAINER_OF(cpu, lviv, cpu);
}

static bytes tape_pulses(const lviv *l) {
    return blob_bytes(l->m.media[LVIV_SLOT_TAPE].image);
}

static const uint8_t *rom_at(const lviv *l, unsigned address) {
    return l->m.roms[0]->data + (address - LVIV_ROM);
}

// Memory.

/// Programs switch for nearly every byte that they draw, so both maps are kept ready.
static void prepare_low_memory(lviv *l) {
    for (size_t page = 0, at = 0; page < COUNT_OF(l->low_pages[0]); page++, at += PAGE_BYTES) {
        l->low_pages[false][page] =
            at < LVIV_VIDEO ? l->ram + LVIV_MIRRORED + at : l->video + (at - LVIV_VIDEO);
        l->low_pages[true][page] = l->ram + at;
    }
}

static void map_low_memory(lviv *l) {
    bool video_off = i8255_pins(&l->system_ppi, I8255_C) & LVIV_VIDEO_OFF;
    uint8_t *const *pages = l->low_pages[video_off];
    memcpy(l->cpu.pages.read, pages, sizeof l->low_pages[0]);
    memcpy(l->cpu.pages.write, pages, sizeof l->low_pages[0]);
}

/// Whether the ROM has its reading routines where we expect them. Others read at signal level.
static bool has_known_tape_routines(const lviv *l) {
    // Stored sessions go on with the firmware that they have, so a release whose firmware differs
    // in this page adds its CRC-32, and takes none away.
    static const uint32_t known[] = {
        0xFC37DA44, // The original.
        0x235606F8, // The built-in firmware, from revision 1 on.
    };
    uint32_t crc = crc32(0, rom_at(l, TAPE_PAGE * PAGE_BYTES), PAGE_BYTES);
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (crc == known[i])
            return true;
    return false;
}

/// Only the page of the tape routines comes here, and only while the fast tape is on. If the deck
/// can do a routine's work, the CPU gets a RET, and lviv_run hands it the result.
static uint8_t read_tape_page(i8080 *cpu, uint16_t address) {
    lviv *l = lviv_of_cpu(cpu);
    bool called = address == cpu->pc;
    if (called && address == LVIV_FIND_LEADER && lviv_deck_find_leader(&l->deck, tape_pulses(l)))
        return OPCODE_RET;
    if (called && address == LVIV_READ_BYTE &&
        lviv_deck_read_byte(&l->deck, tape_pulses(l), &l->tape_byte)) {
        l->has_tape_byte = true;
        cpu->until = 0;
        return OPCODE_RET;
    }
    return *rom_at(l, address);
}

static void write_rom(i8080 *cpu, uint16_t address, uint8_t value) {
    (void)cpu, (void)address, (void)value;
}

// Ports.

/// Up, down, right, left and fire, from bit 0 on.
static uint8_t joystick_switches(const int32_t *controls) {
    enum {
        TILT = 48,
    };
    int32_t x = controls[CONTROL_STICK_X], y = controls[CONTROL_STICK_Y];
    return (y < -TILT) | (y > TILT) << 1 | (x > TILT) << 2 | (x < -TILT) << 3 |
           (controls[CONTROL_BUTTON_1] != 0) << 4;
}

static uint8_t system_inputs(lviv *l) {
    uint8_t data = i8255_pins(&l->system_ppi, I8255_A), inputs = 0;
    if (lviv_deck_look(&l->deck, tape_pulses(l), l->cpu.now))
        inputs |= C_TAPE_IN;
    if (data & joystick_switches(l->m.controls))
        inputs |= C_JOYSTICK;
    if (lviv_printer_busy(&l->printer, l->m.settings[LVIV_SETTING_PRINTER] ? data : ~data))
        inputs |= C_PRINTER_BUSY;
    return inputs;
}

static uint8_t port_in(i8080 *cpu, uint8_t port) {
    lviv *l = lviv_of_cpu(cpu);
    unsigned address = port % I8255_REGISTERS;
    cpu->now += PORT_WAIT_CYCLES;
    if (port & KEYBOARD_SELECT) {
        // The ROM watches the down arrow through port C whatever it does, and wants no text by
        // that.
        if (address == I8255_B || cpu->pc < LVIV_ROM || l->lines_in_use)
            keyboard_polled(&l->m.keyboard);
        if (cpu->pc < LVIV_ROM)
            keyboard_scanned_by_program(&l->m.keyboard);
        return i8255_read(&l->keyboard_ppi, address, l->key_returns[address]);
    }
    return i8255_read(&l->system_ppi, address, address == I8255_C ? system_inputs(l) : 0xFF);
}

static void write_system_ppi(lviv *l, unsigned address, uint8_t value) {
    uint8_t before = i8255_pins(&l->system_ppi, I8255_C);
    i8255_write(&l->system_ppi, address, value);
    uint8_t pins = i8255_pins(&l->system_ppi, I8255_C), changed = pins ^ before;
    if (address == I8255_A) {
        lviv_printer_offer(&l->printer);
        lviv_deck_look_away(&l->deck);
    } else if (address == I8255_CONTROL && value & MODE_WORD) {
        l->printer.phase = LVIV_PRINTER_IDLE;
    }
    if (changed & LVIV_VIDEO_OFF)
        map_low_memory(l);
    if (address >= I8255_C)
        lviv_printer_strobe(&l->printer, pins & C_STROBE);
    if (changed & C_TAPE_OUT)
        lviv_deck_record(&l->deck, l->cpu.now, pins & C_TAPE_OUT);
    bool high = pins & C_TAPE_OUT || !(i8255_pins(&l->system_ppi, I8255_B) & B_SOUND_ON);
    machine_set_sound(&l->m, l->cpu.now, high ? SOUND_BEEPER : 0);
}

static void write_port(lviv *l, uint8_t port, uint8_t value) {
    if (port & KEYBOARD_SELECT) {
        i8255_write(&l->keyboard_ppi, port, value);
        lviv_scan_keys(l);
    } else {
        write_system_ppi(l, port % I8255_REGISTERS, value);
    }
}

static void port_out(i8080 *cpu, uint8_t port, uint8_t value) {
    cpu->now += PORT_WAIT_CYCLES;
    write_port(lviv_of_cpu(cpu), port, value);
}

void lviv_out(lviv *l, uint8_t port, uint8_t value) {
    l->cpu.now = l->m.now;
    write_port(l, port, value);
}

// The whole.

void lviv_configure(machine *m) {
    static const i8080_bus bus = {read_tape_page, write_rom, port_in, port_out, NULL};
    lviv *l = lviv_of(m);
    i8080 *cpu = &l->cpu;
    m->clock_hz = LVIV_CLOCK_HZ;
    m->frame_cycles = LVIV_FRAME_CYCLES;
    cpu->bus = &bus;
    for (unsigned page = 0; page < LVIV_ROM / PAGE_BYTES; page++) {
        cpu->waits.read[page] = RAM_READ_WAITS;
        cpu->waits.write[page] = RAM_WRITE_WAITS;
    }
    prepare_low_memory(l);
    map_low_memory(l);
    pages_map_ram(&cpu->pages, LVIV_MIRRORED, LVIV_BANK_BYTES, l->ram + LVIV_MIRRORED);
    pages_map_read(&cpu->pages, LVIV_ROM, LVIV_BANK_BYTES, rom_at(l, LVIV_ROM));
    if (m->settings[LVIV_SETTING_FAST_TAPE] && tape_pulses(l).size && has_known_tape_routines(l))
        cpu->pages.read[TAPE_PAGE] = NULL;
    lviv_wire_keys(l);
}

void lviv_run(machine *m, uint64_t until) {
    lviv *l = lviv_of(m);
    i8080 *cpu = &l->cpu;
    for (cpu->now = m->now; cpu->now < until;) {
        i8080_run_with_waits(cpu, until);
        if (l->has_tape_byte) {
            cpu->a = l->tape_byte;
            cpu->flags = I8080_ZERO | I8080_PARITY;
            l->has_tape_byte = false;
        }
    }
    m->now = cpu->now;
}
