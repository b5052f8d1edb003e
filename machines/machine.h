// The one interface to every computer. A machine belongs to one thread at a time.
// A call that fails leaves the machine exactly as it was.
#pragma once

#include "machines/board.h"

// The registry.

/// Every kind of computer, then NULL. The build makes this list from the folders in machines/.
extern const board *const machine_boards[];

const board *machine_find_board(const char *id, error_info *err);

// Settings and ROMs.

/// The settings and ROMs of a machine. It holds references to the ROMs.
typedef struct machine_setup {
    const board *type;
    uint8_t settings[MACHINE_MAX_SETTINGS];
    blob *roms[MACHINE_MAX_ROMS]; ///< NULL for built-in firmware.
    char rom_labels[MACHINE_MAX_ROMS][MEDIA_NAME_BYTES];
} machine_setup;

/// Initial settings and built-in firmware.
void machine_setup_init(machine_setup *setup, const board *type);
void machine_setup_of(machine_setup *setup, const machine *m);
void machine_setup_free(machine_setup *setup);

/// Takes a setting as users write it, in any letter case.
bool machine_setup_set(machine_setup *setup, const char *name, const char *value, error_info *err);

/// Fits a user's file into the ROM role of that name.
bool machine_setup_fit_rom(machine_setup *setup, const char *role, const char *label, bytes file,
                           error_info *err);

/// Appends a setting's value as users write it.
void machine_setting_text(const setting_info *setting, uint8_t value, buffer *out);

// Life and time.

/// A machine that has just been switched on.
machine *machine_new(const machine_setup *setup, error_info *err);
void machine_free(machine *m);

/// Applies a changed setup, with a power cycle if a ROM or such a setting differs.
bool machine_reconfigure(machine *m, const machine_setup *setup, error_info *err);

/// The reset button, or a power cycle. Text and programs that still wait are dropped.
void machine_reset(machine *m, bool cold);

/// Runs until `until` or the end of the frame, whichever is first. True if a frame ended.
bool machine_run(machine *m, uint64_t until);

/// Whether something asked for still waits for guest time: keys, text, a program's start.
bool machine_busy(const machine *m);

// Input. It takes effect at `now`, or as soon after as the guest can notice it.

/// The position of a key in the descriptor's list, or -1.
int machine_find_key(const board *type, const char *name, error_info *err);

/// Presses or releases a key by position.
void machine_key(machine *m, unsigned key, bool down);

/// Whether some keys make this character. The second call also says why not.
bool machine_has_character(const machine *m, uint32_t character);
bool machine_can_type(const machine *m, uint32_t character, error_info *err);

/// Holds whichever keys make a character, or lets them go. False if the machine lacks it.
bool machine_character(machine *m, uint32_t character, bool down);

/// Queues UTF-8 text behind any that is still being typed, made plain (base/plain_text.h). A
/// character that the machine lacks is an error that gives its place, unless `skipped` is there to
/// count it. With `replace`, what still waits is dropped first.
bool machine_type(machine *m, bytes text, bool replace, size_t *skipped, error_info *err);

size_t machine_count_untypable(const machine *m, bytes text);

/// Queues a tap of keys, given by name, in the same line as text.
bool machine_press(machine *m, const char *const *names, size_t count, error_info *err);

/// The character that the guest will show for this one: itself, unless it has only a stand-in that
/// differs by more than its case.
uint32_t machine_arrives_as(const machine *m, uint32_t character);

/// Whether a key does nothing under the present settings.
bool machine_key_is_dead(const machine *m, unsigned key);

/// Ends a BASIC program, and any other that heeds the descriptor's stop keys. Text that still waits
/// is dropped.
void machine_stop(machine *m);

void machine_cancel_typing(machine *m);
/// Bytes of text that are still to be typed.
size_t machine_text_left(const machine *m);

/// Sets a stick or button, or adds to a mouse's motion. Values out of range are clamped.
void machine_control(machine *m, control_id control, int32_t value);

/// Releases every key, stick and button that is held.
void machine_let_go(machine *m);

// Output.

/// Draws the screen. A zeroed canvas is ready; see `canvas` for when it must be cleared.
void machine_draw(const machine *m, canvas *c);
void canvas_clear(canvas *c);

/// Appends the screen as a PNG file.
bool machine_screenshot(const machine *m, buffer *out, error_info *err);

/// Appends the screen as UTF-8, without spaces at the ends of rows or empty rows at the bottom.
void machine_read_text(const machine *m, buffer *out);

/// Whether a screen's text holds `wanted`. A space in it also matches the blank end of a row, and
/// Latin and Cyrillic letters of one shape match each other, since a screen cannot tell them apart.
/// It is also looked for as machine_type would type it.
bool machine_text_shows(const char *screen, const char *wanted);

uint32_t machine_lamps(const machine *m);

// Memory. `space` is the name of an address space; an empty one is the CPU's.

bool machine_peek(const machine *m, const char *space, uint32_t address, uint32_t count,
                  buffer *out, error_info *err);
bool machine_poke(machine *m, const char *space, uint32_t address, bytes values, error_info *err);
/// Whether a CPU has such an address.
bool machine_check_address(uint32_t address, error_info *err);
bool machine_jump(machine *m, uint32_t address, error_info *err);

// Media. `slot` is the name of a slot; an empty one leaves the choice to the machine.

typedef struct load_request {
    const media_file *files; ///< Zip and gzip files are unpacked. Contents may be empty.
    size_t file_count;
    const char *slot;
    bool has_address;
    uint32_t address;
    size_t size_limit; ///< For each file, and for all of them together once unpacked.
} load_request;

/// Loads the first of the files that the machine knows. Free the report whatever the outcome.
bool machine_load(machine *m, const load_request *request, media_report *report, error_info *err);
void media_report_free(media_report *report);

bool machine_insert_blank(machine *m, const char *slot, const char *kind, error_info *err);
/// Restarts the machine from the disk in a slot.
bool machine_boot(machine *m, const char *slot, error_info *err);
bool machine_eject(machine *m, const char *slot, error_info *err);

/// The position of the slot that machine_export takes for this name, or -1.
int machine_find_export_slot(const machine *m, const char *slot, error_info *err);

/// Appends a slot's contents to `out` and a fitting file name to `name`. `format` may be empty.
bool machine_export(const machine *m, const char *slot, const char *format, buffer *out,
                    buffer *name, error_info *err);

// State.

/// Appends all state to `out`, and adds the ROMs and media that it refers to to `blobs`.
/// With NULL for `blobs` it appends just what the hash covers.
bool machine_save(const machine *m, buffer *out, blob_set *blobs, error_info *err);

/// A new machine in a saved state, every field of which has been checked.
machine *machine_restore(const board *type, bytes saved, const blob_set *blobs, error_info *err);

bool machine_hash(const machine *m, digest *hash, error_info *err);
