// The Pravetz-8A, a Bulgarian relative of the Apple IIe: what the board's files share.
//
// Not modelled: anything on the game connector but paddles and buttons (the annunciators and the
// strobe drive nothing), and cards other than those in `enum card_slot`.
#pragma once

#include "cores/mos6502.h"
#include "cores/z80.h"
#include "machines/pravetz8a/disk/block_card.h"
#include "machines/pravetz8a/disk/disk2.h"
#include "machines/pravetz8a/keys.h"
#include "machines/pravetz8a/video.h"

/// A list of strings for the descriptor.
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

enum pravetz_setting {
    SETTING_SOFTCARD,
    SETTING_MONITOR,
    SETTING_REFRESH,
    SETTING_LAYOUT,
    SETTING_MEGARAM,
};

enum pravetz_rom {
    ROM_SYSTEM,
    ROM_FONT,
    ROM_DISK,
    ROM_PRINTER,
    ROM_BLOCK_CARD,
    ROM_COUNT,
};

enum pravetz_medium {
    MEDIUM_DRIVE_1,
    MEDIUM_DRIVE_2,
    MEDIUM_HARD_DISK,
    MEDIUM_PRINTER,
    MEDIUM_BASIC,
    MEDIUM_COUNT,
};

enum card_slot {
    SLOT_LANGUAGE_CARD = 0, ///< Built in; it has only the registers of a slot.
    SLOT_PRINTER = 1,
    SLOT_80_COLUMNS = 3, ///< Built in; it has only the ROM of a slot.
    SLOT_SOFTCARD = 4,
    SLOT_DISK2 = 6,
    SLOT_BLOCK_CARD = 7,
};

enum soft_switch {
    // Written at $C000-$C00F: the even address clears one, the odd address sets it.
    SWITCH_80_STORE = 1 << 0, ///< PAGE_2 banks the screen's memory, and the screen stays on page 1.
    SWITCH_AUX_READ = 1 << 1,
    SWITCH_AUX_WRITE = 1 << 2,
    SWITCH_INTERNAL_ROM = 1 << 3,
    SWITCH_AUX_ZERO_PAGE = 1 << 4, ///< With the stack and the language card.
    SWITCH_SLOT_3_ROM = 1 << 5,
    SWITCH_80_COLUMNS = 1 << 6,
    SWITCH_ALTERNATE_SET = 1 << 7,
    // Read or written at $C050-$C05F, likewise.
    SWITCH_TEXT = 1 << 8,
    SWITCH_MIXED = 1 << 9,
    SWITCH_PAGE_2 = 1 << 10,
    SWITCH_HIRES = 1 << 11,
    SWITCH_ANNUNCIATOR_0 = 1 << 12,
    SWITCH_ANNUNCIATOR_3 = 1 << 15, ///< When off, 80 columns double the graphics too.
    // The language card: RAM at $D000-$FFFF, set at $C080-$C08F.
    SWITCH_HIGH_BANK_2 = 1 << 16,
    SWITCH_HIGH_READ = 1 << 17,
    SWITCH_HIGH_WRITE = 1 << 18,
    SWITCH_HIGH_ARMED = 1 << 19, ///< One more read of an odd address enables writing.

    SWITCH_EXPANSION_ROM = 1 << 20, ///< The internal ROM answers at $C800-$CFFF.
    SWITCH_8_BIT_KEYS = 1 << 21,    ///< MODE1.
    SWITCH_ALL = (1 << 22) - 1,
};

enum {
    PRAVETZ_BANK_BYTES = 0x10000,
    PRAVETZ_MOST_BANKS = 16,
    PRAVETZ_PADDLES = 4,

    PRAVETZ_IO = 0xC000,
    PRAVETZ_SLOT_ROMS = 0xC100,
    PRAVETZ_HIGH = 0xD000,
    PRAVETZ_ROM_BYTES = 0x4000, ///< From $C000 on; the first page is hidden.
};

typedef struct printer {
    buffer text; ///< UTF-8.
    bool after_return;
} printer;

typedef struct softcard {
    bool running;    ///< It has the bus, and the 6502 waits.
    bool half_cycle; ///< The Z80's clock is one T-state past the machine's.
    z80 cpu;
} softcard;

typedef struct pravetz {
    machine m;
    mos6502 cpu;
    mos6502_bus bus;
    uint32_t switches;
    uint8_t bank;          ///< Which of `aux` the switches reach. The screen always shows bank 0.
    bool disk_in_use;      ///< A disk has been read since the power came on.
    bool hard_disk_hidden; ///< From pravetz_boot until the firmware has turned to the floppy.
    key_encoder keys;
    uint64_t paddle_timers[PRAVETZ_PADDLES]; ///< The cycle in which each runs out.
    printer printer;
    disk2 floppies;
    softcard softcard;
    block_card hard_disk;
    raster raster;
    /// In every bank, the language card's first 4 KB bank lies at $C000.
    uint8_t *aux[PRAVETZ_MOST_BANKS]; ///< NULL until written.
    uint8_t main[PRAVETZ_BANK_BYTES];
} pravetz;

// memory.c

/// Brings the page map up to date after these switches changed.
void pravetz_map(pravetz *p, uint32_t changed);
void pravetz_select_bank(pravetz *p, uint8_t bank);
const uint8_t *pravetz_aux(const pravetz *p, unsigned bank);
uint8_t *pravetz_writable_aux(pravetz *p, unsigned bank);
/// Writes to RAM or ROM that has no pointer in the map.
void pravetz_write_unmapped(pravetz *p, uint16_t address, uint8_t value);
/// The page of ROM that answers at an address in $C100-$CFFF, or NULL.
const uint8_t *pravetz_slot_rom(const pravetz *p, uint16_t address);

// io.c

uint8_t pravetz_bus_read(mos6502_bus *bus, uint16_t address, uint64_t cycle);
void pravetz_bus_write(mos6502_bus *bus, uint16_t address, uint8_t value, uint64_t cycle);
/// What a read in $C000-$CFFF gives, without what it does.
uint8_t pravetz_peek_io(const pravetz *p, uint16_t address, uint64_t cycle);

// printer.c

void printer_put(pravetz *p, uint8_t code);
void printer_visit(printer *p, state *s);

// softcard.c

void softcard_connect(pravetz *p);
/// The 6502's address for one of the Z80's.
uint16_t softcard_translate(uint16_t address);
/// Shows the Z80 what the 6502's page map now holds.
void softcard_map(pravetz *p);
/// Gives the bus to the other CPU, after the present instruction.
void softcard_swap(pravetz *p);
/// Runs the Z80 until that cycle, or until it gives the bus back.
void softcard_run(pravetz *p, uint64_t until);
void softcard_visit(pravetz *p, state *s);
