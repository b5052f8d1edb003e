// An instruction's operands, read into the shapes that the table of opcodes uses.
#pragma once

#include "assembler/state.h"

typedef enum operand_width {
    WIDTH_ANY,
    WIDTH_BYTE, ///< ca65's "z:".
    WIDTH_WORD, ///< ca65's "a:".
} operand_width;

typedef struct operand {
    span text;
    span number_text; ///< Empty if it has no number.
    value value;
    operand_width width;
    bool is_compound; ///< Its number is more than one token.
} operand;

/// An instruction as it is written.
typedef struct written_instruction {
    form_key key;
    operand operands[FORM_MOST_OPERANDS];
    size_t count;
    span text;
} written_instruction;

/// Takes all operands, as the mnemonics of `cpu` write them. The key's mnemonic is left alone.
void operands_take(assembler *a, asm_cpu cpu, written_instruction *in);

/// Whether the word names a register or a condition.
bool operands_is_register(asm_cpu cpu, span word);

static inline bool operand_is(const written_instruction *in, size_t index, const char *shape) {
    return index < in->count && !strcmp(in->key.operands[index], shape);
}

void operand_reshape(written_instruction *in, size_t index, const char *shape);
