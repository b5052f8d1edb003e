// The Orion-Pro (board 3.1x with the multicard), as its parts see each other.
//
// Not modelled: the IDE, serial, sound and character-display cards, the extra paging of board 3.20,
// the decay of RAM with refresh off, and changes of video mode within a frame.
#pragma once

#include "cores/i8255.h"
#include "cores/wd1793.h"
#include "cores/z80.h"
#include "machines/board.h"

enum {
    ORIONPRO_CLOCK_HZ = 10000000,
    ORIONPRO_FRAME_CYCLES = 640 * 312,
    SLOW_T_CYCLES = 4, ///< 2.5 MHz.

    SEGMENT_BYTES = 0x4000,
    PAGE_SEGMENTS = 4,
    MOST_SEGMENTS = 256,
    SYSTEM_SEGMENT = 31,
    PINNED_START = 0xF000,

    ROM_WINDOW_BYTES = 0x2000,
    ROM_DISK_BANK_BYTES = 0x10000,
    ROM_DISK_BANKS = 4,
    RAM_DISK_D_BYTES = 1 << 20,
    RAM_DISK_C_BYTES = 128 << 10,
    RAM_DISK_SEGMENTS = (RAM_DISK_D_BYTES + RAM_DISK_C_BYTES) / SEGMENT_BYTES,

    COLOUR_COUNT = 16,
    GUNS = 3,
    KEY_LINES = 11,
    ORIONPRO_KEY_COUNT = 86,
};

enum orionpro_setting {
    SETTING_DIP,
    SETTING_RAM,
    SETTING_CLOCK,
    SETTING_ROM_WAITS,
    SETTING_PROGRAM_CLOCK,
    SETTING_FLOPPY,
    SETTING_PRINTER,
    SETTING_PALETTE,
};

enum orionpro_rom {
    ROM1,
    ROM2,
};

enum orionpro_slot {
    SLOT_DRIVE_A,
    SLOT_DRIVE_B,
    SLOT_ROM_DISK,
    SLOT_PRINTER,
    SLOT_BASIC,
    SLOT_RAM_DRIVE, ///< Drive B: of ORDOS.
};

/// Port 00. A switch that is ON reads 0, and these are the meanings of OFF.
enum {
    DIP_NO_FLOPPY_START = 0x01,
    DIP_RK86_KEYBOARD = 0x04,
    DIP_OSDOS = 0x08,
    DIP_NO_MENU = 0x20,
    DIP_EXTERNAL_SYSTEM = 0x40,
    DIP_ORION_128 = 0x80,
};

/// Port 0A, the dispatcher. Bits 0 to 2 open the RAM windows.
enum {
    DISPATCH_ROM2 = 0x08,
    DISPATCH_ROM1 = 0x10,
    DISPATCH_SLOW = 0x20,
    DISPATCH_PINNED = 0x40,
    DISPATCH_ORION_128 = 0x80,
};

enum orionpro_port {
    PORT_SWITCHES = 0x00, ///< With the printer, an 8255.
    PORT_WINDOWS = 0x04,  ///< An 8255.
    PORT_PAGE = 0x08,     ///< With the next two, an 8255.
    PORT_ROM2_SEGMENT = 0x09,
    PORT_DISPATCHER = 0x0A,
    PORT_DISPATCHER_MODE = 0x0B,
    PORT_FLOPPY = 0x10,
    PORT_DRIVE = 0x14,
    PORT_KEYBOARD = 0x18,
    PORT_MOUSE = 0x1E,
    PORT_JOYSTICK = 0x1F,
    PORT_USER = 0x20,
    PORT_ROM_DISK = 0x28,
    PORT_ROM_DISK_BANK = 0x2C,
    PORT_RAM_DISK_ADDRESS = 0xA0, ///< Page, high byte, low byte.
    PORT_RAM_DISK_D = 0xA3,
    PORT_RAM_DISK_C = 0xA4,
    PORT_PALETTE = 0xE0, ///< Red, green, blue.
    PORT_COLOUR_MODE = 0xF8,
    PORT_PAGE_128 = 0xF9,
    PORT_SCREEN = 0xFA,
    PORT_TIMER = 0xFB,
    PORT_PSEUDOCOLOUR = 0xFC,
    PORT_DAC = 0xFE,
    PORT_SPEAKER = 0xFF,
};

