// Expressions. Those of the 8080 and the Z80 have 16 bits without a sign, and true is FFFF; those
// of the 6502 have 32 bits with a sign, and true is 1.
#pragma once

#include "assembler/state.h"

/// Takes an expression off the statement. After an error its value is unknown.
value expression(assembler *a);

/// Takes an expression that must lie within the bounds. One that does not is unknown and `least`.
value expression_within(assembler *a, int32_t least, int32_t most);

/// The value with the sign that its top bit gives.
int32_t expression_signed(const assembler *a, value v);

/// Whether the value, which was written as `text`, fits into that many bytes. Else it is an error.
bool expression_fits(assembler *a, value v, unsigned size, span text);

/// Takes the mark if it is next.
bool accept_mark(assembler *a, char mark);

/// Takes the mark, or reports that it is missing.
bool expect_mark(assembler *a, char mark);

/// Takes a name, or reports that it is missing and gives an empty one.
span expect_name(assembler *a);

/// Whether the statement has no more tokens. Else it is an error.
bool expect_end(assembler *a);

/// Takes the rest of the statement.
span take_rest(assembler *a);
