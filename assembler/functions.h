// The functions of expressions: DEFINED and NUL, and ca65's, whose names start with a dot.
#pragma once

#include "assembler/state.h"

/// If a function's name is next, takes the call and gives its value.
bool functions_call(assembler *a, value *result);