/// What the switches ask for during a boot that orionpro_boot has begun, wherever they stand.
typedef enum disk_start {
    DISK_START_NONE,
    DISK_START_OWN_SYSTEM,
    DISK_START_CPM, ///< From ROM2, for a disk that has no system.
} disk_start;

typedef struct orionpro {
    machine m;
    z80 cpu;

    /// Each is allocated when something other than zero is first written to it.
    uint8_t *ram[MOST_SEGMENTS];
    uint8_t *ram_disk[RAM_DISK_SEGMENTS];

    i8255 switches, windows, dispatcher, keyboard, user_port, rom_disk;
    uint8_t dispatcher_mode;
    bool rom1_forced; ///< From a reset to the first write to port FB.
    uint8_t page_128, rom_disk_bank, ram_disk_address[3];

    uint8_t colour_mode, screen, pseudocolour;
    uint8_t palette[GUNS * COLOUR_COUNT]; ///< Four bits each: the reds, the greens, the blues.

    bool contacts[ORIONPRO_KEY_COUNT]; ///< The keys that are down, a frame late at times.
    bool modifier_fresh;               ///< One has gone down since the last frame ended.

    bool timer_on, speaker;
    uint8_t dac;
    uint16_t mouse_told[2]; ///< The part of the mouse's motion that the guest has been given.
    wd1793 floppy;
    buffer printed;
    /// The switches read as for Orion-128 mode, until a program that was loaded has started.
    bool launching;
    disk_start disk_start;

    // Derived.
    unsigned t_cycles;            ///< Of the clock, in one T-state of this run.
    uint8_t key_lines[KEY_LINES]; ///< A bit for each key that is down.
    bool any_key;
    bool scan_pending; ///< The run ends for orionpro_judge_scan. Never true between runs.
} orionpro;

static inline orionpro *orionpro_of(const machine *m) {
    return (orionpro *)m;
}

static inline uint8_t orionpro_dispatch(const orionpro *o) {
    return i8255_pins(&o->dispatcher, I8255_C);
}

static inline bool orionpro_has_rk86_keyboard(const machine *m) {
    return m->settings[SETTING_DIP] & DIP_RK86_KEYBOARD;
}

/// The time within a run; between runs, the machine's.
static inline uint64_t orionpro_now(const orionpro *o) {
    return o->m.now + o->cpu.now * o->t_cycles;
}

static inline uint64_t orionpro_microseconds(const orionpro *o) {
    return orionpro_now(o) / (ORIONPRO_CLOCK_HZ / 1000000);
}

// firmware/

extern const bytes orionpro_rom1, orionpro_rom2;

// memory.c

unsigned orionpro_segment_count(const orionpro *o);
/// Clock cycles in a T-state, as the dispatcher and the jumper now have it.
unsigned orionpro_t_cycles(const orionpro *o);
/// Brings the CPU's pages and wait states in line with the ports.
void orionpro_map(orionpro *o);

/// SEGMENT_BYTES of `ram` or `ram_disk`, to read.
const uint8_t *orionpro_segment(uint8_t *const *segments, unsigned number);
uint8_t orionpro_load(uint8_t *const *segments, uint32_t address);
void orionpro_store(orionpro *o, uint8_t **segments, uint32_t address, uint8_t value);

/// Memory as the CPU has it.
bool orionpro_shows_rom(const orionpro *o, uint16_t address);
uint8_t orionpro_peek(const orionpro *o, uint16_t address);
void orionpro_poke(orionpro *o, uint16_t address, uint8_t value);
uint8_t orionpro_bus_read(z80 *cpu, uint16_t address);
void orionpro_bus_write(z80 *cpu, uint16_t address, uint8_t value);

// ports.c

void orionpro_reset_ports(orionpro *o);
uint8_t orionpro_peek_port(const orionpro *o, uint8_t port);
uint8_t orionpro_in(z80 *cpu, uint16_t address);
void orionpro_out(z80 *cpu, uint16_t address, uint8_t value);

