#include "cli/output.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    DELETE = 0x7F,
    LAST_C1_CONTROL = 0x9F,
    // Bidirectional controls, which reorder the text after them.
    FIRST_EMBEDDING = 0x202A,
    LAST_EMBEDDING = 0x202E,
    FIRST_ISOLATE = 0x2066,
    LAST_ISOLATE = 0x2069,

    COLUMN_GAP = 2,
};

bool output_is_control(uint32_t c) {
    return c < ' ' || (c >= DELETE && c <= LAST_C1_CONTROL) ||
           (c >= FIRST_EMBEDDING && c <= LAST_EMBEDDING) ||
           (c >= FIRST_ISOLATE && c <= LAST_ISOLATE);
}

static void write_line(FILE *to, bytes text) {
    buffer safe = {0};
    while (text.size) {
        uint32_t c = utf8_next(&text);
        utf8_add(&safe, output_is_control(c) || c == UTF8_INVALID ? '?' : c);
    }
    // Keeps standard output and error in order when both go to one file.
    if (to == stderr)
        fflush(stdout);
    fprintf(to, "%s\n", buffer_text(&safe));
    buffer_free(&safe);
}

PRINTF_LIKE(1, 0) static char *format_text(const char *format, va_list values) {
    char *text;
    return vasprintf(&text, format, values) < 0 ? must_copy_text("") : text;
}

void output_line(FILE *to, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = format_text(format, values);
    va_end(values);
    write_line(to, bytes_of_text(text));
    free(text);
}

void output_phrase(FILE *to, const char *where, const char *phrase) {
    fprintf(to, "%s: ", where);
    for (const char *c = phrase; *c; c++)
        fputc((uint8_t)*c < ' ' ? '?' : *c, to);
    fputc('\n', to);
}

void output_lines(FILE *to, const char *text) {
    while (*text) {
        size_t size = strcspn(text, "\n");
        write_line(to, (bytes){(const uint8_t *)text, size});
        text += size + (text[size] != 0);
    }
}

void output_add_hex(buffer *line, bytes values) {
    for (size_t i = 0; i < values.size; i++)
        buffer_printf(line, "%s%02X", i ? " " : "", values.data[i]);
}

void output_buffer(FILE *to, buffer *line) {
    write_line(to, buffer_bytes(line));
    buffer_free(line);
}

bool output_flush(FILE *to, error_info *err) {
    bool good = fflush(to) == 0 && !ferror(to);
    clearerr(to);
    return good ||
           error_raise(err, ERROR_SYSTEM, "cannot write to standard output: %s", strerror(errno));
}

void table_cell(table *t, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = format_text(format, values);
    va_end(values);
    string_list_add(&t->cells, text, strlen(text));
    free(text);
}

table table_headed(const char *const *titles) {
    table t = {0};
    for (; titles[t.columns]; t.columns++)
        table_cell(&t, "%s", titles[t.columns]);
    return t;
}

static size_t width_of(const char *cell) {
    size_t width = 0;
    for (bytes rest = bytes_of_text(cell); rest.size; utf8_next(&rest))
        width++;
    return width;
}

void table_print(table *t, FILE *to, const char *indent) {
    size_t *widths = must_allocate(t->columns, sizeof *widths);
    for (size_t i = 0; i < t->cells.count; i++)
        widths[i % t->columns] = GREATER(widths[i % t->columns], width_of(t->cells.items[i]));
    for (size_t first = 0; first + t->columns <= t->cells.count; first += t->columns) {
        buffer line = {0};
        for (size_t column = 0; column < t->columns; column++) {
            const char *cell = t->cells.items[first + column];
            buffer_printf(&line, "%s", cell);
            buffer_fill(&line, ' ', widths[column] - width_of(cell) + COLUMN_GAP);
        }
        while (line.size && line.data[line.size - 1] == ' ')
            line.size--;
        output_line(to, "%s%s", indent, buffer_text(&line));
        buffer_free(&line);
    }
    free(widths);
    string_list_free(&t->cells);
}
