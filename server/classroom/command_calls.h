// Pausing, locking and resetting all pupils' machines.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method command_methods[];
