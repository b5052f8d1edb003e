// The debugger: registers, listings, breakpoints and steps.
#pragma once

#include "server/rpc/method.h"
#include "server/util/arena.h"

extern const rpc_method debug_methods[];

/// Returns the address of the next instruction.
uint16_t debug_calls_describe_instruction(arena *a, machine *m, uint16_t address,
                                          Mashzal__Instruction *to);
