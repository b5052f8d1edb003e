// Reading the registry back from the store when the daemon starts.
#pragma once

#include "server/session/registry.h"

/// Brings back the sessions, asleep, and the tokens.
bool registry_load(registry *reg, error_info *err);
