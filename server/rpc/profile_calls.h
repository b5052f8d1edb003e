// Profile and Trace. Each plays a copy of the session's past an instruction at a time, so a running
// machine pays nothing for them, and they can be asked for after the fact.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method profile_methods[];
