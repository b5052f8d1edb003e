// Errors and warnings. A message names the cause and then the cure.
#pragma once

#include "assembler/state.h"

/// The origin of the character `at` of the present line.
origin origin_at(const assembler *a, const char *at);

/// An error in the present statement, unless it has one already. False, for `return
/// asm_error(...)`.
PRINTF_LIKE(3, 4) bool asm_error(assembler *a, const char *at, const char *format, ...);
PRINTF_LIKE(3, 4) void asm_warning(assembler *a, const char *at, const char *format, ...);
PRINTF_LIKE(3, 4) void asm_error_from(assembler *a, origin where, const char *format, ...);

/// An error that ends the assembly, such as a limit. False too.
PRINTF_LIKE(3, 4) bool asm_stop(assembler *a, const char *at, const char *format, ...);

void diagnostics_add(assembler *a, origin where, bool is_warning, const error_info *error);

/// Hands the pass's diagnostics to the result.
void diagnostics_finish(assembler *a);
