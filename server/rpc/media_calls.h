// Programs, tapes and disks, in and out.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method media_methods[];

/// Does a Load on a machine that is no session's. The call must have had Load's `before`, and
/// must end with its `finally`.
bool call_load_into(const call *c, machine *m, error_info *err);
