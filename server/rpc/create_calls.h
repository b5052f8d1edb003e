// Making sessions: new, from a snapshot, from a replay, or as forks.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method create_methods[];
