#include "assembler/expression.h"

#include "assembler/advice.h"
#include "assembler/diagnostics.h"
#include "assembler/functions.h"
#include "assembler/literals.h"
#include "assembler/symbols.h"

typedef enum operation {
    MULTIPLY,
    DIVIDE,
    REMAINDER,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    ADD,
    SUBTRACT,
    BIT_AND,
    BIT_OR,
    BIT_XOR,
    // From here to NOT, each gives true or false.
    EQUAL,
    UNEQUAL,
    LESS,
    NOT_GREATER,
    GREATER_THAN,
    NOT_LESS,
    BOTH,
    EITHER,
    ONE_OF,
    NOT,
    PLUS,
    MINUS,
    COMPLEMENT,
    LOW_BYTE,
    HIGH_BYTE,
    BANK_BYTE,
} operation;

typedef struct operator_info {
    const char *spelling;
    operation operation;
    /// For the 8080 as in M80, the Z80 as in pasmo and the 6502 as in ca65. A higher level binds
    /// more tightly, and 0 means that there is no such operator.
    uint8_t levels[ASM_6502 + 1];
} operator_info;

enum {
    CHOICE_LEVEL = 1, ///< Of pasmo's `a ? b : c`.
};

// clang-format off
static const operator_info infix_operators[] = {
    {"+",  ADD,         {8, 8, 6}}, {"-",   SUBTRACT,     {8, 8, 6}},
    {"*",  MULTIPLY,    {9, 9, 7}}, {"/",   DIVIDE,       {9, 9, 7}},
    {"&",  BIT_AND,     {5, 5, 7}}, {"AND", BIT_AND,      {5, 5, 0}}, {".BITAND", BIT_AND, {0, 0, 7}},
    {"|",  BIT_OR,      {4, 4, 6}}, {"OR",  BIT_OR,       {4, 4, 0}}, {".BITOR", BIT_OR, {0, 0, 6}},
    {"^",  BIT_XOR,     {4, 4, 7}}, {"XOR", BIT_XOR,      {4, 4, 0}}, {".BITXOR", BIT_XOR, {0, 0, 7}},
    {"%",  REMAINDER,   {9, 9, 7}}, {"MOD", REMAINDER,    {9, 9, 0}}, {".MOD", REMAINDER, {0, 0, 7}},
    {"<<", SHIFT_LEFT,  {9, 9, 7}}, {"SHL", SHIFT_LEFT,   {9, 9, 0}}, {".SHL", SHIFT_LEFT, {0, 0, 7}},
    {">>", SHIFT_RIGHT, {9, 9, 7}}, {"SHR", SHIFT_RIGHT,  {9, 9, 0}}, {".SHR", SHIFT_RIGHT, {0, 0, 7}},
    {"=",  EQUAL,       {7, 7, 5}}, {"EQ",  EQUAL,        {7, 7, 0}}, {"==", EQUAL, {7, 7, 5}},
    {"<>", UNEQUAL,     {7, 7, 5}}, {"NE",  UNEQUAL,      {7, 7, 0}}, {"!=", UNEQUAL, {7, 7, 5}},
    {"<",  LESS,        {7, 7, 5}}, {"LT",  LESS,         {7, 7, 0}},
    {"<=", NOT_GREATER, {7, 7, 5}}, {"LE",  NOT_GREATER,  {7, 7, 0}},
    {">",  GREATER_THAN, {7, 7, 5}}, {"GT", GREATER_THAN, {7, 7, 0}},
    {">=", NOT_LESS,    {7, 7, 5}}, {"GE",  NOT_LESS,     {7, 7, 0}},
    {"&&", BOTH,        {3, 3, 4}}, {".AND", BOTH,        {0, 0, 4}}, {".XOR", ONE_OF, {0, 0, 4}},
    {"||", EITHER,      {2, 2, 3}}, {".OR", EITHER,       {0, 0, 3}},
    {0},
};

static const operator_info prefix_operators[] = {
    {"-", MINUS,      {9, 9, 8}},    {"+",    PLUS,       {9, 9, 8}},
    {"<", LOW_BYTE,   {10, 10, 8}},  {"LOW",  LOW_BYTE,   {10, 2, 0}}, {".LOBYTE", LOW_BYTE, {0, 0, 8}},
    {">", HIGH_BYTE,  {10, 10, 8}},  {"HIGH", HIGH_BYTE,  {10, 2, 0}}, {".HIBYTE", HIGH_BYTE, {0, 0, 8}},
    {"^", BANK_BYTE,  {0, 0, 8}},    {".BANKBYTE", BANK_BYTE, {0, 0, 8}},
    {"~", COMPLEMENT, {6, 6, 8}},    {"NOT",  COMPLEMENT, {6, 6, 0}}, {".BITNOT", COMPLEMENT, {0, 0, 8}},
    {"!", NOT,        {6, 6, 2}},    {".NOT", NOT,        {0, 0, 2}},
    {0},
};
// clang-format on

static const value unknown = {.unknown = true};

