// Looking at a machine's screen, memory and state.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method inspect_methods[];
