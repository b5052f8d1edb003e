#include "assembler/operands.h"

#include <stdio.h>

#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/symbols.h"

static const char *const registers[][32] = {
    [ASM_8080] = {"A", "B", "C", "D", "E", "H", "L", "M", "SP", "PSW"},
    [ASM_Z80] = {"A", "B",  "C",  "D",  "E",   "H",   "L",   "HL",  "DE", "BC",
                 "Z", "NZ", "NC", "SP", "AF",  "IX",  "IY",  "AF'", "I",  "R",
                 "P", "M",  "PO", "PE", "IXH", "IXL", "IYH", "IYL"},
    [ASM_6502] = {"A", "X", "Y"},
};

static const char *find_register(asm_cpu cpu, span word) {
    for (const char *const *name = registers[cpu]; word.size <= 3 && *name; name++)
        if (span_is(word, *name))
            return *name;
    return NULL;
}

bool operands_is_register(asm_cpu cpu, span word) {
    return find_register(cpu, word);
}

void operand_reshape(written_instruction *in, size_t index, const char *shape) {
    span_capitals(span_of(shape), in->key.operands[index], FORM_WORD_BYTES);
}

static int bracket_change(const token *t) {
    return t->kind != TOKEN_MARK ? 0
                                 : (*t->text.start == '(' || *t->text.start == '[') -
                                       (*t->text.start == ')' || *t->text.start == ']');
}

static const token *end_of_operand(const token *t) {
    for (int depth = 0; t->kind != TOKEN_END && (depth > 0 || !token_is_mark(t, ',')); t++)
        depth += bracket_change(t);
    return t;
}

/// Whether one pair of brackets holds all of it, unlike "(1+2)*(3+4)".
static bool is_bracketed(const token *t, const token *end) {
    int depth = bracket_change(t++);
    if (depth <= 0)
        return false;
    while (depth && t < end)
        depth += bracket_change(t++);
    return !depth && t == end;
}

static void take_number(assembler *a, operand *o) {
    const token *first = a->token;
    o->value = expression(a);
    o->number_text = token_range(first, a->token);
    o->is_compound = a->token - first > 1 + (first->kind == TOKEN_MARK);
}

static void close_bracket(assembler *a, const token *opening) {
    expect_mark(a, token_is_mark(opening, '[') ? ']' : ')');
}

static void take_zilog_indirect(assembler *a, written_instruction *in, const token *end) {
    const token *opening = a->token++;
    const char *name = find_register(ASM_Z80, a->token->text);
    bool is_index = name && (!strcmp(name, "IX") || !strcmp(name, "IY"));
    bool is_displaced = is_index && a->token + 2 < end;
    // A variable may have a name that only looks like a register's, such as I or P.
    if (!is_index && name &&
        (a->token + 2 < end ||
         (!name[1] && *name != 'C' && symbols_resolve(a, NULL, a->token->text))))
        name = NULL;
    a->token += name != NULL;
    if (!name || is_displaced)
        take_number(a, &in->operands[in->count]);
    char shape[FORM_WORD_BYTES];
    snprintf(shape, sizeof shape, "(%.3s%s)", name ? name : "%", is_displaced ? "+%" : "");
    operand_reshape(in, in->count, shape);
    close_bracket(a, opening);
}

static void take_6502_indirect(assembler *a, written_instruction *in) {
    const token *opening = a->token++;
    take_number(a, &in->operands[in->count]);
    const char *shape = "(%)";
    if (token_is_mark(a->token, ',') && find_register(ASM_6502, a->token[1].text)) {
        shape = span_is(a->token[1].text, "X") ? "(%,X)" : "(%,Y)";
        a->token += 2;
    }
    operand_reshape(in, in->count, shape);
    close_bracket(a, opening);
}

static operand_width take_width(assembler *a) {
    bool is_word = span_is(a->token->text, "A");
    if ((!is_word && !span_is(a->token->text, "Z")) || !token_is_mark(a->token + 1, ':'))
        return WIDTH_ANY;
    a->token += 2;
    return is_word ? WIDTH_WORD : WIDTH_BYTE;
}

static void take_operand(assembler *a, asm_cpu cpu, written_instruction *in) {
    const token *first = a->token, *end = end_of_operand(first);
    operand *o = &in->operands[in->count];
    *o = (operand){.text = token_range(first, end)};
    const char *name = end == first + 1 ? find_register(cpu, first->text) : NULL;
    if (name) {
        operand_reshape(in, in->count, name);
        a->token++;
    } else if (cpu == ASM_Z80 && is_bracketed(first, end)) {
        take_zilog_indirect(a, in, end);
    } else if (cpu == ASM_6502 && is_bracketed(first, end)) {
        take_6502_indirect(a, in);
    } else {
        bool is_immediate = cpu == ASM_6502 && accept_mark(a, '#');
        o->width = cpu == ASM_6502 ? take_width(a) : WIDTH_ANY;
        operand_reshape(in, in->count, is_immediate ? "#%" : "%");
        take_number(a, o);
    }
    in->count++;
}

void operands_take(assembler *a, asm_cpu cpu, written_instruction *in) {
    if (a->token->kind != TOKEN_END) {
        do
            take_operand(a, cpu, in);
        while (in->count < FORM_MOST_OPERANDS && accept_mark(a, ','));
    }
    in->text = token_range(a->operation, a->token);
    expect_end(a);
}
