// Names: labels and constants in their scopes, macros, and directives.
//
// Letter case never counts for the 8080. For the others a name that is spelt exactly so comes
// first, since pasmo and ca65 tell "Loop" from "loop"; failing that, any case will do.
#pragma once

#include "assembler/state.h"

/// Each kind has names of its own.
typedef enum symbol_kind {
    SYMBOL_VALUE,
    SYMBOL_SCOPE,
    SYMBOL_MACRO,
    SYMBOL_DEFINE,
    SYMBOL_DIRECTIVE,
    SYMBOL_MACHINE,
    SYMBOL_LOCAL_ALIAS, ///< Finds a name such as ".loop" from anywhere, if it is the only one.
} symbol_kind;

typedef enum definition {
    DEFINE_LABEL,
    DEFINE_CONSTANT,
    DEFINE_VARIABLE,
} definition;

struct symbol {
    symbol *next;  ///< In its bucket.
    symbol *scope; ///< NULL at the top. For a name such as "@loop", the label before it.
    span name;
    uint32_t hash;
    symbol_kind kind;
    definition how;
    unsigned pass; ///< The last one that defined it.
    unsigned used; ///< The last pass that used it.
    value value;
    value last_pass;  ///< A variable's value at the end of the pass before.
    bool locals_only; ///< A scope that holds only what LOCAL has named.
    origin origin;
    const void *meaning; ///< The macro, the directive, or what an alias stands for.
};

/// NULL if there is none.
symbol *symbols_find(assembler *a, symbol_kind kind, const symbol *scope, span name);

/// Finds or makes the symbol. NULL only if the assembly has stopped.
symbol *symbols_enter(assembler *a, symbol_kind kind, symbol *scope, span name);

/// Defines a name in the present scope. NULL after an error.
symbol *symbols_define(assembler *a, span name, definition how, value v);

/// Gives a symbol that the assembler made up its value for this pass. `s` may be NULL.
void symbols_set(assembler *a, symbol *s, value v);

/// What a name means in the present scope, or in `within` if that is not NULL. NULL if nothing.
symbol *symbols_resolve(assembler *a, const symbol *within, span name);

/// The scope of that name, as seen from the present one or inside `within`.
symbol *symbols_resolve_scope(assembler *a, const symbol *within, span name);

/// The value, for an expression.
value symbols_use(assembler *a, symbol *s);

/// Whether the source has defined the name above this line.
bool symbols_is_defined(assembler *a, span name);

/// A name that no source can have by chance: `stem`, "@@" and a number.
span symbols_unique_name(assembler *a, span stem);

/// The name of ca65's unnamed label with that number.
typedef struct unnamed_label {
    char text[16];
} unnamed_label;

unnamed_label symbols_unnamed(unsigned number);

/// Notes the variables that ended the pass with other values than before.
void symbols_end_pass(assembler *a);

/// Hands the symbols to the result.
void symbols_finish(assembler *a);
