// Every form of every instruction. There is no second list of opcodes to keep right: the forms are
// read off the disassemblers in cores/, and their cycles are counted by running the CPUs.
#pragma once

#include "assembler/target.h"

enum {
    FORM_MOST_OPERANDS = 3,
    FORM_MOST_BYTES = 4,
    FORM_WORD_BYTES = 8,
};

/// How an instruction is written, in capitals and padded with NULs. '%' stands for any number:
/// {"LD", {"(IX+%)", "%"}}, {"LDA", {"(%)", "Y"}}.
typedef struct form_key {
    char mnemonic[FORM_WORD_BYTES];
    char operands[FORM_MOST_OPERANDS][FORM_WORD_BYTES];
} form_key;

/// Where an operand's number goes.
typedef enum field_kind {
    FIELD_NONE,
    FIELD_BYTE,
    FIELD_WORD,
    FIELD_DISPLACEMENT,
    FIELD_RELATIVE,
    FIELD_CONSTANT, ///< It is part of the opcode, as in BIT 3 or RST 8.
} field_kind;

typedef struct form_field {
    uint8_t kind;
    uint8_t offset;   ///< Into `code`.
    uint8_t constant; ///< For FIELD_CONSTANT.
} form_field;

typedef struct opcode_form {
    form_key key;
    form_field fields[FORM_MOST_OPERANDS];
    uint8_t code[FORM_MOST_BYTES], length;
    uint8_t least_cycles, most_cycles;
} opcode_form;

/// Sorted by key. Forms with one key differ in a constant or in length, and the shorter is first.
typedef struct form_list {
    const opcode_form *begin, *end;
} form_list;

/// All forms in the mnemonics of that CPU's maker. They are made on first use and never change.
form_list opcodes_all(asm_cpu cpu);

/// Those of `forms` that have the key's mnemonic and its first `operand_count` operands.
form_list opcodes_matching(form_list forms, const form_key *key, size_t operand_count);

/// The form with the same opcode as `form` in the mnemonics of `cpu`, which is the 8080 for a
/// Z80's form and the reverse. NULL if the 8080 lacks the instruction.
const opcode_form *opcodes_counterpart(const opcode_form *form, asm_cpu cpu);

static inline bool opcodes_found(form_list forms) {
    return forms.begin != forms.end;
}