static const operator_info *find_operator(const assembler *a, const operator_info *table) {
    span text = a->token->text;
    if (!text.size || *text.start == ',' || *text.start == ')')
        return NULL;
    for (; table->spelling; table++)
        if ((*table->spelling | 0x20) == (*text.start | 0x20) && table->levels[a->cpu] &&
            span_is(text, table->spelling))
            return table;
    return NULL;
}

static int64_t calculate(operation op, int64_t l, int64_t r) {
    bool shifts_out = r < 0 || r >= 32;
    // clang-format off
    switch (op) {
    case MULTIPLY:     return l * r;
    case DIVIDE:       return l / r;
    case REMAINDER:    return l % r;
    case SHIFT_LEFT:   return shifts_out ? 0 : (uint32_t)l << r;
    case SHIFT_RIGHT:  return shifts_out ? 0 : l >> r;
    case ADD:          return l + r;
    case SUBTRACT:     return l - r;
    case BIT_AND:      return l & r;
    case BIT_OR:       return l | r;
    case BIT_XOR:      return l ^ r;
    case EQUAL:        return l == r;
    case UNEQUAL:      return l != r;
    case LESS:         return l < r;
    case NOT_GREATER:  return l <= r;
    case GREATER_THAN: return l > r;
    case NOT_LESS:     return l >= r;
    case BOTH:         return l && r;
    case EITHER:       return l || r;
    case ONE_OF:       return !l != !r;
    case NOT:          return !r;
    case PLUS:         return r;
    case MINUS:        return -r;
    case COMPLEMENT:   return ~r;
    case LOW_BYTE:     return r & 0xFF;
    case HIGH_BYTE:    return r >> 8 & 0xFF;
    case BANK_BYTE:    return r >> 16 & 0xFF;
    }
    // clang-format on
    return 0;
}

static value apply(assembler *a, const token *at, operation op, value left, value right) {
    value result = {.unknown = left.unknown || right.unknown,
                    .forward = left.forward || right.forward,
                    .is_address = left.is_address != right.is_address && op < LOW_BYTE,
                    .is_byte = op >= LOW_BYTE};
    if (!right.unknown && !right.number && (op == DIVIDE || op == REMAINDER)) {
        if (!a->muted)
            asm_error(a, at->text.start, "this divides by zero; check what follows `%s`",
                      quote(at->text).text);
        result.unknown = true;
    }
    if (result.unknown)
        return result;
    int64_t number = calculate(op, left.number, right.number);
    if (a->cpu != ASM_6502)
        number = (uint16_t)(op >= EQUAL && op <= NOT ? -number : number);
    result.number = (int32_t)number;
    return result;
}

static value parse(assembler *a, unsigned level);

/// Parses what does not count, so that it may hold undefined names.
static value parse_unless(assembler *a, bool ignored, unsigned level) {
    a->muted += ignored;
    value v = parse(a, level);
    a->muted -= ignored;
    return ignored ? (value){0} : v;
}

static value take_characters(assembler *a) {
    const token *string = a->token++;
    buffer codes = {0};
    value v = {.unknown = !literal_string(a, string, &codes)};
    if (!v.unknown && codes.size > 2)
        v.unknown = !asm_error(a, string->text.start,
                               "a number is needed here, and %s is more than two characters; put "
                               "the text on a line of its own, and use its label",
                               quote(string->text).text);
    for (size_t i = 0; !v.unknown && i < codes.size; i++)
        v.number = v.number << 8 | codes.data[i];
    buffer_free(&codes);
    return v;
}

/// ca65's ":+", ":--" and the like.
static value take_unnamed_label(assembler *a) {
    const token *colon = a->token++;
    char direction = token_is_mark(a->token, '-') ? '-' : '+';
    unsigned steps = 0;
    while (accept_mark(a, direction))
        steps++;
    unsigned number = a->pass.unnamed_count + (direction == '+' ? steps : 1 - steps);
    symbol *s = steps ? symbols_resolve(a, NULL, span_of(symbols_unnamed(number).text)) : NULL;
    if (s)
        return symbols_use(a, s);
    asm_error(a, colon->text.start, "`%s` finds no unnamed label; mark its line with a colon",
              quote(token_range(colon, a->token)).text);
    return (value){.unknown = true, .forward = true};
}

static value take_name(assembler *a) {
    const token *first = a->token;
    symbol *present = a->pass.scope, *within = NULL;
    if (span_is(a->token->text, "::")) {
        a->token++;
        a->pass.scope = NULL;
    }
    bool found = true;
    for (; token_is_name(a->token) && span_is(a->token[1].text, "::"); a->token += 2) {
        within = found ? symbols_resolve_scope(a, within, a->token->text) : NULL;
        found = within;
    }
    span name = expect_name(a);
    symbol *s = found && name.size ? symbols_resolve(a, within, name) : NULL;
    a->pass.scope = present;
    if (s)
        return symbols_use(a, s);
    if (!a->muted && name.size)
        advise_on_undefined(a, token_range(first, a->token));
    return (value){.unknown = true, .forward = true};
}

