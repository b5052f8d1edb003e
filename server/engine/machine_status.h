// A machine's present condition as the protocol shows it. The results borrow from the machine.
#pragma once

#include "machines/machine.h"
#include "mashzal.pb-c.h"
#include "server/util/arena.h"

/// The setting that every machine has, which chooses ROMs.
#define FIRMWARE_SETTING "firmware"
#define FIRMWARE_BUILTIN "builtin"
#define FIRMWARE_ORIGINAL "original"

/// A setting's value as users write it.
char *describe_setting_value(arena *a, const setting_info *setting, uint8_t value);

/// The fields of a Session that come from its machine, given session_state.exported_work.
Mashzal__Session *describe_machine_status(arena *a, const machine *m,
                                          const uint64_t *exported_work);
