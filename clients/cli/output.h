// Printing that is safe for a terminal, whatever the server, a script or a file name holds.
#pragma once

#include <stdio.h>

#include "cli/string_list.h"

/// Whether a terminal would act on this character and not just show it.
bool output_is_control(uint32_t character);

/// Prints and adds a newline. Control characters, newlines among them, and bad bytes become '?'.
PRINTF_LIKE(2, 3) void output_line(FILE *to, const char *format, ...);

/// "WHERE: PHRASE" as one line, with the phrase's delimiters, which are not UTF-8.
void output_phrase(FILE *to, const char *where, const char *phrase);

/// Calls output_line for each line of `text`.
void output_lines(FILE *to, const char *text);

/// Appends hex pairs with spaces between them.
void output_add_hex(buffer *line, bytes values);

/// Prints a buffer as a line, and frees it.
void output_buffer(FILE *to, buffer *line);

/// Flushes standard output or its stand-in, and tells whether all has been written.
bool output_flush(FILE *to, error_info *err);

/// Cells, row by row. Set `columns` in a zeroed one.
typedef struct table {
    size_t columns;
    string_list cells;
} table;

/// A table that begins with these titles: TABLE_HEADED("ID", "NAME").
#define TABLE_HEADED(...) table_headed((const char *[]){__VA_ARGS__, NULL})
table table_headed(const char *const *titles);

PRINTF_LIKE(2, 3) void table_cell(table *t, const char *format, ...);

/// Prints each column as wide as its widest cell, and frees the cells.
void table_print(table *t, FILE *to, const char *indent);
