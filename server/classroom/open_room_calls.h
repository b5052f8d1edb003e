// Opening a room, with its teacher's machine.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method open_room_methods[];
