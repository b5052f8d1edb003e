// Looking into the past, and going there.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method timeline_methods[];
