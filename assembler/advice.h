// Errors whose cure takes some working out: the instruction or the name that was probably meant.
#pragma once

#include "assembler/operands.h"

/// The statement's first word is no instruction, directive or macro. Its operands are next.
void advise_on_operation(assembler *a, span word);

/// None of the mnemonic's `forms` fits.
void advise_on_operands(assembler *a, form_list forms, const written_instruction *in);

/// The forms fit, but none has the operand's number as its constant.
void advise_on_constant(assembler *a, form_list forms, const written_instruction *in, size_t index);

void advise_on_undefined(assembler *a, span name);

/// The mnemonic or the directive that the word is a slip for. Empty if there is none.
span advice_similar_operation(assembler *a, span word);

/// Whether the word is a mnemonic of the 8080 in a Z80's source, or the reverse.
bool advice_is_other_mnemonic(const assembler *a, span word);
