// Programs, tapes and disks, in and out.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method media_methods[];
