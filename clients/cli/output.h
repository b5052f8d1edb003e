// Printing that is safe for a terminal, whatever the server, a script or a file name holds.
#pragma once

#include <stdio.h>

#include "cli/words.h"

/// Whether a terminal would act on this character and not just show it.
bool output_is_control(uint32_t character);

/// Prints and adds a newline. Control characters, newlines among them, and bad bytes become '?'.
PRINTF_LIKE(2, 3) void output_line(FILE *to, const char *format, ...);

/// The same for each line of `text`.
void output_lines(FILE *to, const char *text);

/// Flushes standard output, and tells whether all that was printed there has been written.
bool output_flush(error_info *err);

/// Cells for standard output, row by row. Set `columns` in a zeroed one.
typedef struct table {
    size_t columns;
    words cells;
} table;

PRINTF_LIKE(2, 3) void table_cell(table *t, const char *format, ...);

/// Prints each column as wide as its widest cell, and frees the cells.
void table_print(table *t, const char *indent);
