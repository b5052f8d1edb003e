// The debugger's expressions: addresses such as `table+10` or `game.asm:12`, and conditions such as
// `[counter]>10 && Z`. docs/reference/debugger.md describes them.
#pragma once

#include "machines/debug/processor.h"

enum {
    EXPRESSION_MOST_TEXT = 200,
    EXPRESSION_MOST_STEPS = 32,
};

typedef struct expression_step {
    uint8_t operation;
    uint16_t operand;
} expression_step;

/// An expression with its names looked up, so that it is quick to evaluate.
typedef struct expression {
    processor_kind processor; ///< The one whose registers it names.
    expression_step steps[EXPRESSION_MOST_STEPS];
    size_t step_count;
} expression;

/// A word is a register if `with_registers`, or else a symbol, a hex number, or one of the
/// machine's names, in that order.
bool expression_compile(expression *e, machine *m, const char *text, bool with_registers,
                        error_info *err);

/// 16 bits. It is 0 while another kind of CPU runs.
uint16_t expression_evaluate(const expression *e, machine *m);
