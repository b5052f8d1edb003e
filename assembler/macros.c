#include "assembler/macros.h"

#include <stdio.h>
#include <stdlib.h>

#include "assembler/diagnostics.h"
#include "assembler/directives.h"
#include "assembler/expression.h"
#include "assembler/substitution.h"
#include "assembler/symbols.h"
#include "base/utf8.h"

enum {
    MOST_BINDINGS = 128, ///< Parameters and local names of one expansion.
    MOST_ROUNDS = 0x10000,
    NUMBER_BYTES = sizeof "(-2147483648)",
};

typedef struct body_line {
    span text;
    asm_position position;
    struct body_line *next;
} body_line;

struct macro {
    const body_line *body;
    span *parameters;
    size_t parameter_count;
    bool joins; ///< '&' joins a parameter to its neighbour, and is no operator.
};

typedef enum expansion_kind {
    EXPAND_MACRO,
    EXPAND_COUNT,
    EXPAND_LIST,
} expansion_kind;

struct expansion {
    expansion_kind kind;
    macro macro;
    const body_line *next;
    buffer arguments;      ///< Of span.
    size_t round, rounds;  ///< For a macro, `round` counts the arguments that .SHIFT has dropped.
    int32_t counter, step; ///< For EXPAND_COUNT.
    char counter_text[NUMBER_BYTES];
    buffer bindings; ///< Of binding: the parameters, and then the local names.
};

static span keep(assembler *a, span text) {
    return (span){pool_copy(&a->pass.pool, text.start, text.size), text.size};
}

/// Reads up to the end that matches the present statement. Its tokens are lost.
static bool record_body(assembler *a, macro *m) {
    origin opened = origin_at(a, a->operation->text.start), line_origin = a->line_origin;
    span line = keep(a, a->line);
    span name = {line.start + (a->operation->text.start - a->line.start), a->operation->text.size};
    m->joins = a->pass.mnemonics == ASM_8080;
    const body_line **link = &m->body;
    size_t depth = 1;
    while (sources_next_line_of_frame(a)) {
        span label;
        int nesting = directives_block_nesting(a, a->line, &label);
        depth += nesting;
        body_line *kept = pool_allocate(&a->pass.pool, sizeof *kept);
        kept->text = keep(a, depth ? a->line : label);
        kept->position =
            a->line_origin.macro_line.line ? a->line_origin.macro_line : a->line_origin.position;
        *link = kept;
        link = (const body_line **)&kept->next;
        m->joins |= a->cpu == ASM_Z80 && substitution_joins(a, a->line);
        if (!depth)
            break;
    }
    // What is left of the statement refers to its own line again.
    a->line = line;
    a->line_origin = line_origin;
    a->tokens[0] = (token){TOKEN_WORD, name};
    a->tokens[1] = (token){TOKEN_END, {span_end(line), 0}};
    a->operation = a->tokens;
    a->token = a->tokens + 1;
    if (depth)
        asm_error_from(a, opened, "this `%s` has no end; close it with `%s`", quote(name).text,
                       a->cpu != ASM_6502         ? "ENDM"
                       : span_is(name, ".REPEAT") ? ".endrepeat"
                                                  : ".endmacro");
    return !depth;
}

static bool check_binding_count(assembler *a, size_t count) {
    return count < MOST_BINDINGS ||
           asm_error(a, a->token->text.start, "a macro may have %d parameters and local names",
                     MOST_BINDINGS);
}

static void take_parameters(assembler *a, macro *m, size_t most) {
    span names[MOST_BINDINGS];
    do {
        if (check_binding_count(a, m->parameter_count))
            names[m->parameter_count++] = keep(a, expect_name(a));
    } while (m->parameter_count < most && !a->statement_failed && accept_mark(a, ','));
    m->parameters = pool_allocate(&a->pass.pool, m->parameter_count * sizeof(span));
    memcpy(m->parameters, names, m->parameter_count * sizeof(span));
}

