// The kinds of machine as the protocol shows them. The result borrows from their descriptors.
#pragma once

#include "mashzal.pb-c.h"
#include "server/store/rom_library.h"
#include "server/util/arena.h"

Mashzal__MachineList *describe_machines(arena *a, const rom_library *roms);
