// From an instruction's text to its bytes.
#pragma once

#include "assembler/operands.h"

/// The forms of a mnemonic, in any letter case.
form_list instructions_find(asm_cpu cpu, span mnemonic);

/// Those of the mnemonic's `forms` that fit the operands, which may be respelt for it.
form_list instructions_match(assembler *a, asm_cpu cpu, form_list forms, written_instruction *in);

/// Takes the operands, and emits the instruction.
void instructions_assemble(assembler *a, form_list forms);
