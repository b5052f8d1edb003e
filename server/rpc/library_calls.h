// Named snapshots and media that the server keeps.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method library_methods[];
