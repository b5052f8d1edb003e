#include "assembler/conditions.h"

#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/macros.h"
#include "assembler/symbols.h"

static bool are_identical(assembler *a) {
    span left = macros_take_argument(a);
    expect_mark(a, ',');
    span right = macros_take_argument(a);
    return left.size == right.size && !strncasecmp(left.start, right.start, left.size);
}

static bool holds(assembler *a, condition_test test) {
    if (test == TEST_DEFINED) {
        span name = expect_name(a);
        return name.size && symbols_is_defined(a, name);
    }
    if (test == TEST_BLANK) {
        bool blank = !span_trim(macros_take_argument(a)).size;
        return !take_rest(a).size && blank;
    }
    return test == TEST_IDENTICAL ? are_identical(a) : test != TEST_TRUE || expression(a).number;
}

void conditions_if(assembler *a, int test) {
    if (a->pass.condition_count == ASM_MOST_DEPTH) {
        asm_stop(a, a->operation->text.start,
                 "conditions are nested more than %d deep; close each with ENDIF", ASM_MOST_DEPTH);
        return;
    }
    bool skipped = !conditions_active(a);
    bool active = !skipped && holds(a, test & ~TEST_NEGATED) == !(test & TEST_NEGATED);
    if (skipped)
        take_rest(a);
    a->pass.conditions[a->pass.condition_count++] =
        (condition){.active = active,
                    .decided = active || skipped,
                    .opened = origin_at(a, a->operation->text.start)};
}

/// NULL after an error.
static condition *innermost(assembler *a) {
    if (a->pass.condition_count)
        return &a->pass.conditions[a->pass.condition_count - 1];
    asm_error(a, a->operation->text.start, "this `%s` has no IF before it; add one, or remove this",
              quote(a->operation->text).text);
    return NULL;
}

static void next_branch(assembler *a, bool is_last) {
    condition *c = innermost(a);
    if (!c)
        return;
    if (c->has_else)
        asm_error(a, a->operation->text.start,
                  "the IF on line %u has had its ELSE; close it with ENDIF",
                  c->opened.position.line);
    c->active = !c->decided && (is_last || holds(a, TEST_TRUE));
    if (c->decided && !is_last)
        take_rest(a);
    c->decided |= c->active;
    c->has_else = is_last;
}

void conditions_else_if(assembler *a) {
    next_branch(a, false);
}

void conditions_else(assembler *a) {
    next_branch(a, true);
}

void conditions_end(assembler *a) {
    if (innermost(a))
        a->pass.condition_count--;
}

void conditions_end_pass(assembler *a) {
    for (size_t i = 0; !a->pass.ended && i < a->pass.condition_count; i++)
        asm_error_from(a, a->pass.conditions[i].opened,
                       "this condition has no end; close it with `%s`",
                       a->cpu == ASM_6502 ? ".endif" : "ENDIF");
}
