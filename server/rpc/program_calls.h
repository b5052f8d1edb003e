// Calls about a program at the level of its source: Assemble, GetProgram, Evaluate and CallRoutine.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method program_methods[];
