// Finds new owners for *orphans*: sessions whose owner has no lease, or that never had an owner.
#pragma once

#include "server/cluster/node.h"

/// Assigns each to the least loaded node. Call it periodically; it does nothing while there are
/// none, or while earlier assignments are being stored.
void orphans_assign(cluster *cl);
