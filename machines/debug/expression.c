#include "machines/debug/expression.h"

#include <ctype.h>
#include <stdlib.h>

#include "machines/debug/debug_symbols.h"

typedef enum operation {
    // These push a value.
    PUSH_NUMBER,
    PUSH_REGISTER,
    // These replace one.
    READ_BYTE,
    READ_WORD,
    NOT,
    // These make one of two.
    EITHER,
    BOTH,
    EQUAL,
    UNEQUAL,
    NOT_GREATER,
    NOT_LESS,
    LESS,
    GREATER_THAN,
    BIT_OR,
    BIT_AND,
    ADD,
    SUBTRACT,
} operation;

/// Unlike in C, `A & 80 == 80` compares last. A spelling comes before those that it starts with.
static const struct infix {
    const char *spelling;
    operation operation;
    unsigned level;
} infixes[] = {
    {"||", EITHER, 1},  {"&&", BOTH, 2},        {"==", EQUAL, 3},       {"=", EQUAL, 3},
    {"!=", UNEQUAL, 3}, {"<>", UNEQUAL, 3},     {"<=", NOT_GREATER, 3}, {">=", NOT_LESS, 3},
    {"<", LESS, 3},     {">", GREATER_THAN, 3}, {"|", BIT_OR, 4},       {"&", BIT_AND, 5},
    {"+", ADD, 6},      {"-", SUBTRACT, 6},
};

typedef struct compiler {
    expression *result;
    machine *machine;
    const char *rest;
    bool with_registers;
    error_info *err;
} compiler;

static bool emit(compiler *c, operation op, uint16_t operand) {
    if (c->result->step_count == EXPRESSION_MOST_STEPS)
        return error_raise(c->err, ERROR_TOO_LARGE, "the expression is too long");
    c->result->steps[c->result->step_count++] = (expression_step){op, operand};
    return true;
}

static bool accept(compiler *c, const char *spelling) {
    c->rest += strspn(c->rest, " \t");
    bool found = strncasecmp(c->rest, spelling, strlen(spelling)) == 0;
    c->rest += found ? strlen(spelling) : 0;
    return found;
}

static bool expect(compiler *c, const char *spelling) {
    return accept(c, spelling) ||
           error_raise(c->err, ERROR_INVALID_ARGUMENT, "the expression lacks a \"%s\"", spelling);
}

static bool parse_hex(const char *word, uint32_t *value) {
    const char *digits = word + (*word == '$' ? 1 : strncasecmp(word, "0x", 2) == 0 ? 2 : 0);
    size_t size = strspn(digits, "0123456789abcdefABCDEF");
    *value = LESSER(strtoull(digits, NULL, 16), UINT32_MAX);
    return size && (!digits[size] || strcasecmp(digits + size, "h") == 0);
}

static bool emit_register(compiler *c, const char *word, bool *found) {
    const processor_info *info = processor_describe(c->result->processor);
    for (size_t i = 0; c->with_registers && i < info->register_count; i++) {
        *found = strcasecmp(info->registers[i].name, word) == 0;
        if (*found)
            return emit(c, PUSH_REGISTER, i);
    }
    return true;
}

static bool emit_word(compiler *c, const char *word) {
    bool is_register = false;
    if (!emit_register(c, word, &is_register) || is_register)
        return !c->err->code;
    uint32_t value = 0;
    if (!debug_symbols_find(c->machine, word, &value) && !parse_hex(word, &value) &&
        !debug_symbols_find_built_in(c->machine, word, &value))
        return c->machine->debug_info
                   ? error_raise(c->err, ERROR_NOT_FOUND,
                                 "\"%s\" is not a hex number or one of the program's symbols", word)
                   : error_raise(c->err, ERROR_NOT_FOUND,
                                 "\"%s\" is not a hex number, and no symbols are loaded", word);
    return machine_check_address(value, c->err) && emit(c, PUSH_NUMBER, value);
}

