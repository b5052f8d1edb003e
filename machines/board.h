// What a computer implements. Everyone else uses it through machine.h.
//
// A board is a pure function of its settings, media and inputs. It reads no clock, file, random
// source or mutable global, and its state does not depend on who watches or on how time is sliced.
//
// A board's own struct begins with a `machine`. It is allocated zeroed, and never moves.
#pragma once

#include "base/picture.h"
#include "base/sound.h"
#include "machines/common/keyboard.h"

enum {
    MEDIA_NAME_BYTES = 201,
    SLOT_ANY = -1,
};

typedef struct board board;

/// What was put into a slot. What the guest has done to it since is the board's own state.
typedef struct medium {
    blob *image; ///< In whatever form suits the board, or NULL.
    char name[MEDIA_NAME_BYTES];
} medium;

/// The part that all boards share. machine.c saves and releases it.
struct machine {
    const board *type;

    /// Time, in cycles of a clock that the board chooses. It never goes back, even in a power
    /// cycle. `run` advances it.
    uint64_t now;
    uint64_t frame_start; ///< The frame ends `frame_cycles` after this.
    uint64_t frames;
    /// Set by `configure`, from the settings alone.
    uint32_t clock_hz, frame_cycles;

    uint8_t settings[MACHINE_MAX_SETTINGS];
    blob *roms[MACHINE_MAX_ROMS]; ///< Never NULL, and within the role's sizes.
    char rom_labels[MACHINE_MAX_ROMS][MEDIA_NAME_BYTES]; ///< Empty for built-in firmware.
    medium media[MACHINE_MAX_SLOTS];

    keyboard keyboard;
    int32_t controls[CONTROL_COUNT];

    /// Since the last reset the guest has waited for a key, or `boot_frames` have passed.
    bool booted;
    uint32_t frames_booting;
    blob *waiting_program; ///< For `start`, once booted.

    blob *debug_info; ///< See debug/debug_info.h. May be NULL.

    uint8_t sound_level;
    sound_log *sound; ///< The listener's, or NULL. No part of the state.
};

/// A file as a user gave it, out of its archive.
typedef struct media_file {
    const char *name; ///< Valid UTF-8 without folders. May be empty.
    bytes contents;   ///< Never empty.
} media_file;

typedef struct media_request {
    const media_file *file;  ///< The one that the format recognised.
    const media_file *files; ///< All that came together, `file` among them.
    size_t file_count;
    int slot; ///< The slot that the user named, or SLOT_ANY.
    bool has_address;
    uint32_t address;
} media_request;

typedef struct media_report {
    const char *format; ///< The format's label. Filled in by the caller.
    int slot;           ///< Where it went; stays SLOT_ANY if it went into memory.
    bool needs_boot;    ///< It is a bootable disk, and was only put in.
    buffer note;        ///< A phrase that says what happened: "0000-0775, started at 0000".
    buffer warnings;    ///< Phrases, each ended by '\n'.
} media_report;

typedef struct media_format {
    const char *label;
    const char *const *extensions; ///< For file pickers: "rk", "gam".
    /// Whether the contents are meant to be this format, even if cut short. The name may only break
    /// a tie that the contents leave.
    bool (*matches)(const media_request *request);
    /// Checks everything first: on failure the machine is exactly as it was.
    bool (*load)(machine *m, const media_request *request, media_report *report, error_info *err);
} media_format;

typedef struct slot_status {
    bool loaded;  ///< There is something to eject.
    bool written; ///< It holds work of the guest's that would be lost without an export.
    bool exportable;
    bool bootable;      ///< It holds a disk that `boot` would start.
    uint8_t progress;   ///< How far a tape has played, in per cent.
    uint64_t work_hash; ///< Of what the guest has written, to tell whether an export has it all.
} slot_status;

/// Where a machine is drawn, again and again.
typedef struct canvas {
    picture picture;
    /// `memo_bytes` for the board to remember what it drew, so that it can draw only what changed.
    /// All zero, with the picture empty, on first use and after a restore, a power cycle or a
    /// change of settings or ROMs.
    void *memo;
} canvas;

typedef enum processor_kind {
    PROCESSOR_8080,
    PROCESSOR_Z80,
    PROCESSOR_6502,
} processor_kind;

typedef struct processor {
    processor_kind kind;
    void *core;     ///< Its i8080, z80 or mos6502.
    unsigned space; ///< The address space that it sees.
} processor;

