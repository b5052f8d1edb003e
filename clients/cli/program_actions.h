// Loading programs with their sources and symbols, and using those.
#pragma once

#include "cli/actions.h"

/// `load`, `symbols`, `call` and `expect-cycles`.
action act_load, act_symbols, act_call, act_expect_cycles;

/// Gives the arguments' address and value where they are written with symbols.
bool act_resolve_symbols(job *j, arguments *a);
