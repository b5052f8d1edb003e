// Exporting a stretch of the timeline, and verifying a replay.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method replay_methods[];
