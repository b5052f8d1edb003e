// The Radio-86RK with 32 KB: what the files of this board share.
//
// Not modelled: DRAM refresh (memory never fades while DMA is off), the moments of DMA bursts
// within a row (their cycles are taken from the CPU in one piece), and add-ons other than the ROM
// disk.
#pragma once

#include "cores/i8080.h"
#include "cores/i8255.h"
#include "cores/i8257.h"
#include "cores/i8275.h"
#include "machines/board.h"
#include "machines/media/hex.h"
#include "machines/media/tape.h"

enum {
    RK86_CLOCK_HZ = 1777778, ///< 16 MHz / 9
    RK86_RAM_BYTES = 0x8000,
    RK86_ROM_START = 0xF000,
    RK86_MONITOR_BYTES = 2048,
    RK86_GLYPH_LINES = 8,
    RK86_FONT_BYTES = 128 * RK86_GLYPH_LINES,
    RK86_ROM_DISK_BYTES = 0x10000,
    RK86_KEY_COUNT = 67,
    RK86_KEY_ROWS = 8,
    RK86_DMA_CHANNEL = 2,
    RK86_EAGER_POLLS = 50, ///< The Monitor's wait for a key scans about 73 times a frame.
};

/// Where every Monitor for 32 KB keeps the screen: 30 rows of 78 cells, with margins for the parts
/// that a television cuts off.
enum {
    RK86_SCREEN = 0x76D0,
    RK86_LEFT_MARGIN = 8,
    RK86_TOP_MARGIN = 3,
};

/// Port C of the keyboard's 8255. Its top three bits are Shift, Ctrl and RUS/LAT, low if pressed.
enum {
    RK86_TAPE_OUT = 0x01,
    RK86_RUS_LAMP = 0x08,
    RK86_TAPE_IN = 0x10,
    RK86_RUS_LAT = 0x80,
};

// Positions in the descriptor's lists.
enum {
    RK86_SETTING_FONT_RAM,
    RK86_SETTING_ATTRIBUTES,
};
enum {
    RK86_ROLE_ROM,
    RK86_ROLE_FONT,
    RK86_ROLE_COUNT
};
enum {
    RK86_SLOT_TAPE,
    RK86_SLOT_ROM_DISK,
    RK86_SLOT_BASIC,
};

typedef struct rk86 {
    machine m;
    i8080 cpu;
    i8255 keyboard_ppi, user_ppi;
    i8257 dma;
    i8275 crt;
    uint64_t row_end; ///< In thirds of a cycle, since a character clock is four of those.
    uint8_t ram[RK86_RAM_BYTES];
    uint8_t font_ram[RK86_FONT_BYTES];

    tape_player player;
    tape_recorder recorder;
    uint8_t port_c_reads; ///< In a row, since the keys were last read.

    uint64_t lamp_fades;
    uint16_t polled_hl; ///< See rk86_count_poll.
    bool poll_pending;  ///< Never true between runs.

    /// Derived: a bit for each key that is down, by matrix row, and then the modifiers.
    uint8_t matrix[RK86_KEY_ROWS + 1];
} rk86;

/// What a canvas shows.
typedef struct rk86_memo {
    uint8_t format[I8275_FORMAT_BYTES];
    bool blinked_off;
    uint8_t font[RK86_FONT_BYTES];
    i8275_row rows[I8275_MAX_ROWS];
    uint64_t highlighted; ///< A bit for each row with a highlighted cell.
} rk86_memo;

/// The four parameters that the Monitor gives to the CRT controller.
extern const uint8_t rk86_standard_format[I8275_FORMAT_BYTES];

// bus.c: the memory map.
void rk86_map_memory(rk86 *rk);
uint8_t rk86_peek(const machine *m, unsigned space, uint32_t address);
void rk86_poke(machine *m, unsigned space, uint32_t address, uint8_t value);

// raster.c: the CPU's time, and what the display takes from it.
void rk86_run(machine *m, uint64_t until);
void rk86_restart_raster(rk86 *rk);
bool rk86_dma_is_on(const rk86 *rk);
/// Gives the CRT controller what it is asking for, if DMA can.
void rk86_serve_dma(rk86 *rk);
void rk86_visit_raster(rk86 *rk, state *s);

// screen.c: the picture and its text.
void rk86_draw(const machine *m, canvas *c);
void rk86_read_text(const machine *m, buffer *out);

// charset.c
/// The Unicode character that looks like a glyph of the standard font.
uint32_t rk86_character_of(uint8_t code);
/// The code for a printable character, in either letter case, or -1.
int rk86_code_of(uint32_t character);

// keys.c
extern const key_info rk86_keys[RK86_KEY_COUNT];
void rk86_scan_keys(rk86 *rk);
/// The guest is reading the keys. This may end the CPU's run and set `poll_pending`; then
/// rk86_judge_poll is due.
void rk86_count_poll(rk86 *rk);
void rk86_judge_poll(rk86 *rk);
/// Due before port C changes.
void rk86_note_lamp(rk86 *rk);
/// As the eye sees it.
bool rk86_rus_lamp(const rk86 *rk);
uint32_t rk86_arrives_as(const machine *m, uint32_t character);
bool rk86_keys_for(const machine *m, uint32_t character, chord *keys);

// roms.c
extern const rom_role rk86_roles[RK86_ROLE_COUNT];

// program.c: putting a program into memory and starting it.
/// The image must lie within RAM.
bool rk86_launch(machine *m, const hex_image *image, error_info *err);
/// Whether nothing but the Monitor's prompt has the machine, or is about to.
bool rk86_is_idle(const rk86 *rk);
/// Gives a new prompt, as the original Monitor would take Ctrl+C into its line.
bool rk86_stop_input(machine *m);
void rk86_start(machine *m, bytes program);

// formats.c: files on their way in.
extern const bytes rk86_basic_code;
enum {
    RK86_BASIC_END = 0x7600, ///< The Monitor's cells follow.
    RK86_FORMAT_COUNT = 6,
};
extern const media_format rk86_formats[RK86_FORMAT_COUNT];

// deck.c: the cassette recorder, and the slots.
/// The guest is reading port C.
void rk86_look_at_tape(rk86 *rk);
/// Whether the guest is in a loader.
bool rk86_waits_for_tape(const rk86 *rk, uint64_t now);
/// Port C may have changed.
void rk86_record_tape(rk86 *rk);
/// Appends the first record as it is, so that a lone block is an ordinary .rk file, and each
/// further one after a leader.
void rk86_read_records(bytes pulses, buffer *out);
slot_status rk86_slot_status(const machine *m, unsigned slot);
void rk86_eject(machine *m, unsigned slot);
bool rk86_export(const machine *m, unsigned slot, const char **format, buffer *out,
                 error_info *err);