void macros_define(assembler *a, span name) {
    if (!name.size) {
        name = expect_name(a);
        accept_mark(a, ',');
    }
    macro *m = pool_allocate(&a->pass.pool, sizeof *m);
    if (a->token->kind != TOKEN_END)
        take_parameters(a, m, SIZE_MAX);
    expect_end(a);
    symbol *s = name.size ? symbols_enter(a, SYMBOL_MACRO, NULL, name) : NULL;
    if (record_body(a, m) && s) {
        s->meaning = m;
        s->pass = a->pass_number;
    }
}

const macro *macros_find(assembler *a, span name) {
    const symbol *s = symbols_find(a, SYMBOL_MACRO, NULL, name);
    // In ca65 a macro `Inc` leaves the instruction `inc` alone.
    if (s && a->cpu != ASM_8080 &&
        memcmp(s->name.start, name.start, LESSER(name.size, s->name.size)) != 0 &&
        directives_is_built_in(a, name))
        return NULL;
    return s && s->pass == a->pass_number ? s->meaning : NULL;
}

/// How far the token leads into brackets that group an argument, or out of them.
static int bracket_change(const assembler *a, const token *t) {
    const char *pair = a->cpu == ASM_6502 ? "{}" : "<>";
    int change = 0;
    for (size_t i = 0; t->kind == TOKEN_MARK && i < t->text.size; i++)
        change += (t->text.start[i] == pair[0]) - (t->text.start[i] == pair[1]);
    return change;
}

static span take_number_as_text(assembler *a) {
    char text[NUMBER_BYTES];
    snprintf(text, sizeof text, "%d", expression(a).number);
    return keep(a, span_of(text));
}

span macros_take_argument(assembler *a) {
    const token *first = a->token, *t = first;
    if (first->kind == TOKEN_MARK && *first->text.start == (a->cpu == ASM_6502 ? '{' : '<')) {
        int depth = bracket_change(a, t++);
        while (depth > 0 && t->kind != TOKEN_END)
            depth += bracket_change(a, t++);
        if (!depth && (t->kind == TOKEN_END || token_is_mark(t, ','))) {
            a->token = t;
            span text = token_range(first, t);
            return (span){text.start + 1, text.size - 2};
        }
    }
    // M80 passes the value of what follows '%'.
    if (a->cpu != ASM_6502 && token_is_mark(first, '%') &&
        (token_is_name(first + 1) || token_is_mark(first + 1, '('))) {
        a->token++;
        return take_number_as_text(a);
    }
    for (int depth = 0; a->token->kind != TOKEN_END; a->token++) {
        depth += token_is_mark(a->token, '(') - token_is_mark(a->token, ')');
        if (depth <= 0 && token_is_mark(a->token, ','))
            break;
    }
    return token_range(first, a->token);
}

static void add_argument(assembler *a, expansion *x, span text) {
    text = keep(a, text);
    buffer_add(&x->arguments, &text, sizeof text);
}

static void take_arguments(assembler *a, expansion *x) {
    if (a->token->kind == TOKEN_END)
        return;
    do
        add_argument(a, x, macros_take_argument(a));
    while (accept_mark(a, ','));
}

/// Gives the parameters their values for this round, and leaves the local names.
static void bind_parameters(expansion *x) {
    size_t count = ITEM_COUNT(span, x->arguments);
    snprintf(x->counter_text, sizeof x->counter_text, x->counter < 0 ? "(%d)" : "%d", x->counter);
    for (size_t i = 0; i < LESSER(x->macro.parameter_count, ITEM_COUNT(binding, x->bindings)); i++)
        ITEMS(binding, x->bindings)
    [i].text = x->kind == EXPAND_COUNT ? span_of(x->counter_text)
               : x->round + i < count  ? ITEMS(span, x->arguments)[x->round + i]
                                       : span_of("");
}

