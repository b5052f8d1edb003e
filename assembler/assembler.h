// An assembler for the 8080, the Z80 and the 6502. docs/reference/assembler.md describes the
// language.
//
// It touches no file and keeps nothing between calls, so any thread may call it. Whatever the
// source says, its time and memory are bounded by a constant plus a multiple of the source's size.
#pragma once

#include "assembler/target.h"
#include "base/buffer.h"

enum {
    ASM_ADDRESSES = 0x10000,
    ASM_MOST_SOURCE_BYTES = 16 << 20, ///< Of all files together.
    ASM_MOST_DIAGNOSTICS = 1000,
};

typedef struct asm_request {
    const asm_target *target;
    const char *path; ///< Of the source: for messages, and includes are relative to it.
    bytes source;     ///< In any encoding that base/text_file.h reads.
    /// A Z80's source that has only Intel mnemonics is read as if it began with `.8080`.
    bool detect_mnemonics;
    /// Appends a file that the source includes. It is asked once for each path. May be NULL.
    bool (*read_file)(void *context, const char *path, buffer *out, error_info *err);
    void *context;
} asm_request;

typedef struct asm_position {
    uint32_t file;         ///< An index into `files`.
    uint32_t line, column; ///< From 1. Columns count characters, and a tab is one.
} asm_position;

typedef struct asm_diagnostic {
    asm_position position;   ///< For a fault inside a macro, the line that called the macro.
    asm_position macro_line; ///< The line of the macro's body. Outside macros, `line` is 0.
    bool is_warning;
    error_info error;
} asm_diagnostic;

typedef struct asm_symbol {
    const char *name; ///< With its scope, as in "draw::row" or "draw@loop".
    int32_t value;
    bool is_label; ///< It names a place in the program, and not a number.
    asm_position position;
} asm_symbol;

/// Consecutive bytes that one line made. All that a macro makes belongs to the line that called it.
/// A line has several of these if it is repeated, or makes both code and data.
typedef struct asm_line {
    uint32_t file, line;
    uint32_t address, size; ///< Where the bytes are when they run, which PHASE can move.
    /// Of running each instruction once, without wait states. Both are 0 for data.
    uint32_t least_cycles, most_cycles;
} asm_line;

typedef enum asm_use {
    ASM_UNUSED,
    ASM_RESERVED, ///< By DS or `.res` without a value. It holds 0.
    ASM_WRITTEN,
} asm_use;

typedef struct assembly {
    uint8_t memory[ASM_ADDRESSES];
    uint8_t use[ASM_ADDRESSES]; ///< An asm_use for each byte.
    uint32_t first, size;       ///< The part of `memory` that makes the raw file.
    uint16_t entry;             ///< END's address, or else that of the first instruction.

    const char **files; ///< Paths. The source is first.
    size_t file_count;
    asm_symbol *symbols; ///< In the order of their definitions.
    size_t symbol_count;
    asm_line *lines; ///< In the order of the source.
    size_t line_count;
    asm_diagnostic *diagnostics; ///< In the order of the source.
    size_t diagnostic_count;
    size_t error_count; ///< Unless this is 0, the bytes are not fit to run.

    struct asm_pool *pool; ///< Holds the strings.
} assembly;

/// Never NULL: whatever goes wrong is among the diagnostics.
assembly *assemble(const asm_request *request);
void assembly_free(assembly *result);

/// Appends "FILE:LINE:COLUMN: text", without a line end.
void assembly_describe(const assembly *result, const asm_diagnostic *diagnostic, buffer *out);
