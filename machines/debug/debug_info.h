// What is known of the loaded program: its symbols, the line behind each byte, and its sources.
//
// It is one blob in the machine's saved state, so it goes wherever that goes: into the past, a
// fork, a snapshot or the store. The guest cannot see it, and it is no part of the hash. Its layout
// is in docs/internals/storage.md. It may come from a stranger, so every read checks its bounds.
#pragma once

#include "cores/blob.h"

enum {
    DEBUG_NAME_BYTES = 256,
};

/// The numbers are those of SymbolKind in proto/mashzal.proto.
typedef enum debug_symbol_kind {
    DEBUG_ADDRESS,
    DEBUG_CONSTANT,
} debug_symbol_kind;

typedef struct debug_symbol {
    const char *name;
    uint32_t value;
    debug_symbol_kind kind;
} debug_symbol;

typedef struct debug_line {
    uint32_t address, size;
    uint32_t file, line;
    bool is_code;
    uint32_t least_cycles, most_cycles; ///< 0 if not known.
} debug_line;

typedef struct debug_file {
    const char *path;
    bytes contents; ///< Empty if the file is known by name only.
} debug_file;

/// A view of a blob. Its strings need not be valid UTF-8.
typedef struct debug_info {
    bool is_assembled; ///< It came with its program, and so goes when another is loaded.
    size_t symbol_count, line_count, file_count;
    const uint8_t *symbols, *lines, *files;
    bytes strings;
} debug_info;

/// Empty for NULL, and for a blob that is damaged.
debug_info debug_info_open(const blob *packed);

/// Symbols are in the order of their values, and lines in that of their addresses.
debug_symbol debug_info_symbol(const debug_info *info, size_t index);
debug_line debug_info_line(const debug_info *info, size_t index);
debug_file debug_info_file(const debug_info *info, size_t index);

/// The index of the first symbol whose value is above `value`.
size_t debug_info_symbols_above(const debug_info *info, uint32_t value);

/// The line that made the byte at an address.
bool debug_info_line_at(const debug_info *info, uint32_t address, debug_line *line);

/// Whether both have the same lines at the same addresses.
bool debug_info_same_lines(const debug_info *a, const debug_info *b);

/// A zeroed builder is empty and ready. It copies what it is given.
typedef struct debug_info_builder {
    bool is_assembled;
    buffer symbols, lines, files, strings;
} debug_info_builder;

void debug_info_add_symbol(debug_info_builder *b, bytes name, uint32_t value,
                           debug_symbol_kind kind);
/// A line of size 0 reaches to the next one.
void debug_info_add_line(debug_info_builder *b, debug_line line);
/// Returns the file's index.
uint32_t debug_info_add_file(debug_info_builder *b, bytes path, bytes contents);

/// Adds the symbols of `old` whose names the builder lacks, and its lines if the builder has none.
void debug_info_add_older(debug_info_builder *b, const debug_info *old);

/// NULL when memory has run out. The builder is freed either way.
blob *debug_info_pack(debug_info_builder *b, error_info *err);
void debug_info_builder_free(debug_info_builder *b);
