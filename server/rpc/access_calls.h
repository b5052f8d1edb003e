// Presenting, making and ending tokens.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method access_methods[];
