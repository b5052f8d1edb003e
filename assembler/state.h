// Private: an assembly in progress.
//
// The source is read again and again until a pass changes no symbol. A name that is used before
// its definition has the value from the pass before. Only the last pass's output and diagnostics
// are kept, so no part of the assembler asks which pass is the last.
#pragma once

#include "assembler/assembler.h"
#include "assembler/lexer.h"
#include "assembler/opcodes.h"
#include "assembler/pool.h"

enum {
    ASM_MOST_DEPTH = 200, ///< Of macros, includes, conditions, scopes and brackets, each.
    ASM_MOST_SEGMENTS = 32,
    ASM_BYTE_VALUES = 256,
};

/// The elements of a buffer that is used as an array, and their number.
#define ITEMS(type, array) ((type *)(array).data)
#define ITEM_COUNT(type, array) ((array).size / sizeof(type))

typedef struct value {
    int32_t number;
    bool unknown;    ///< It could not be worked out. The reason is reported where it arose.
    bool forward;    ///< It rests on a name that is defined further down.
    bool is_address; ///< It rests on a label.
    bool is_byte;    ///< It is half of a word, so it fits a byte whatever that word will be.
} value;

typedef struct symbol symbol;
typedef struct frame frame;
typedef struct source_file source_file;

/// Where a diagnostic belongs.
typedef struct origin {
    asm_position position, macro_line;
    size_t order; ///< How many lines the pass had read.
} origin;

typedef struct condition {
    bool active;  ///< Lines are being assembled.
    bool decided; ///< No later branch may become active.
    bool has_else;
    origin opened;
} condition;

typedef struct segment {
    const char *name;
    uint32_t base; ///< From the pass before.
    uint32_t address;
    bool is_placed; ///< ORG has given it an address of its own.
} segment;

typedef enum member_kind {
    MEMBERS_NONE,
    MEMBERS_ENUM,
    MEMBERS_STRUCT,
} member_kind;

/// What every pass starts afresh.
typedef struct pass_state {
    asm_pool *pool;
    size_t lines_read;
    size_t expansion; ///< The cost of all but the first reading of each file.
    bool ended;       ///< By END.

    const symbol *changed; ///< The first symbol that differs from the pass before.
    bool has_undefined;    ///< The first pass met a name that it did not know.
    size_t defined;        ///< How many symbols the pass has defined.
    const symbol *unknown; ///< The first symbol that was used and had no value.

    asm_cpu mnemonics;
    size_t intel_only, zilog_only; ///< Instructions seen that only one maker spells that way.
    lexer_rules rules;
    unsigned radix;
    int16_t charmap[ASM_BYTE_VALUES]; ///< By `.charmap`: the code plus 1, or 0.
    bool has_defines, warned_of_koi7;
    char comment_delimiter; ///< Within `.COMMENT`.

    symbol *scope;
    symbol *last_label; ///< The scope of names such as "@loop".
    size_t scope_depth;
    unsigned unique_count, unnamed_count;
    member_kind members;
    int32_t next_member;

    condition conditions[ASM_MOST_DEPTH];
    size_t condition_count;

    segment *segment;
    int32_t phase; ///< What PHASE adds to the address at which code is stored.
    bool has_entry, has_code, overflowed, overlapping;
    size_t suggestions; ///< Searches for a similar name so far.
} pass_state;

typedef struct assembler {
    const asm_request *request;
    asm_cpu cpu;
    assembly *result;

    unsigned pass_number; ///< From 1.
    pass_state pass;
    bool stopped; ///< A limit was reached, and has been reported.
    size_t work;  ///< The cost of all passes so far.

    buffer files; ///< Of source_file *.
    size_t source_bytes;
    frame *frame; ///< What is being read: a file, a macro or a repeat.

    span line;
    origin line_origin; ///< Without a column.
    buffer expanded, substituted;
    token *tokens;
    const token *token;     ///< The next one to read.
    const token *operation; ///< The statement's mnemonic or directive.
    uint32_t here;          ///< The statement's address.
    bool statement_failed;  ///< It has had its error, and gets no second one.
    unsigned muted;         ///< Names and arithmetic give no errors while this is not 0.
    unsigned bracket_depth;

    int16_t known_codes[0x500]; ///< Of Latin and Cyrillic characters met so far: the code plus 1.

    symbol **buckets;
    size_t bucket_count;
    buffer symbols;    ///< Of symbol *, all that there are.
    buffer lone_words; ///< Labels that could be misspelt instructions.

    segment segments[ASM_MOST_SEGMENTS];
    size_t segment_count;
    buffer lines;       ///< Of asm_line.
    buffer diagnostics; ///< With their order.
} assembler;
