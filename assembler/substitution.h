// Putting text in the place of names, as macros do with their parameters.
#pragma once

#include "assembler/state.h"

typedef struct binding {
    span name, text;
} binding;

typedef struct substitution {
    /// The text for a name, or NULL to leave the name as it is.
    const span *(*find)(assembler *a, const void *context, span name);
    const void *context;
    /// As in M80, an '&' beside such a name is dropped, and makes it count inside a string.
    bool joins;
} substitution;

/// The new line, without its comment. It lies in `out`, and ends early if it grows too long.
span substitute(assembler *a, span line, const substitution *how, buffer *out);

/// Whether the line has an '&' where it cannot be an operator, and so must join names.
bool substitution_joins(const assembler *a, span line);
