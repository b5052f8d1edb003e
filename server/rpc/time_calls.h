// Pause, speed, and letting guest time pass.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method time_methods[];
