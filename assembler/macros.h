// Macros and repeats: their bodies, their arguments, and the lines that they expand to.
#pragma once

#include "assembler/sources.h"

typedef struct macro macro;

/// The directive MACRO. `name` is empty if it follows the directive.
void macros_define(assembler *a, span name);

/// The macro of that name, if the pass has met its definition.
const macro *macros_find(assembler *a, span name);

/// Takes the arguments, and begins the expansion.
void macros_call(assembler *a, const macro *m);

// The directives REPT, IRP, IRPC, EXITM and .SHIFT, and ca65's `.define`.
void macros_repeat_count(assembler *a);
void macros_repeat_list(assembler *a);
void macros_repeat_characters(assembler *a);
void macros_exit(assembler *a);
void macros_shift(assembler *a);
void macros_define_text(assembler *a);

/// Gives a name a meaning of its own in this expansion. False outside one.
bool macros_declare_local(assembler *a, span name);

/// How many arguments the innermost macro was given.
size_t macros_argument_count(const assembler *a);

/// Takes one argument as text, without the brackets that group it.
span macros_take_argument(assembler *a);

/// Puts the text of every `.define` into the present line.
void macros_apply_defines(assembler *a);

// For sources.c.

/// Makes the next line of the body the present line. False at the body's end.
bool macros_next_line(assembler *a, expansion *x, asm_position *position);

/// Goes back to the start of the body, if a round is left.
bool macros_repeat(assembler *a, expansion *x);

void macros_free(expansion *x);
