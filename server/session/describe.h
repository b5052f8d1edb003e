// Machines and sessions as the protocol shows them. The results borrow from their subjects.
#pragma once

#include "server/session/registry.h"
#include "server/store/rom_library.h"
#include "server/util/arena.h"

/// The setting that every machine has, which chooses ROMs.
#define FIRMWARE_SETTING "firmware"
#define FIRMWARE_BUILTIN "builtin"
#define FIRMWARE_ORIGINAL "original"

Mashzal__MachineList *describe_machines(arena *a, const rom_library *roms);

/// The fields of a Session that come from its machine.
Mashzal__Session *describe_machine_status(arena *a, const machine *m);

Mashzal__Session *describe_session(arena *a, const session *s, role asker);
