// Numbers and strings as they are written.
#pragma once

#include "assembler/state.h"

/// Whether the tokens at `t` are a number: 10, 0FFh, $FF, 0xFF, #FF, &HFF, %101, 101b, 17q.
bool literal_is_number(const assembler *a, const token *t);

/// Takes such a number.
value literal_number(assembler *a);

/// Appends a string token's characters in the machine's code. False after an error.
bool literal_string(assembler *a, const token *string, buffer *out);

/// The text between a string token's quotes.
span literal_contents(const token *string);
