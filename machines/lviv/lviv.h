// The PK-01 Lviv: an 8080, 48 KB of RAM, 16 KB of video RAM, 16 KB of ROM and two 8255s.
//
// Not modelled: the phase of the wait states (each access costs their average), the beam (a frame
// shows video RAM and the palette as they are at its end), and the ROM's showing in all four
// quarters of memory until the first OUT (a reset starts at C000 instead).
#pragma once

#include "cores/i8080.h"
#include "cores/i8255.h"
#include "machines/board.h"
#include "machines/lviv/deck.h"
#include "machines/lviv/printer.h"

enum lviv_memory {
    LVIV_BANK_BYTES = 0x4000,
    LVIV_VIDEO = 0x4000,    ///< While it is switched in...
    LVIV_MIRRORED = 0x8000, ///< ...and this bank then also shows at 0000.
    LVIV_ROM = 0xC000,
};

/// What the original firmware and ours keep in the same places.
enum lviv_firmware_address {
    LVIV_PROGRAM_STACK = 0xAFBB,
    LVIV_FONT = 0xB000,
    LVIV_KEY_MODE = 0xBE1D,
    LVIV_FOUND_NAME = 0xBE92,
    LVIV_FILE_START = 0xBEA4,
    LVIV_FILE_END = 0xBEA6,
    LVIV_FILE_ENTRY = 0xBEA9,
    LVIV_READ_BYTE = 0xE4BE,
    LVIV_FIND_LEADER = 0xE4D0,
    LVIV_WARM_START = 0xF800,
};

enum lviv_setting {
    LVIV_SETTING_FAST_TAPE,
    LVIV_SETTING_PRINTER,
};

enum lviv_slot {
    LVIV_SLOT_TAPE,
    LVIV_SLOT_RECORDER,
    LVIV_SLOT_PRINTER,
    LVIV_SLOT_BASIC,
};

enum {
    LVIV_FRAME_CYCLES = 45511, ///< 320 lines of 64 microseconds.
    LVIV_KEY_COUNT = 79,
    LVIV_KEY_LINES = 12, ///< Eight of the main matrix, then four of the small one.
    LVIV_FORMAT_COUNT = 6,
};

typedef struct lviv {
    machine m;
    i8080 cpu;
    i8255 system_ppi, keyboard_ppi;
    lviv_deck deck;
    lviv_printer printer;
    bool launched;    ///< A file has taken the machine over since the last reset.
    bool shift_leads; ///< A shift has gone down in this frame, and other keys wait for its end.
    uint8_t ram[LVIV_ROM], video[LVIV_BANK_BYTES];

    // Derived from the above.
    uint8_t *low_pages[2][LVIV_MIRRORED / PAGE_BYTES]; ///< With video RAM in, and out.
    uint8_t key_lines[LVIV_KEY_LINES];                 ///< A bit for each key that is down.
    uint16_t lines_in_use;                             ///< A bit for each line with such a key.
    uint8_t key_returns[I8255_REGISTERS]; ///< What the keyboard's PPI sees on each port.

    // Within a run: what the fast tape has just read.
    bool has_tape_byte;
    uint8_t tape_byte;
} lviv;

static inline lviv *lviv_of(machine *m) {
    return (lviv *)m;
}

static inline const lviv *lviv_of_const(const machine *m) {
    return (const lviv *)m;
}

// bus.c: memory, ports and time.

extern const bytes lviv_firmware;

/// Rebuilds all that is derived. Call it after changing the PPIs, the ROM or the tape from outside.
void lviv_configure(machine *m);
void lviv_run(machine *m, uint64_t until);
/// Between runs: does what an OUT does.
void lviv_out(lviv *l, uint8_t port, uint8_t value);

enum lviv_port {
    LVIV_SYSTEM_PPI = 0xC0,
    LVIV_KEYBOARD_PPI = 0xD0,
    LVIV_VIDEO_OFF = 0x02, ///< In the system PPI's port C.
};

// keys.c

extern const key_info lviv_keys[LVIV_KEY_COUNT];

/// Brings `key_lines` and `key_returns` up to date with the keys.
void lviv_wire_keys(lviv *l);
/// Brings `key_returns` up to date with the keyboard's PPI.
void lviv_scan_keys(lviv *l);
void lviv_keys_end_frame(lviv *l);
void lviv_key_changed(machine *m, unsigned key);
uint32_t lviv_arrives_as(const machine *m, uint32_t character);
bool lviv_keys_for(const machine *m, uint32_t character, chord *keys);

// video.c

void lviv_draw(const machine *m, canvas *c);
void lviv_read_text(const machine *m, buffer *out);

// formats.c and snapshot.c

extern const media_format lviv_formats[LVIV_FORMAT_COUNT];

/// Starts a tape file: its type, its name and its body.
void lviv_start(machine *m, bytes file);

bool lviv_snapshot_matches(const media_request *request);
bool lviv_snapshot_load(machine *m, const media_request *request, media_report *report,
                        error_info *err);
