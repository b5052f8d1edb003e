#include "assembler/functions.h"

#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/literals.h"
#include "assembler/macros.h"
#include "assembler/scopes.h"
#include "assembler/symbols.h"

static value truth(const assembler *a, bool holds) {
    return (value){.number = !holds ? 0 : a->cpu == ASM_6502 ? 1 : UINT16_MAX};
}

static value is_defined(assembler *a) {
    span name = expect_name(a);
    return truth(a, name.size && symbols_is_defined(a, name));
}

static value is_nothing(assembler *a) {
    return truth(a, !take_rest(a).size);
}

static value is_blank(assembler *a) {
    size_t count = 0;
    for (unsigned depth = 0; a->token->kind != TOKEN_END; a->token++) {
        if (token_is_mark(a->token, ')') && !depth--)
            break;
        depth += token_is_mark(a->token, '(');
        count += !token_is_mark(a->token, '{') && !token_is_mark(a->token, '}');
    }
    return truth(a, !count);
}

static value low_word(assembler *a) {
    value v = expression(a);
    v.number = (uint16_t)v.number;
    return v;
}

static value high_word(assembler *a) {
    value v = expression(a);
    v.number = (uint32_t)v.number >> 16;
    return v;
}

static value extreme(assembler *a, bool greatest) {
    value v = expression(a), other = expect_mark(a, ',') ? expression(a) : v;
    v.number = greatest ? GREATER(v.number, other.number) : LESSER(v.number, other.number);
    v.unknown |= other.unknown;
    v.forward |= other.forward;
    return v;
}

static value maximum(assembler *a) {
    return extreme(a, true);
}

static value minimum(assembler *a) {
    return extreme(a, false);
}

static bool take_string(assembler *a, buffer *codes) {
    if (a->token->kind != TOKEN_STRING && a->token->kind != TOKEN_OPEN_STRING)
        return asm_error(a, a->token->text.start, "a string in quotes is missing here");
    return literal_string(a, a->token++, codes);
}

static value string_length(assembler *a) {
    buffer codes = {0};
    value v = {.unknown = !take_string(a, &codes)};
    v.number = codes.size;
    buffer_free(&codes);
    return v;
}

static value string_at(assembler *a) {
    buffer codes = {0};
    value v = {.unknown = true};
    if (take_string(a, &codes) && expect_mark(a, ','))
        v = expression_within(a, 0, (int32_t)codes.size - 1);
    if (!v.unknown && codes.size)
        v.number = codes.data[v.number];
    buffer_free(&codes);
    return v;
}

static value argument_count(assembler *a) {
    return (value){.number = macros_argument_count(a)};
}

static const struct {
    const char *name;
    value (*evaluate)(assembler *a);
    bool has_brackets;
} functions[] = {
    {"DEFINED", is_defined, false}, {"NUL", is_nothing, false},
    {".DEFINED", is_defined, true}, {".DEF", is_defined, true},
    {".BLANK", is_blank, true},     {".PARAMCOUNT", argument_count, false},
    {".LOWORD", low_word, true},    {".HIWORD", high_word, true},
    {".MAX", maximum, true},        {".MIN", minimum, true},
    {".STRAT", string_at, true},    {".STRLEN", string_length, true},
    {".SIZEOF", scopes_size, true},
};

bool functions_call(assembler *a, value *result) {
    span name = a->token->text;
    size_t i = 0;
    while (i < COUNT_OF(functions) && !span_is(name, functions[i].name))
        i++;
    // NUL is also a natural name for a constant.
    if (i == COUNT_OF(functions) || symbols_resolve(a, NULL, name))
        return false;
    a->token++;
    bool opened = functions[i].has_brackets ? expect_mark(a, '(') : accept_mark(a, '(');
    *result = functions[i].evaluate(a);
    if (opened && functions[i].evaluate != is_nothing)
        expect_mark(a, ')');
    return true;
}
