#include "assembler/scopes.h"

#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/macros.h"
#include "assembler/output.h"
#include "assembler/symbols.h"

/// A scope keeps its size as a symbol inside it.
static const char size_name[] = "size@@";

static symbol *open_scope(assembler *a, span name) {
    if (a->pass.scope_depth == ASM_MOST_DEPTH) {
        asm_stop(a, a->operation->text.start, "scopes are nested more than %d deep; close each",
                 ASM_MOST_DEPTH);
        return NULL;
    }
    name = name.size ? name : symbols_unique_name(a, span_of(""));
    symbol *scope = symbols_enter(a, SYMBOL_SCOPE, a->pass.scope, name);
    if (!scope)
        return NULL;
    scope->pass = a->pass_number;
    scope->origin = origin_at(a, a->operation->text.start);
    scope->value.number = output_address(a);
    a->pass.scope = scope;
    a->pass.scope_depth++;
    return scope;
}

static span take_optional_name(assembler *a) {
    return token_is_name(a->token) ? expect_name(a) : span_of("");
}

void scopes_procedure(assembler *a) {
    span name = take_optional_name(a);
    if (name.size)
        symbols_define(a, name, DEFINE_LABEL, (value){output_address(a), .is_address = true});
    // An address size, as in `.proc draw: near`.
    if (accept_mark(a, ':'))
        expect_name(a);
    symbol *scope = open_scope(a, name);
    if (scope)
        scope->locals_only = !name.size;
}

void scopes_scope(assembler *a) {
    open_scope(a, take_optional_name(a));
}

static void begin_members(assembler *a, member_kind kind) {
    span name = take_optional_name(a);
    symbol *scope = open_scope(a, name);
    if (scope)
        scope->locals_only = !name.size;
    a->pass.members = kind;
    a->pass.next_member = 0;
}

void scopes_enum(assembler *a) {
    begin_members(a, MEMBERS_ENUM);
}

void scopes_struct(assembler *a) {
    begin_members(a, MEMBERS_STRUCT);
}

void scopes_end(assembler *a) {
    symbol *scope = a->pass.scope;
    if (!scope) {
        asm_error(a, a->operation->text.start, "this `%s` closes nothing; remove it",
                  quote(a->operation->text).text);
        return;
    }
    int32_t size =
        a->pass.members ? a->pass.next_member : (int32_t)output_address(a) - scope->value.number;
    symbols_set(a, symbols_enter(a, SYMBOL_VALUE, scope, span_of(size_name)),
                (value){.number = size});
    a->pass.members = MEMBERS_NONE;
    a->pass.scope = scope->scope;
    a->pass.scope_depth--;
}

void scopes_local(assembler *a) {
    do {
        span name = expect_name(a);
        if (!name.size || macros_declare_local(a, name))
            continue;
        if (a->pass.scope)
            symbols_enter(a, SYMBOL_VALUE, a->pass.scope, name);
        else
            asm_error(a, a->operation->text.start, "`%s` belongs inside a macro; remove it",
                      quote(a->operation->text).text);
    } while (!a->statement_failed && accept_mark(a, ','));
}

value scopes_size(assembler *a) {
    span name = expect_name(a);
    const symbol *scope = symbols_resolve_scope(a, NULL, name);
    symbol *size = scope ? symbols_resolve(a, scope, span_of(size_name)) : NULL;
    if (size)
        return symbols_use(a, size);
    asm_error(a, name.start, "`%s` is no structure or procedure, so its size is not known",
              quote(name).text);
    return (value){.unknown = true, .forward = true};
}

/// Takes a member's type and count. False if no type is next.
static bool take_member_size(assembler *a, int32_t *size) {
    static const struct {
        const char *name;
        int32_t size;
    } types[] = {{".BYTE", 1}, {".RES", 1},   {".WORD", 2}, {".ADDR", 2},
                 {".DBYT", 2}, {".DWORD", 4}, {".TAG", 0}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (!span_is(a->token->text, types[i].name))
            continue;
        a->token++;
        *size = types[i].size ? types[i].size : (uint16_t)scopes_size(a).number;
        if (types[i].size && a->token->kind != TOKEN_END)
            *size *= expression_within(a, 0, UINT16_MAX).number;
        return true;
    }
    return false;
}

bool scopes_take_member(assembler *a) {
    span name =
        token_is_name(a->token) && *a->token->text.start != '.' ? expect_name(a) : span_of("");
    value v = {.number = a->pass.next_member};
    int32_t size = 1;
    if (a->pass.members == MEMBERS_ENUM) {
        if (!name.size)
            return false;
        v = accept_mark(a, '=') ? expression(a) : v;
    } else {
        accept_mark(a, ':');
        if (!take_member_size(a, &size)) {
            if (!name.size)
                return false;
            asm_error(a, a->token->text.start,
                      "a member needs a size, such as `.byte` or `.res 4`");
        }
    }
    if (name.size)
        symbols_define(a, name, DEFINE_CONSTANT, v);
    a->pass.next_member = (int32_t)((uint32_t)v.number + size);
    expect_end(a);
    return true;
}

void scopes_end_pass(assembler *a) {
    for (const symbol *scope = a->pass.scope; scope; scope = scope->scope)
        asm_error_from(a, scope->origin, "this block has no end; close it, as with `%s`",
                       a->cpu == ASM_6502 ? ".endproc" : "ENDP");
}
