// Blocks that have names of their own: pasmo's PROC, and ca65's `.proc`, `.scope`, `.enum` and
// `.struct`.
#pragma once

#include "assembler/state.h"

// The directives.
void scopes_procedure(assembler *a);
void scopes_scope(assembler *a);
void scopes_enum(assembler *a);
void scopes_struct(assembler *a);
void scopes_end(assembler *a);
void scopes_local(assembler *a);

/// Takes a line inside `.enum` or `.struct`. False if it is an ordinary statement after all.
bool scopes_take_member(assembler *a);

/// Takes the name of a structure or a procedure, and gives its size.
value scopes_size(assembler *a);

/// Reports those that are still open.
void scopes_end_pass(assembler *a);
