// What a teacher does to all machines: commands, handing out and collecting.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method lesson_methods[];