/// Takes "FILE:LINE" if that is next. A file's name may hold what is otherwise an operator.
static bool take_source_line(compiler *c, bool *found) {
    size_t size = strcspn(c->rest, ":[]()<>=&|!");
    *found = size && c->rest[size] == ':' && isdigit((uint8_t)c->rest[size + 1]);
    if (!*found)
        return true;
    char *path = strndup(c->rest, size), *end;
    unsigned long line = strtoul(c->rest + size + 1, &end, 10);
    uint32_t address;
    c->rest = end;
    bool ok = path && debug_symbols_find_line(c->machine, path, LESSER(line, UINT32_MAX), &address)
                  ? emit(c, PUSH_NUMBER, address)
                  : error_raise(c->err, ERROR_NOT_FOUND, "%s has no code from line %lu on",
                                path ? path : "", line);
    free(path);
    return ok;
}

static bool parse(compiler *c, unsigned level);

static bool take_operand(compiler *c) {
    if (accept(c, "!"))
        return take_operand(c) && emit(c, NOT, 0);
    if (accept(c, "("))
        return parse(c, 0) && expect(c, ")");
    bool is_word = accept(c, "word[");
    if (is_word || accept(c, "["))
        return parse(c, 0) && expect(c, "]") && emit(c, is_word ? READ_WORD : READ_BYTE, 0);
    bool is_line;
    if (!take_source_line(c, &is_line) || is_line)
        return !c->err->code;
    char word[EXPRESSION_MOST_TEXT + 1] = "";
    size_t size = strcspn(c->rest, " \t[]()<>=&|!+-");
    memcpy(word, c->rest, size);
    c->rest += size;
    return size ? emit_word(c, word)
                : error_raise(c->err, ERROR_INVALID_ARGUMENT,
                              "the expression lacks a number or a name");
}

static const struct infix *take_infix(compiler *c, unsigned level) {
    const char *before = c->rest;
    for (size_t i = 0; i < COUNT_OF(infixes); i++) {
        if (!accept(c, infixes[i].spelling))
            continue;
        if (infixes[i].level >= level)
            return &infixes[i];
        break;
    }
    c->rest = before;
    return NULL;
}

static bool parse(compiler *c, unsigned level) {
    bool ok = take_operand(c);
    for (const struct infix *op; ok && (op = take_infix(c, level));)
        ok = parse(c, op->level + 1) && emit(c, op->operation, 0);
    return ok;
}

bool expression_compile(expression *e, machine *m, const char *text, bool with_registers,
                        error_info *err) {
    if (strlen(text) > EXPRESSION_MOST_TEXT)
        return error_raise(err, ERROR_TOO_LARGE, "the expression is too long");
    *e = (expression){.processor = processor_position(m).kind};
    error_info fault = {0};
    compiler c = {e, m, text, with_registers, &fault};
    if (parse(&c, 0) && accept(&c, "") && *c.rest)
        error_set(&fault, ERROR_INVALID_ARGUMENT, "\"%s\" is not expected in the expression",
                  c.rest);
    if (fault.code)
        *err = fault;
    return !fault.code;
}

static uint16_t combine(operation op, uint16_t l, uint16_t r) {
    const uint16_t results[] = {
        [EITHER] = l || r,      [BOTH] = l && r,     [EQUAL] = l == r, [UNEQUAL] = l != r,
        [NOT_GREATER] = l <= r, [NOT_LESS] = l >= r, [LESS] = (l < r), [GREATER_THAN] = (l > r),
        [BIT_OR] = l | r,       [BIT_AND] = l & r,   [ADD] = l + r,    [SUBTRACT] = l - r,
    };
    return results[op];
}

uint16_t expression_evaluate(const expression *e, machine *m) {
    if (processor_position(m).kind != e->processor)
        return 0;
    uint16_t stack[EXPRESSION_MOST_STEPS + 1] = {0};
    size_t top = 0;
    for (const expression_step *step = e->steps; step < e->steps + e->step_count; step++) {
        uint16_t last = stack[top];
        if (step->operation == PUSH_NUMBER)
            stack[++top] = step->operand;
        else if (step->operation == PUSH_REGISTER)
            stack[++top] =
                processor_get(m, &processor_describe(e->processor)->registers[step->operand]);
        else if (step->operation == READ_BYTE)
            stack[top] = processor_peek(m, last);
        else if (step->operation == READ_WORD)
            stack[top] = processor_peek(m, last) | processor_peek(m, last + 1) << 8;
        else if (step->operation == NOT)
            stack[top] = !last;
        else if (top)
            stack[top - 1] = combine(step->operation, stack[top - 1], last);
        top -= top && step->operation >= EITHER;
    }
    return stack[top];
}