/// Entries marked "optional" may be NULL. Indexes, addresses and sizes arrive checked.
struct board {
    machine_descriptor info;
    /// The emulation revision, from 1. It is raised by any change that alters the states which the
    /// board goes through, its firmware's included: run tests/fixtures/raise_revision.sh.
    uint32_t revision;
    size_t size; ///< Of the board's struct.
    size_t memo_bytes;
    keyboard_pace pace;
    const char *reset_key; ///< Optional: the name of a key that is wired to the reset line.
    uint32_t boot_frames; ///< After this long, a guest that never waits for a key counts as booted.
    const media_format *formats; ///< Tried in order.
    size_t format_count;

    /// Derives what is not state (clock_hz, frame_cycles, tables, the page map) from settings, ROMs
    /// and state. Called first of all, after a setting changed, and after a load. Changes no state.
    void (*configure)(machine *m);
    /// A cold reset is a power cycle: everything but media returns to a fixed state. A new machine
    /// gets one.
    void (*reset)(machine *m, bool cold);
    /// Optional: frees what the board allocated. It may meet a half-loaded machine.
    void (*release)(machine *m);
    /// Lists the board's own state. When it loads, the shared part is already there.
    void (*visit)(machine *m, state *s);

    /// Runs whole instructions while `now < until`. `until` never lies past the end of the frame.
    void (*run)(machine *m, uint64_t until);
    /// Optional: called between frames, before `frame_start` moves on.
    void (*end_frame)(machine *m);

    /// Optional: `keyboard.down[key]` has changed.
    void (*key_changed)(machine *m, unsigned key);
    /// The keys that type `character` in the machine's present mode; false if none can in any mode.
    /// '\n' is Return, and '\t', '\b' and 0x1B are Tab, the key that rubs out, and Esc.
    bool (*keys_for)(const machine *m, uint32_t character, chord *keys);
    /// Optional: the character that the guest shows for the keys of `character`, in either case.
    uint32_t (*arrives_as)(const machine *m, uint32_t character);
    /// Optional: whether the present settings leave a key without a wire.
    bool (*key_is_dead)(const machine *m, unsigned key);
    /// Optional, for a guest that waits for a key: if it is a BASIC or a monitor whose input does
    /// not heed the stop keys, brings it back to its prompt with its program, and says so.
    bool (*stop_input)(machine *m);

    /// Brings the canvas up to date, and touches the areas that it draws on.
    void (*draw)(const machine *m, canvas *c);
    /// Appends the screen as UTF-8, each row ended by '\n'. Blank edges are trimmed by the caller.
    void (*read_text)(const machine *m, buffer *out);
    /// Optional: a bit for each lamp that is lit.
    uint32_t (*lamps)(const machine *m);

    /// Reads without side effects, even from a device.
    uint8_t (*peek)(const machine *m, unsigned space, uint32_t address);
    void (*poke)(machine *m, unsigned space, uint32_t address, uint8_t value);
    /// Sets the program counter, and ends a halt.
    void (*jump)(machine *m, uint16_t address);
    /// The CPU that runs now. The debugger counts on its being interrupted only between runs.
    processor (*processor)(machine *m);

    /// Optional: starts what a format gave to machine_start_after_boot. The bytes may have come
    /// back from a snapshot, so they are checked again.
    void (*start)(machine *m, bytes program);
    slot_status (*slot_status)(const machine *m, unsigned slot);
    /// Empties a slot. The caller clears `media[slot]` afterwards.
    void (*eject)(machine *m, unsigned slot);
    /// `*format` is one of the slot's exports; if it is NULL, the board chooses and sets it.
    bool (*export_slot)(const machine *m, unsigned slot, const char **format, buffer *out,
                        error_info *err);
    /// Optional: puts in a blank medium. `kind` is an index into the slot's blanks.
    bool (*insert_blank)(machine *m, unsigned slot, unsigned kind, error_info *err);
    /// Optional: resets the machine so that it starts from a slot that is bootable, whatever the
    /// switches and the other slots say.
    void (*boot)(machine *m, unsigned slot);
};

/// Sets the level of the speaker from the moment `at` on. Moments never go back.
static inline void machine_set_sound(machine *m, uint64_t at, uint8_t level) {
    if (level != m->sound_level && m->sound)
        sound_log_add(m->sound, at, level);
    m->sound_level = level;
}

/// Puts a copy of `image` into `media[slot]`. On failure nothing changes.
bool machine_set_medium(machine *m, unsigned slot, const char *name, bytes image, error_info *err);

/// Hands `program` to the board's `start`: at once if booted, else when the boot is over.
bool machine_start_after_boot(machine *m, bytes program, error_info *err);

/// Resets the machine from within, as a reset key does: boots anew, and leaves the keys held.
void machine_restart(machine *m, bool cold);
