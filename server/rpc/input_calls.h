// Keys, text and pointing devices.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method input_methods[];