// keyboard.c

extern const key_info orionpro_keys[ORIONPRO_KEY_COUNT];

/// Derives the matrix from `contacts`.
void orionpro_wire_keys(orionpro *o);
bool orionpro_key_is_dead(const machine *m, unsigned key);
void orionpro_key_changed(machine *m, unsigned key);
/// Once a frame, lets the contacts catch up with the keys.
void orionpro_settle_keys(orionpro *o);
/// The last instruction has read the keys: notes whether it was the firmware's.
void orionpro_judge_scan(orionpro *o);
/// What the keyboard puts on one port of its 8255.
uint8_t orionpro_key_pins(const orionpro *o, unsigned port);

// typing.c

bool orionpro_keys_for(const machine *m, uint32_t character, chord *keys);
uint32_t orionpro_arrives_as(const machine *m, uint32_t character);

// video.c

enum {
    MOST_PLANES = 4,
};

typedef enum orionpro_colouring {
    COLOURING_PLANES,     ///< A bit from each plane makes a dot's index.
    COLOURING_ATTRIBUTES, ///< Plane 1 has the two colours for each byte of plane 0.
} orionpro_colouring;

/// What is on the screen.
typedef struct orionpro_view {
    orionpro_colouring colouring;
    unsigned columns, plane_count, colour_count;
    const uint8_t *planes[MOST_PLANES];
    uint8_t colours[COLOUR_COUNT]; ///< For each index, its I, R, G and B bits.
} orionpro_view;

typedef struct orionpro_memo {
    orionpro_colouring colouring;
    unsigned plane_count;
    uint8_t planes[MOST_PLANES][SEGMENT_BYTES];
} orionpro_memo;

orionpro_view orionpro_view_of(const orionpro *o);
void orionpro_reset_palette(orionpro *o);
void orionpro_draw(const machine *m, canvas *c);

// charset.c

/// In the order of the BIOS's keyboard modes.
typedef enum orionpro_charset {
    CHARSET_ALT,
    CHARSET_KOI8,
    CHARSET_KOI7, ///< Latin and Cyrillic capitals.
} orionpro_charset;

/// The character of a code, or 0 if it has none.
uint16_t orionpro_character(orionpro_charset charset, uint8_t code);

// text.c

void orionpro_read_text(const machine *m, buffer *out);

// ordos.c

bool orionpro_is_ord(const media_request *request);
bool orionpro_is_rko(const media_request *request);
bool orionpro_is_rom_disk(const media_request *request);
bool orionpro_load_program(machine *m, const media_request *request, media_report *report,
                           error_info *err);
/// Makes the program CODE$ of bytes for page 0, and starts it.
bool orionpro_start_code(orionpro *o, uint32_t address, uint16_t entry, bytes code,
                         media_report *report, error_info *err);
slot_status orionpro_drive_b_status(const orionpro *o);
/// Appends its files, one after another, as one .ord.
void orionpro_export_drive_b(const orionpro *o, buffer *out);
/// Even an empty chain has an end mark, without which ORDOS searches zeroed RAM for ever.
void orionpro_write_drive_b(orionpro *o, bytes chain);
void orionpro_start(machine *m, bytes files);

// basic.c: BASIC's program as text.

extern const bytes orionpro_basic_file;
bool orionpro_load_listing(machine *m, const media_request *request, media_report *report,
                           error_info *err);
slot_status orionpro_basic_status(const orionpro *o);
bool orionpro_export_listing(const orionpro *o, const char **format, buffer *out, error_info *err);

// media.c

enum {
    ORIONPRO_FORMAT_COUNT = 7,
    MOST_PRINTED = 4 << 20,
};
extern const media_format orionpro_formats[ORIONPRO_FORMAT_COUNT];

slot_status orionpro_slot_status(const machine *m, unsigned slot);
void orionpro_boot(machine *m, unsigned slot);
void orionpro_eject(machine *m, unsigned slot);
bool orionpro_export(const machine *m, unsigned slot, const char **format, buffer *out,
                     error_info *err);
bool orionpro_insert_blank(machine *m, unsigned slot, unsigned kind, error_info *err);
