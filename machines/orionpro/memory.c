// The memory map: ROM windows over RAM windows over the pinned area over the present page.
#include "machines/orionpro/orionpro.h"

enum {
    RAM_WINDOWS = 3,
    /// In Orion-128 mode. Ports are read up to the monitor, and written up to the end.
    MAPPED_PORTS_START = 0xF400,
    MONITOR_START = 0xF800,
    NO_PORT = 0xFD, ///< Nothing answers at this one.
};

static const uint8_t untouched[SEGMENT_BYTES];

unsigned orionpro_segment_count(const orionpro *o) {
    return 32 << o->m.settings[SETTING_RAM];
}

unsigned orionpro_t_cycles(const orionpro *o) {
    return orionpro_dispatch(o) & DISPATCH_SLOW ? SLOW_T_CYCLES : 1 << o->m.settings[SETTING_CLOCK];
}

const uint8_t *orionpro_segment(uint8_t *const *segments, unsigned number) {
    return segments[number] ? segments[number] : untouched;
}

uint8_t orionpro_load(uint8_t *const *segments, uint32_t address) {
    return orionpro_segment(segments, address / SEGMENT_BYTES)[address % SEGMENT_BYTES];
}

void orionpro_store(orionpro *o, uint8_t **segments, uint32_t address, uint8_t value) {
    uint8_t **segment = &segments[address / SEGMENT_BYTES];
    if (!*segment && value) {
        *segment = must_allocate(SEGMENT_BYTES, 1);
        orionpro_map(o);
    }
    if (*segment)
        (*segment)[address % SEGMENT_BYTES] = value;
}

/// The ROM at an address, or NULL.
ALWAYS_INLINE const uint8_t *rom_at(const orionpro *o, unsigned address) {
    uint8_t dispatch = orionpro_dispatch(o);
    if (address < ROM_WINDOW_BYTES)
        return dispatch & DISPATCH_ROM1 || o->rom1_forced ? o->m.roms[ROM1]->data + address : NULL;
    if (address >= 2 * ROM_WINDOW_BYTES || !(dispatch & DISPATCH_ROM2))
        return NULL;
    const blob *rom = o->m.roms[ROM2];
    unsigned segment = i8255_pins(&o->dispatcher, I8255_B) % (rom->size / ROM_WINDOW_BYTES);
    return rom->data + segment * ROM_WINDOW_BYTES + address % ROM_WINDOW_BYTES;
}

bool orionpro_shows_rom(const orionpro *o, uint16_t address) {
    return rom_at(o, address) != NULL;
}

/// The segment of RAM at an address, even under a ROM.
ALWAYS_INLINE unsigned segment_at(const orionpro *o, unsigned address) {
    uint8_t dispatch = orionpro_dispatch(o);
    unsigned quarter = address / SEGMENT_BYTES, last = orionpro_segment_count(o) - 1;
    if (quarter < RAM_WINDOWS && dispatch >> quarter & 1)
        return i8255_pins(&o->windows, quarter) & last;
    if (address >= PINNED_START && dispatch & (DISPATCH_PINNED | DISPATCH_ORION_128))
        return SYSTEM_SEGMENT;
    uint8_t page =
        dispatch & DISPATCH_ORION_128 ? o->page_128 : i8255_pins(&o->dispatcher, I8255_A);
    return (page % 16 * PAGE_SEGMENTS + quarter) & last;
}

