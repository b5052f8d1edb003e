// The one table of directives, with the names that every dialect has for them.
#pragma once

#include "assembler/state.h"

typedef enum directive_role {
    ROLE_PLAIN,
    ROLE_ORIGIN, ///< A label before it gets the new address.
    // These take the name before them, which is then no label.
    ROLE_CONSTANT,
    ROLE_VARIABLE,
    ROLE_MACRO,

    ROLE_REPEAT,
    ROLE_END_OF_BLOCK,
    // These count in lines that are skipped too.
    ROLE_IF,
    ROLE_BRANCH,
} directive_role;

typedef struct directive {
    const char *names; ///< With spaces between. One without a dot may also be written with one.
    void (*run)(assembler *a);
    directive_role role;
    int test; ///< For ROLE_IF.
} directive;

/// Enters the directives among the assembler's names.
void directives_enter(assembler *a);

const directive *directives_find(assembler *a, span name);

/// Whether the name is a directive or a mnemonic.
bool directives_is_built_in(assembler *a, span name);

/// 1 if the line begins a macro or a repeat, -1 if it ends one, else 0. `label` gets what stands
/// before the directive.
int directives_block_nesting(assembler *a, span line, span *label);

/// Calls `visit` with each name of a directive.
void directives_each_name(void (*visit)(void *context, span name), void *context);