static void begin(assembler *a, const expansion *prepared) {
    expansion *x = must_allocate(1, sizeof *x);
    *x = *prepared;
    x->next = x->macro.body;
    for (size_t i = 0; i < x->macro.parameter_count; i++)
        buffer_add(&x->bindings, &(binding){.name = x->macro.parameters[i]}, sizeof(binding));
    a->pass.expansion += x->bindings.size;
    a->expanded.failed |= x->bindings.failed || x->arguments.failed;
    bind_parameters(x);
    bool is_call = x->kind == EXPAND_MACRO;
    frame *f = sources_push(a, x);
    if (f)
        f->in_macro |= is_call;
}

void macros_call(assembler *a, const macro *m) {
    expansion x = {.kind = EXPAND_MACRO, .macro = *m};
    take_arguments(a, &x);
    if (a->cpu == ASM_6502 && ITEM_COUNT(span, x.arguments) > m->parameter_count)
        asm_error(a, a->operation->text.start,
                  "`%s` is given too many arguments; put braces round one that holds a comma",
                  quote(a->operation->text).text);
    begin(a, &x);
}

static void record_and_repeat(assembler *a, expansion *x) {
    expect_end(a);
    if (record_body(a, &x->macro) && x->rounds && !a->statement_failed)
        begin(a, x);
    else
        buffer_free(&x->arguments);
}

void macros_repeat_count(assembler *a) {
    expansion x = {.kind = EXPAND_COUNT, .step = 1};
    x.rounds = expression_within(a, 0, MOST_ROUNDS).number;
    if (accept_mark(a, ','))
        take_parameters(a, &x.macro, 1);
    if (accept_mark(a, ','))
        x.counter = (int16_t)expression(a).number;
    if (accept_mark(a, ','))
        x.step = (int16_t)expression(a).number;
    record_and_repeat(a, &x);
}

void macros_repeat_list(assembler *a) {
    expansion x = {.kind = EXPAND_LIST};
    take_parameters(a, &x.macro, 1);
    expect_mark(a, ',');
    // M80 has the list in angle brackets, and pasmo has it bare.
    token *first = (token *)a->token;
    span list = macros_take_argument(a);
    if (a->token->kind == TOKEN_END && first->kind == TOKEN_MARK && *first->text.start == '<')
        for (token *t = first; (*t = lexer_next(&list, a->pass.rules)).kind != TOKEN_END;)
            t++;
    a->token = first;
    take_arguments(a, &x);
    x.rounds = ITEM_COUNT(span, x.arguments);
    record_and_repeat(a, &x);
}

void macros_repeat_characters(assembler *a) {
    expansion x = {.kind = EXPAND_LIST};
    take_parameters(a, &x.macro, 1);
    expect_mark(a, ',');
    for (bytes rest = span_bytes(macros_take_argument(a)); rest.size; x.rounds++) {
        const char *start = (const char *)rest.data;
        utf8_next(&rest);
        add_argument(a, &x, span_between(start, (const char *)rest.data));
    }
    record_and_repeat(a, &x);
}

static expansion *innermost_macro(const assembler *a) {
    for (const frame *f = a->frame; f; f = f->outer)
        if (f->expansion && f->expansion->kind == EXPAND_MACRO)
            return f->expansion;
    return NULL;
}

static bool check_inside(assembler *a, const expansion *x) {
    return x || asm_error(a, a->operation->text.start, "`%s` belongs inside a macro; remove it",
                          quote(a->operation->text).text);
}

void macros_exit(assembler *a) {
    // EXITM leaves one block, and ca65's `.exitmacro` leaves all up to the macro.
    expansion *last = a->cpu == ASM_6502 ? innermost_macro(a) : a->frame->expansion;
    if (!check_inside(a, last))
        return;
    for (frame *f = a->frame;; f = f->outer) {
        if (f->expansion) {
            f->expansion->next = NULL;
            f->expansion->rounds = 0;
        }
        if (f->expansion == last)
            return;
    }
}

