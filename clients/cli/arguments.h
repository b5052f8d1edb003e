// The arguments of a command or a step, read by the very usage line that the help shows.
//
// In a usage line such as "FILE [at ADDR] [SLOT]", capitals stand for values (the table in
// arguments.c has them all), small letters for keywords with | between choices, and square
// brackets for what may be left out.
#pragma once

#include "cli/string_list.h"

/// For parameters that only the type of a table's functions calls for.
#define UNUSED __attribute__((unused))

/// Strings that were left out are empty. Names of things on the server are in small letters.
typedef struct arguments {
    char *file, *text;
    char *target;  ///< OUTFILE
    char *id;      ///< ID, ITEM, MACHINE, NAME or SPACE
    char *slot;    ///< SLOT
    char *kind;    ///< KIND
    char *keyword; ///< The first one given.
    uint32_t address, count;
    uint32_t value;                  ///< VALUE or HERTZ
    char *address_text, *value_text; ///< NULL unless they may name symbols.
    int32_t x, y;
    unsigned buttons; ///< A bit for each of BUTTON...
    uint64_t microseconds, frame, last_frame;
    bool has_address, has_count, has_time;
    buffer values;      ///< BYTE...
    string_list list;   ///< Keys; scripts; or settings, as a name and then its value.
    string_list source; ///< What the strings point into.
} arguments;

/// Takes `source` over, from word `first` on. Free the arguments whatever the outcome.
bool arguments_parse(arguments *a, const char *usage, string_list *source, size_t first,
                     error_info *err);

void arguments_free(arguments *a);

/// Whether the usage has values that can hold any character.
bool arguments_take_free_text(const char *usage);

bool arguments_parse_hex(const char *text, uint32_t most, uint32_t *value, error_info *err);

/// Whether only the server can tell what an ADDR or a VALUE means.
bool arguments_may_be_symbol(const char *text);

/// Reads a decimal COUNT.
bool arguments_parse_count(const char *text, uint32_t *count, error_info *err);

/// Reads a TIME such as 500ms or 1.5s.
bool arguments_parse_time(const char *text, uint64_t *microseconds, error_info *err);
