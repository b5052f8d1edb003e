// Drives a machine as a user would, with no server. Whatever goes wrong fails the test.
#pragma once

#include "machines/machine.h"
#include "tests/support/check.h"

/// Powers a machine on. `settings` is "NAME=VALUE ..."; a ROM role takes a file of the corpus, as
/// in "rom=rk86/mon32.bin".
machine *rig_new(const char *id, const char *settings);
void rig_set(machine *m, const char *settings);

/// The cycle that lies this far ahead.
uint64_t rig_deadline(const machine *m, unsigned milliseconds);
void rig_wait(machine *m, unsigned milliseconds);
/// Runs until the machine has booted and is no longer busy.
void rig_settle(machine *m);

/// Types the text and runs until the last key is up.
void rig_type(machine *m, const char *text);
/// Taps keys together, as in "Ctrl+C".
void rig_press(machine *m, const char *keys);

/// Runs until the screen shows `text`, or fails with the screen.
void rig_expect(machine *m, const char *text, unsigned within_milliseconds);
/// The screen, valid until the next call.
const char *rig_text(const machine *m);

uint8_t rig_peek(const machine *m, uint32_t address);
void rig_poke(machine *m, uint32_t address, bytes values);
/// Bytes from a list, as in rig_poke(m, 0, BYTES(0x3E, 0x01, 0x76)).
#define BYTES(...) ((bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})

/// Loads a file, and lets no time pass.
void rig_begin_load(machine *m, const char *name, bytes contents);
/// Loads a file and runs until a program has started. `slot` may be empty. Returns the warnings,
/// valid until the next call.
const char *rig_load(machine *m, const char *name, bytes contents, const char *slot);
const char *rig_load_corpus(machine *m, const char *name, const char *slot);
/// Asserts that a file is refused with this code and these words, and that nothing changed.
void rig_refuse(machine *m, const char *name, bytes contents, error_code code, const char *words);
buffer rig_export(const machine *m, const char *slot, const char *format);

/// The colour of a pixel, as 0xRRGGBB.
uint32_t rig_pixel(const machine *m, unsigned x, unsigned y);
void rig_screenshot(const machine *m, const char *png_path);

/// Runs, and counts how often the sound's level changes.
unsigned rig_count_sound(machine *m, unsigned milliseconds);

digest rig_hash(const machine *m);
/// A second machine, through a save and a restore.
machine *rig_clone(const machine *m);

/// Runs copies of `m` for this long: in whole frames and in random slices, watched and not, and
/// through saves and restores at random moments. Asserts that all end in one state, and that a
/// canvas kept up to date, with its touched marks, agrees with one drawn afresh. `m` is unchanged.
void rig_check_determinism(const machine *m, unsigned milliseconds, uint64_t seed);
