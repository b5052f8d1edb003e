// IF, ELSE and ENDIF in all their spellings.
#pragma once

#include "assembler/state.h"

typedef enum condition_test {
    TEST_TRUE, ///< An expression is not 0.
    TEST_DEFINED,
    TEST_BLANK,
    TEST_IDENTICAL,
    TEST_FIRST_PASS,  ///< Always holds: every pass is like M80's first.
    TEST_NEGATED = 8, ///< Added to any of the others.
} condition_test;

/// Whether lines are being assembled, and not skipped.
static inline bool conditions_active(const assembler *a) {
    return !a->pass.condition_count || a->pass.conditions[a->pass.condition_count - 1].active;
}

void conditions_if(assembler *a, int test);
void conditions_else_if(assembler *a);
void conditions_else(assembler *a);
void conditions_end(assembler *a);

/// Reports those that are still open.
void conditions_end_pass(assembler *a);