/// Firmware switches pages for every character that it prints, so what has not changed is left.
ALWAYS_INLINE void map_area(orionpro *o, unsigned address, unsigned size, unsigned rom_waits) {
    z80_bus *bus = &o->cpu.bus;
    unsigned segment = segment_at(o, address), offset = address % SEGMENT_BYTES;
    unsigned first = address / PAGE_BYTES, count = size / PAGE_BYTES;
    const uint8_t *rom = rom_at(o, address);
    const uint8_t *read = rom ? rom : orionpro_segment(o->ram, segment) + offset;
    uint8_t *write = !rom && o->ram[segment] ? o->ram[segment] + offset : NULL;
    if (bus->pages.read[first] != read || bus->pages.write[first] != write) {
        for (unsigned i = 0; i < count; i++)
            bus->pages.read[first + i] = read + i * PAGE_BYTES;
        if (write)
            memcpy(&bus->pages.write[first], &bus->pages.read[first], count * sizeof write);
        else
            memset(&bus->pages.write[first], 0, count * sizeof write);
    }
    if (address < 2 * ROM_WINDOW_BYTES)
        memset(&bus->fetch_waits[first], rom ? rom_waits : 0, count);
}

void orionpro_map(orionpro *o) {
    z80_bus *bus = &o->cpu.bus;
    bool waits = orionpro_t_cycles(o) < SLOW_T_CYCLES;
    bus->memory_waits = bus->port_waits = waits;
    unsigned rom_waits = waits && o->m.settings[SETTING_ROM_WAITS];
    map_area(o, 0x0000, ROM_WINDOW_BYTES, rom_waits);
    map_area(o, 0x2000, ROM_WINDOW_BYTES, rom_waits);
    map_area(o, 0x4000, SEGMENT_BYTES, 0);
    map_area(o, 0x8000, SEGMENT_BYTES, 0);
    map_area(o, 0xC000, PINNED_START - 0xC000, 0);
    map_area(o, PINNED_START, MAPPED_PORTS_START - PINNED_START, 0);
    if (orionpro_dispatch(o) & DISPATCH_ORION_128) {
        const uint8_t *system = orionpro_segment(o->ram, SYSTEM_SEGMENT);
        pages_map_ram(&bus->pages, MAPPED_PORTS_START, 0x10000 - MAPPED_PORTS_START, NULL);
        pages_map_read(&bus->pages, MONITOR_START, 0x10000 - MONITOR_START,
                       system + MONITOR_START % SEGMENT_BYTES);
    } else {
        map_area(o, MAPPED_PORTS_START, 0x10000 - MAPPED_PORTS_START, 0);
    }
}

/// The port that Orion-128 mode shows at an address from MAPPED_PORTS_START on.
static uint8_t port_at(uint16_t address) {
    enum {
        DRIVE_CONTROL_LINES = 0x24
    };
    switch (address >> 8) {
    case 0xF4:
        return PORT_KEYBOARD + address % I8255_REGISTERS;
    case 0xF5:
        return PORT_ROM_DISK + address % I8255_REGISTERS;
    case 0xF7:
        return address & DRIVE_CONTROL_LINES ? PORT_DRIVE : PORT_FLOPPY + address % 4;
    case 0xF6:
    case 0xFB:
    case 0xFF:
        return NO_PORT;
    default:
        return PORT_COLOUR_MODE + (address >> 8) % 4;
    }
}

uint8_t orionpro_peek(const orionpro *o, uint16_t address) {
    const uint8_t *page = o->cpu.bus.pages.read[address / PAGE_BYTES];
    return page ? page[address % PAGE_BYTES] : orionpro_peek_port(o, port_at(address));
}

uint8_t orionpro_bus_read(z80 *cpu, uint16_t address) {
    return orionpro_in(cpu, port_at(address));
}

void orionpro_poke(orionpro *o, uint16_t address, uint8_t value) {
    if (address >= MAPPED_PORTS_START && orionpro_dispatch(o) & DISPATCH_ORION_128)
        orionpro_out(&o->cpu, port_at(address), value);
    else if (!rom_at(o, address))
        orionpro_store(o, o->ram, segment_at(o, address) * SEGMENT_BYTES + address % SEGMENT_BYTES,
                       value);
}

void orionpro_bus_write(z80 *cpu, uint16_t address, uint8_t value) {
    orionpro_poke(CONTAINER_OF(cpu, orionpro, cpu), address, value);
}
