// The memory map. The top three address bits choose a device, which repeats through its 8 KB.
#include "machines/rk86/rk86.h"

enum {
    DEVICE_MASK = 0xE000,
    KEYBOARD_PPI = 0x8000,
    USER_PPI = 0xA000,
    CRT = 0xC000,
    ROM_AND_DMA = 0xE000, ///< Reads go to the ROM, and writes to the DMA controller.
    ADDRESS_SPACE = 0x10000,
    FLOATING = 0xFF,
};

static rk86 *board_of(i8080 *cpu) {
    return CONTAINER_OF(cpu, rk86, cpu);
}

/// Port A selects rows and port B reads their columns, both active low.
static uint8_t key_columns(const rk86 *rk) {
    uint8_t selected = ~i8255_pins(&rk->keyboard_ppi, I8255_A), down = 0;
    for (unsigned row = 0; row < RK86_KEY_ROWS; row++)
        down |= selected >> row & 1 ? rk->matrix[row] : 0;
    return ~down;
}

static uint8_t peek_keyboard_ppi(const rk86 *rk, uint16_t address) {
    uint8_t outside = FLOATING;
    if (address % I8255_REGISTERS == I8255_B)
        outside = key_columns(rk);
    else if (address % I8255_REGISTERS == I8255_C)
        outside = ~(rk->matrix[RK86_KEY_ROWS] | (rk->player.level ? 0 : RK86_TAPE_IN));
    return i8255_read(&rk->keyboard_ppi, address, outside);
}

/// The ROM disk takes its address from ports B and C, and answers on port A.
static uint8_t peek_user_ppi(const rk86 *rk, uint16_t address) {
    bytes disk = blob_bytes(rk->m.media[RK86_SLOT_ROM_DISK].image);
    unsigned offset = i8255_pins(&rk->user_ppi, I8255_C) << 8 | i8255_pins(&rk->user_ppi, I8255_B);
    bool answers = address % I8255_REGISTERS == I8255_A && offset < disk.size;
    return i8255_read(&rk->user_ppi, address, answers ? disk.data[offset] : FLOATING);
}

uint8_t rk86_peek(const machine *m, unsigned space, uint32_t address) {
    (void)space;
    const rk86 *rk = (const rk86 *)m;
    switch (address & DEVICE_MASK) {
    case KEYBOARD_PPI:
        return peek_keyboard_ppi(rk, address);
    case USER_PPI:
        return peek_user_ppi(rk, address);
    case CRT:
        return i8275_peek(&rk->crt, address);
    default:
        return rk->cpu.pages.read[address / PAGE_BYTES][address % PAGE_BYTES];
    }
}

static uint8_t read_device(i8080 *cpu, uint16_t address) {
    rk86 *rk = board_of(cpu);
    if ((address & DEVICE_MASK) == CRT)
        return i8275_read(&rk->crt, address);
    if ((address & DEVICE_MASK) != KEYBOARD_PPI)
        return rk86_peek(&rk->m, 0, address);
    if (cpu->pc < RK86_RAM_BYTES)
        keyboard_scanned_by_program(&rk->m.keyboard);
    if (address % I8255_REGISTERS == I8255_B) {
        // The original Monitor's loader reads here in bursts, and takes no keys.
        if (!rk86_waits_for_tape(rk, cpu->now)) {
            rk86_count_poll(rk);
            rk->port_c_reads = 0;
        }
    } else if (address % I8255_REGISTERS == I8255_C) {
        rk86_look_at_tape(rk);
        // While RUS/LAT is down, a Monitor looks at nothing else.
        if (rk->matrix[RK86_KEY_ROWS] & RK86_RUS_LAT)
            rk86_count_poll(rk);
    }
    return peek_keyboard_ppi(rk, address);
}

static void write_keyboard_ppi(rk86 *rk, uint16_t address, uint8_t value) {
    rk86_note_lamp(rk);
    i8255_write(&rk->keyboard_ppi, address, value);
    rk86_record_tape(rk);
}

static void write_above_ram(rk86 *rk, uint16_t address, uint8_t value) {
    if ((address & DEVICE_MASK) == KEYBOARD_PPI) {
        write_keyboard_ppi(rk, address, value);
    } else if ((address & DEVICE_MASK) == USER_PPI) {
        i8255_write(&rk->user_ppi, address, value);
    } else if ((address & DEVICE_MASK) == CRT) {
        i8275_write(&rk->crt, address, value);
    } else if (address >= RK86_ROM_START && rk->m.settings[RK86_SETTING_FONT_RAM]) {
        // Glyph 0 fills the margins, and stays as it is.
        if (address % RK86_FONT_BYTES >= RK86_GLYPH_LINES)
            rk->font_ram[address % RK86_FONT_BYTES] = value;
    } else {
        i8257_write(&rk->dma, address, value);
    }
}

void rk86_poke(machine *m, unsigned space, uint32_t address, uint8_t value) {
    (void)space;
    rk86 *rk = (rk86 *)m;
    rk->cpu.now = m->now;
    if (address < RK86_RAM_BYTES)
        rk->ram[address] = value;
    else
        write_above_ram(rk, address, value);
}

static void write_device(i8080 *cpu, uint16_t address, uint8_t value) {
    rk86 *rk = board_of(cpu);
    write_above_ram(rk, address, value);
    // A request that found the channel disabled is still waiting.
    if (address >= ROM_AND_DMA)
        rk86_serve_dma(rk);
}

// The board does not tell IN and OUT from memory cycles, and the 8080 puts a port's number on both
// halves of the address bus.

static uint8_t read_port(i8080 *cpu, uint8_t port) {
    return read_device(cpu, port << 8 | port);
}

static void write_port(i8080 *cpu, uint8_t port, uint8_t value) {
    uint16_t address = port << 8 | port;
    if (address < RK86_RAM_BYTES)
        board_of(cpu)->ram[address] = value;
    else
        write_device(cpu, address, value);
}

/// The speaker hangs on the CPU's interrupt-enable pin, for which the board has no other use.
static void move_speaker(i8080 *cpu) {
    machine_set_sound(&board_of(cpu)->m, cpu->now, cpu->inte ? SOUND_BEEPER : 0);
}

void rk86_map_memory(rk86 *rk) {
    static const i8080_bus bus = {read_device, write_device, read_port, write_port, move_speaker};
    rk->cpu.bus = &bus;
    pages_map_ram(&rk->cpu.pages, 0, RK86_RAM_BYTES, rk->ram);
    bytes rom = blob_bytes(rk->m.roms[RK86_ROLE_ROM]);
    unsigned size = rom.size - rom.size % RK86_MONITOR_BYTES;
    for (unsigned address = ROM_AND_DMA; address < ADDRESS_SPACE; address += size)
        pages_map_read(&rk->cpu.pages, address, size, rom.data);
}
