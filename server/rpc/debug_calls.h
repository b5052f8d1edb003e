// The debugger: registers, listings, breakpoints and steps.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method debug_methods[];