void macros_shift(assembler *a) {
    expansion *x = innermost_macro(a);
    if (!check_inside(a, x) || !x)
        return;
    x->round++;
    bind_parameters(x);
}

bool macros_declare_local(assembler *a, span name) {
    expansion *x = a->frame->expansion;
    if (x && check_binding_count(a, ITEM_COUNT(binding, x->bindings))) {
        binding local = {keep(a, name), symbols_unique_name(a, name)};
        buffer_add(&x->bindings, &local, sizeof local);
    }
    return x;
}

size_t macros_argument_count(const assembler *a) {
    const expansion *x = innermost_macro(a);
    return x ? ITEM_COUNT(span, x->arguments) : 0;
}

void macros_define_text(assembler *a) {
    span name = expect_name(a);
    if (token_is_mark(a->token, '(') && token_touches_next(a->token - 1))
        asm_error(a, a->token->text.start, "`.define` takes no parameters here; use `.macro`");
    span *text = pool_allocate(&a->pass.pool, sizeof *text);
    *text = keep(a, take_rest(a));
    symbol *s = name.size ? symbols_enter(a, SYMBOL_DEFINE, NULL, name) : NULL;
    if (s) {
        s->meaning = text;
        s->pass = a->pass_number;
        a->pass.has_defines = true;
    }
}

static const span *find_define(assembler *a, const void *context, span name) {
    (void)context;
    const symbol *s = symbols_find(a, SYMBOL_DEFINE, NULL, name);
    bool found = s && s->pass == a->pass_number && s->name.size == name.size &&
                 !memcmp(s->name.start, name.start, name.size);
    return found ? s->meaning : NULL;
}

void macros_apply_defines(assembler *a) {
    a->line = substitute(a, a->line, &(substitution){.find = find_define}, &a->substituted);
    a->pass.expansion += a->line.size / 8;
}

static const span *find_binding(assembler *a, const void *context, span name) {
    const expansion *x = context;
    const binding *all = ITEMS(binding, x->bindings);
    const span *similar = NULL;
    size_t count = ITEM_COUNT(binding, x->bindings);
    a->pass.expansion += count / 4;
    for (size_t i = 0; i < count; i++) {
        if (all[i].name.size != name.size)
            continue;
        if (!memcmp(all[i].name.start, name.start, name.size))
            return &all[i].text;
        // pasmo and ca65 tell a parameter `screen` from a constant `SCREEN`.
        if (!strncasecmp(all[i].name.start, name.start, name.size) &&
            (a->cpu == ASM_8080 || (a->cpu == ASM_Z80 && !symbols_resolve(a, NULL, name))))
            similar = &all[i].text;
    }
    return similar;
}

bool macros_next_line(assembler *a, expansion *x, asm_position *position) {
    const body_line *line = x->next;
    if (!line)
        return false;
    x->next = line->next;
    *position = line->position;
    substitution how = {find_binding, x, x->macro.joins};
    a->line = x->bindings.size ? substitute(a, line->text, &how, &a->expanded) : line->text;
    a->pass.expansion += x->bindings.size ? line->text.size / 2 : 0;
    return true;
}

bool macros_repeat(assembler *a, expansion *x) {
    if (x->kind == EXPAND_MACRO || ++x->round >= x->rounds)
        return false;
    x->counter = a->cpu == ASM_6502 ? x->counter + x->step : (uint16_t)(x->counter + x->step);
    x->next = x->macro.body;
    x->bindings.size = LESSER(x->bindings.size, x->macro.parameter_count * sizeof(binding));
    bind_parameters(x);
    return true;
}

void macros_free(expansion *x) {
    if (!x)
        return;
    buffer_free(&x->arguments);
    buffer_free(&x->bindings);
    free(x);
}
