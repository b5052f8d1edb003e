// A line as statements: an optional label, and then an instruction, a directive or a macro.
#pragma once

#include "assembler/state.h"

/// Assembles the present line.
void statement_assemble_line(assembler *a);

/// Reports the words that stand alone on a line, pass for labels and are never used.
void statement_end_pass(assembler *a);
