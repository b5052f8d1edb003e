// The ROM folder: original dumps, recognised by content. It is read once, at start, and never
// changes after, so any thread may use it.
#pragma once

#include "machines/machine.h"

/// A file, or chips joined, that fits one role of one machine.
typedef struct rom_choice {
    const board *type;
    const rom_role *role;
    const rom_dump *known; ///< NULL for a dump that merely has a fitting size.
    char *label;
    blob *file;
    blob *image; ///< As the board has adapted it.
} rom_choice;

/// Known dumps come first, the best of each role before the others.
typedef struct rom_library {
    rom_choice *choices;
    size_t count;
} rom_library;

/// Reads the folder and those below it, zips included. Files that cannot be read are logged.
bool rom_library_load(rom_library *library, const char *folder, error_info *err);
void rom_library_free(rom_library *library);

/// Gives each role that has built-in firmware the best known dump, keeping to one family.
bool rom_library_fit_originals(const rom_library *library, machine_setup *setup, error_info *err);

/// A new reference to the image with this digest, or NULL.
blob *rom_library_find_image(const rom_library *library, const digest *id);

/// Gives a role the dump with this label.
bool rom_library_fit(const rom_library *library, machine_setup *setup, const rom_role *role,
                     const char *label, error_info *err);
