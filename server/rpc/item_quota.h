// How much the library keeps for a session, and for a room.
#pragma once

#include "server/rpc/pipeline.h"

/// Whether the call's session may have one more item of this size from the caller.
bool item_quota_allows(const call *c, uint64_t size, error_info *err);