static value take_operand(assembler *a) {
    const token *t = a->token;
    const operator_info *prefix = find_operator(a, prefix_operators);
    // LOW and HIGH are also natural names for labels.
    if (prefix && (!token_is_name(t) || !symbols_resolve(a, NULL, t->text))) {
        a->token++;
        return apply(a, t, prefix->operation, (value){0}, parse(a, prefix->levels[a->cpu]));
    }
    if (literal_is_number(a, t))
        return literal_number(a);
    if (t->kind == TOKEN_STRING || t->kind == TOKEN_OPEN_STRING)
        return take_characters(a);
    if (accept_mark(a, '(')) {
        value v = expression(a);
        return expect_mark(a, ')') ? v : unknown;
    }
    if (accept_mark(a, '$') || accept_mark(a, '*'))
        return (value){.number = a->here, .is_address = true};
    if (a->cpu == ASM_6502 && token_is_mark(t, ':'))
        return take_unnamed_label(a);
    value v;
    if (t->kind == TOKEN_WORD && functions_call(a, &v))
        return v;
    if (t->kind == TOKEN_WORD || span_is(t->text, "::"))
        return take_name(a);
    if (t->kind == TOKEN_END)
        asm_error(a, t->text.start, "the line ends too soon; add a number or a name");
    else
        asm_error(a, t->text.start, "`%s` cannot stand here; write a number or a name",
                  quote(t->text).text);
    return unknown;
}

static value take_choice(assembler *a, value test) {
    value yes = parse_unless(a, !test.number, CHOICE_LEVEL);
    if (!expect_mark(a, ':'))
        return unknown;
    value no = parse_unless(a, test.number, CHOICE_LEVEL);
    value chosen = test.number ? yes : no;
    chosen.unknown |= test.unknown;
    return chosen;
}

/// Takes an operand, and the operators of that level or above that follow it.
static value parse(assembler *a, unsigned level) {
    if (a->bracket_depth == ASM_MOST_DEPTH) {
        asm_error(a, a->token->text.start,
                  "the expression is nested more than %d deep; give its parts names",
                  ASM_MOST_DEPTH);
        take_rest(a);
        return unknown;
    }
    a->bracket_depth++;
    value left = take_operand(a);
    for (const operator_info *infix;
         (infix = find_operator(a, infix_operators)) && infix->levels[a->cpu] >= level;) {
        const token *at = a->token++;
        bool settled = !left.unknown && infix->operation == (left.number ? EITHER : BOTH);
        value right = parse_unless(a, settled, infix->levels[a->cpu] + 1);
        left = apply(a, at, infix->operation, left, right);
    }
    if (level <= CHOICE_LEVEL && accept_mark(a, '?'))
        left = take_choice(a, left);
    a->bracket_depth--;
    return left;
}

value expression(assembler *a) {
    return parse(a, CHOICE_LEVEL);
}

value expression_within(assembler *a, int32_t least, int32_t most) {
    const token *first = a->token;
    value v = expression(a);
    if (!v.unknown && (v.number < least || v.number > most))
        v.unknown = !asm_error(a, first->text.start, "`%s` is %d; here it must be from %d to %d",
                               quote(token_range(first, a->token)).text, v.number, least, most);
    v.number = v.unknown ? least : v.number;
    return v;
}

int32_t expression_signed(const assembler *a, value v) {
    return a->cpu == ASM_6502 ? v.number : (int16_t)v.number;
}

bool expression_fits(assembler *a, value v, unsigned size, span text) {
    // As in M80, the high byte may be all ones, so that NOT 80h is a byte.
    int32_t number = expression_signed(a, v), limit = size < 4 ? 1 << 8 * size : 0;
    if (v.unknown || !limit || (number >= -limit && number < limit))
        return true;
    if (size == 1)
        return asm_error(a, text.start,
                         "`%s` is %d, which does not fit a byte (0 to 255); for its low byte, "
                         "write `%s(%s)`",
                         quote(text).text, v.number, a->cpu == ASM_6502 ? "<" : "LOW ",
                         quote(text).text);
    return asm_error(a, text.start, "`%s` is %d, which does not fit a word (0 to 65535)",
                     quote(text).text, v.number);
}

bool accept_mark(assembler *a, char mark) {
    bool found = token_is_mark(a->token, mark);
    a->token += found;
    return found;
}

bool expect_mark(assembler *a, char mark) {
    return accept_mark(a, mark) || asm_error(a, a->token->text.start, "`%c` is missing here", mark);
}

span expect_name(assembler *a) {
    if (token_is_name(a->token))
        return a->token++->text;
    asm_error(a, a->token->text.start, "a name is missing here; it starts with a letter");
    return (span){a->token->text.start, 0};
}

bool expect_end(assembler *a) {
    if (a->token->kind == TOKEN_END)
        return true;
    span rest = take_rest(a);
    return asm_error(a, rest.start,
                     "`%s` is left over; put a comma between operands, or `;` before a comment",
                     quote(rest).text);
}

span take_rest(assembler *a) {
    const token *first = a->token;
    while (a->token->kind != TOKEN_END)
        a->token++;
    return token_range(first, a->token);
}
