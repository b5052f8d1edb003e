// What a kind of computer has, as pure data. Clients build their whole interface from this.
//
// Snapshots refer to settings, choices, ROM roles, slots and keys by position, so those lists only
// ever grow at the end. Lists of strings end with NULL.
#pragma once

#include "assembler/target.h"
#include "base/phrase.h"

/// Fills a pointer and the count that follows it, as in `.keys = LIST(keys)`.
#define LIST(array) (array), COUNT_OF(array)

enum {
    MACHINE_MAX_SETTINGS = 24,
    MACHINE_MAX_ROMS = 8,
    MACHINE_MAX_SLOTS = 8,
    MACHINE_MAX_KEYS = 128,
};

/// A switch, jumper or card. It has either `choices` or `switches`.
typedef struct setting_info {
    const char *name, *label, *help;
    const char *const *choices;  ///< As users write them. The value is an index into these.
    const char *const *switches; ///< Labels of 8 DIP switches, bit 0 first. The value is a byte.
    bool on_is_zero;             ///< A switch in its ON position reads 0.
    uint8_t initial;
    bool power_cycle; ///< Changing it switches the machine off and on.
} setting_info;

extern const char *const setting_off_on[];

/// One file of a dump, known by its size and CRC-32.
typedef struct rom_part {
    uint32_t size, crc32;
} rom_part;

/// An original ROM that we recognise: one file, or up to four chips that are joined in order.
/// A dump that circulates both ways has two entries with one label.
typedef struct rom_dump {
    const char *label;
    rom_part parts[4];
    /// For a machine with several roles, a name shared by the dumps that work together, or NULL.
    const char *family;
} rom_dump;

/// A socket for a ROM.
typedef struct rom_role {
    const char *name, *label;
    const bytes *builtin;  ///< Our own firmware, as the board wants it.
    const char *shortfall; ///< What needs the original, for people. NULL if nothing does.
    const rom_dump *dumps; ///< The best first: the first one found is the default.
    size_t dump_count;
    size_t least, most; ///< The sizes of image that the board can run.
    /// Turns a user's file into an image (pads it, mends its polarity) or says why it cannot be
    /// one. NULL takes the file as it is.
    bool (*adapt)(bytes file, buffer *image, error_info *err);
    /// For a role that was added after a release: the image of states that name none. It never
    /// changes, and so a state that has it leaves it out.
    const bytes *implied;
} rom_role;

/// A place where media go in or come out: a tape deck, a drive, a printer's tray.
typedef struct slot_info {
    const char *name, *label;
    /// What it can be exported as, by extension ("wav"), the usual one first. NULL if nothing.
    const char *const *exports;
    /// The kinds of blank medium that it offers ("dsk"). NULL if none.
    const char *const *blanks;
    bool output_only; ///< It takes no files.
} slot_info;

typedef struct key_info {
    /// For scripts and RPCs: "A", "7", "Return", "Space", "Esc", "Up", "Shift", "Ctrl", "F1", ...
    /// Without spaces or '+'; letter case does not count.
    const char *name;
    const char *legend; ///< The cap. A second line follows '\n'.
    /// Host keys in the same place, as KeyboardEvent.code values with spaces between.
    const char *host;
    uint8_t x, y, width; ///< In quarters of a plain key, which is 4 by 4.
    uint8_t wiring;      ///< The board's own business, such as a place in the matrix.
    bool modifier;       ///< It is held together with other keys.
} key_info;

typedef struct lamp_info {
    const char *name, *label;
} lamp_info;

/// An address space. The first is always "cpu": the 64 KB as the CPU sees them now.
typedef struct space_info {
    const char *name, *label;
    uint32_t size;
} space_info;

/// A program of our own, in a format that the machine loads.
typedef struct demo_info {
    const char *name, *label;
    const bytes *file;
} demo_info;

/// The host's pointing devices. The numbers are those of Control in proto/mashzal.proto.
typedef enum control_id {
    CONTROL_STICK_X, ///< -128 is left, 127 right.
    CONTROL_STICK_Y, ///< -128 is up, 127 down.
    CONTROL_STICK2_X,
    CONTROL_STICK2_Y,
    CONTROL_BUTTON_1, ///< 1 while pressed.
    CONTROL_BUTTON_2,
    CONTROL_BUTTON_3,
    CONTROL_MOUSE_X, ///< The sum of all motion to the right, in pixels, modulo 65,536.
    CONTROL_MOUSE_Y, ///< The same, downwards.
    CONTROL_MOUSE_LEFT,
    CONTROL_MOUSE_RIGHT,
    CONTROL_COUNT
} control_id;

typedef struct machine_descriptor {
    const char *id, *name;
    const char *summary;          ///< One line: place, year, CPU, memory, screen.
    const char *hint;             ///< What a newcomer might type first, on the built-in firmware.
    double frame_rate;            ///< With the initial settings.
    double pixel_aspect;          ///< A pixel's width over its height.
    unsigned controls;            ///< A bit for each control_id that the board reads.
    const char *const *stop_keys; ///< By name: those that together break off a BASIC program.
    const setting_info *settings;
    size_t setting_count;
    const rom_role *roms;
    size_t rom_count;
    const slot_info *slots;
    size_t slot_count;
    const key_info *keys;
    size_t key_count;
    const lamp_info *lamps;
    size_t lamp_count;
    const space_info *spaces;
    size_t space_count;
    const demo_info *demos;
    size_t demo_count;
    const asm_target *assembly;
} machine_descriptor;
