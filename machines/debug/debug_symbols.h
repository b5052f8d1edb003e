// From names to addresses and back, by what is known of the loaded program.
#pragma once

#include "machines/debug/debug_info.h"
#include "machines/debug/processor.h"

/// Valid UTF-8, and empty if there is no name. Use `debug_symbols_...(m, address).text`.
typedef struct symbol_text {
    char text[DEBUG_NAME_BYTES];
} symbol_text;

/// One of the program's symbols: spelt exactly so, or else in any letter case, or else with the
/// underscore that C compilers put before a name.
bool debug_symbols_find(const machine *m, const char *name, uint32_t *value);

/// One of the names that the machine has ready.
bool debug_symbols_find_built_in(const machine *m, const char *name, uint32_t *value);

/// The first code on a line of a file, or on the next line that has any. Of the path, the end is
/// enough.
bool debug_symbols_find_line(const machine *m, const char *path, uint32_t line, uint32_t *address);

// The machine's own names appear below only while a program's symbols are loaded.

/// The label at just this address.
symbol_text debug_symbols_label(const machine *m, uint16_t address);

/// The nearest label before the address, as in "table+1F".
symbol_text debug_symbols_near(const machine *m, uint16_t address);

/// As in "game.asm:12".
symbol_text debug_symbols_source_line(const machine *m, uint16_t address);

/// The address with whatever is known of it, as in "0103 (loop+3, game.asm:12)".
symbol_text debug_symbols_describe(const machine *m, uint16_t address);

/// An instruction's text with a name in the place of its address. Empty if that has no name.
symbol_text debug_symbols_in_instruction(const machine *m, const char *text, instruction_flow flow);
