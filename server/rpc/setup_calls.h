// Changing a machine's settings, resetting it, and replacing it with a snapshot.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method setup_methods[];
