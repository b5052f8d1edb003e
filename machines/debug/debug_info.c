#include "machines/debug/debug_info.h"

#include <stdlib.h>

// All numbers are 32 bits, low byte first. A row is so many of them.
enum {
    VERSION = 1,
    SYMBOL_BYTES = 3 * 4, ///< Value, name, kind.
    LINE_BYTES = 7 * 4,   ///< As debug_line.
    FILE_BYTES = 3 * 4,   ///< Path, contents, size.

    LONGEST_OPEN_LINE = 256,
};

debug_info debug_info_open(const blob *packed) {
    reader in = {.rest = blob_bytes(packed)};
    bool is_known = reader_le32(&in) == VERSION;
    debug_info info = {.is_assembled = reader_le32(&in)};
    info.symbol_count = reader_le32(&in);
    info.line_count = reader_le32(&in);
    info.file_count = reader_le32(&in);
    info.symbols = reader_take(&in, info.symbol_count * SYMBOL_BYTES).data;
    info.lines = reader_take(&in, info.line_count * LINE_BYTES).data;
    info.files = reader_take(&in, info.file_count * FILE_BYTES).data;
    info.strings = in.rest;
    bool is_whole = !in.failed && in.rest.size && !in.rest.data[in.rest.size - 1];
    return is_known && is_whole ? info : (debug_info){0};
}

static reader row(const uint8_t *table, size_t index, size_t size) {
    return (reader){.rest = {table + index * size, size}};
}

static const char *take_string(const debug_info *info, reader *in) {
    uint32_t offset = reader_le32(in);
    return offset < info->strings.size ? (const char *)info->strings.data + offset : "";
}

debug_symbol debug_info_symbol(const debug_info *info, size_t index) {
    reader in = row(info->symbols, index, SYMBOL_BYTES);
    debug_symbol s = {.value = reader_le32(&in)};
    s.name = take_string(info, &in);
    s.name = strnlen(s.name, DEBUG_NAME_BYTES) < DEBUG_NAME_BYTES ? s.name : "";
    s.kind = reader_le32(&in) ? DEBUG_CONSTANT : DEBUG_ADDRESS;
    return s;
}

debug_line debug_info_line(const debug_info *info, size_t index) {
    reader in = row(info->lines, index, LINE_BYTES);
    debug_line line = {.address = reader_le32(&in)};
    line.size = reader_le32(&in);
    line.file = reader_le32(&in);
    line.line = reader_le32(&in);
    line.is_code = reader_le32(&in);
    line.least_cycles = reader_le32(&in);
    line.most_cycles = reader_le32(&in);
    return line;
}

debug_file debug_info_file(const debug_info *info, size_t index) {
    if (index >= info->file_count)
        return (debug_file){.path = ""};
    reader in = row(info->files, index, FILE_BYTES), strings = {.rest = info->strings};
    debug_file file = {.path = take_string(info, &in)};
    file.path = strnlen(file.path, DEBUG_NAME_BYTES) < DEBUG_NAME_BYTES ? file.path : "";
    reader_take(&strings, reader_le32(&in));
    file.contents = reader_take(&strings, reader_le32(&in));
    return file;
}

static uint32_t first_number(const void *entry) {
    return reader_le32(&(reader){.rest = {entry, 4}});
}

/// The index of the first row whose first number is above `key`.
static size_t rows_above(const uint8_t *table, size_t count, size_t size, uint32_t key) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (first_number(table + middle * size) <= key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

size_t debug_info_symbols_above(const debug_info *info, uint32_t value) {
    return rows_above(info->symbols, info->symbol_count, SYMBOL_BYTES, value);
}

bool debug_info_line_at(const debug_info *info, uint32_t address, debug_line *line) {
    size_t above = rows_above(info->lines, info->line_count, LINE_BYTES, address);
    if (above)
        *line = debug_info_line(info, above - 1);
    return above && address - line->address < line->size;
}

bool debug_info_same_lines(const debug_info *a, const debug_info *b) {
    return a->line_count == b->line_count &&
           (!a->line_count || a->lines == b->lines ||
            memcmp(a->lines, b->lines, a->line_count * LINE_BYTES) == 0);
}

// Building.

static void add_string(debug_info_builder *b, buffer *table, bytes text) {
    buffer_add_le32(table, b->strings.size);
    buffer_add(&b->strings, text.data, text.size);
    buffer_add_u8(&b->strings, 0);
}

void debug_info_add_symbol(debug_info_builder *b, bytes name, uint32_t value,
                           debug_symbol_kind kind) {
    if (!name.size || name.size >= DEBUG_NAME_BYTES)
        return;
    buffer_add_le32(&b->symbols, value);
    add_string(b, &b->symbols, name);
    buffer_add_le32(&b->symbols, kind);
}

void debug_info_add_line(debug_info_builder *b, debug_line line) {
    buffer_add(&b->lines, &line, sizeof line);
}

uint32_t debug_info_add_file(debug_info_builder *b, bytes path, bytes contents) {
    uint32_t index = b->files.size / FILE_BYTES;
    // Of a long path, the end says the most.
    size_t excess = path.size - LESSER(path.size, DEBUG_NAME_BYTES - 1);
    add_string(b, &b->files, excess ? (bytes){path.data + excess, path.size - excess} : path);
    add_string(b, &b->files, contents);
    buffer_add_le32(&b->files, contents.size);
    return index;
}

static int by_name(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void add_older_symbols(debug_info_builder *b, const debug_info *old) {
    // Adding moves the strings, so the names are looked up in a copy.
    buffer copy = {0};
    buffer_add(&copy, b->strings.data, b->strings.size);
    b->strings.failed |= copy.failed || b->symbols.failed;
    debug_info newer = {.symbols = b->symbols.data, .strings = buffer_bytes(&copy)};
    size_t count = b->strings.failed ? 0 : b->symbols.size / SYMBOL_BYTES;
    const char **names = must_allocate(count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = debug_info_symbol(&newer, i).name;
    qsort(names, count, sizeof *names, by_name);
    for (size_t i = 0; i < old->symbol_count; i++) {
        debug_symbol s = debug_info_symbol(old, i);
        if (!bsearch(&s.name, names, count, sizeof *names, by_name))
            debug_info_add_symbol(b, bytes_of_text(s.name), s.value, s.kind);
    }
    free(names);
    buffer_free(&copy);
}

void debug_info_add_older(debug_info_builder *b, const debug_info *old) {
    add_older_symbols(b, old);
    if (b->lines.size)
        return;
    b->is_assembled = old->is_assembled;
    b->files.size = 0;
    // Files of a damaged blob could all share one long text.
    size_t room = old->strings.size;
    for (size_t i = 0; i < old->file_count; i++) {
        debug_file file = debug_info_file(old, i);
        file.contents.size = LESSER(file.contents.size, room);
        room -= file.contents.size;
        debug_info_add_file(b, bytes_of_text(file.path), file.contents);
    }
    for (size_t i = 0; i < old->line_count; i++)
        debug_info_add_line(b, debug_info_line(old, i));
}

static int compare(uint32_t left, uint32_t right) {
    return (left > right) - (left < right);
}

/// Symbols with one value stay in the order in which their names were added.
static int by_value(const void *left, const void *right) {
    int order = compare(first_number(left), first_number(right));
    return order ? order
                 : compare(first_number((const uint8_t *)left + 4),
                           first_number((const uint8_t *)right + 4));
}

static int by_address(const void *left, const void *right) {
    const debug_line *l = left, *r = right;
    return l->address != r->address ? compare(l->address, r->address)
           : l->file != r->file     ? compare(l->file, r->file)
                                    : compare(l->line, r->line);
}

static void pack_lines(debug_line *lines, size_t count, buffer *out) {
    if (count)
        qsort(lines, count, sizeof *lines, by_address);
    for (size_t i = 0; i < count; i++) {
        debug_line l = lines[i];
        if (!l.size)
            l.size =
                i + 1 < count ? LESSER(lines[i + 1].address - l.address, LONGEST_OPEN_LINE) : 1;
        const uint32_t numbers[] = {l.address, l.size,         l.file,       l.line,
                                    l.is_code, l.least_cycles, l.most_cycles};
        for (size_t k = 0; k < COUNT_OF(numbers); k++)
            buffer_add_le32(out, numbers[k]);
    }
}

blob *debug_info_pack(debug_info_builder *b, error_info *err) {
    size_t symbol_count = b->symbols.size / SYMBOL_BYTES;
    size_t line_count = b->lines.size / sizeof(debug_line);
    const uint32_t header[] = {VERSION, b->is_assembled, symbol_count, line_count,
                               b->files.size / FILE_BYTES};
    buffer out = {.failed =
                      b->symbols.failed || b->lines.failed || b->files.failed || b->strings.failed};
    for (size_t i = 0; i < COUNT_OF(header); i++)
        buffer_add_le32(&out, header[i]);
    if (symbol_count)
        qsort(b->symbols.data, symbol_count, SYMBOL_BYTES, by_value);
    buffer_add(&out, b->symbols.data, b->symbols.size);
    pack_lines((debug_line *)b->lines.data, line_count, &out);
    buffer_add(&out, b->files.data, b->files.size);
    buffer_add(&out, b->strings.data, b->strings.size);
    buffer_add_u8(&out, 0);
    blob *packed = buffer_check(&out, err) ? blob_new(buffer_bytes(&out), err) : NULL;
    buffer_free(&out);
    debug_info_builder_free(b);
    return packed;
}

void debug_info_builder_free(debug_info_builder *b) {
    buffer_free(&b->symbols);
    buffer_free(&b->lines);
    buffer_free(&b->files);
    buffer_free(&b->strings);
}
