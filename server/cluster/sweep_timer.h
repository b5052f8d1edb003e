// Decides when the store is swept of garbage, and runs the sweep on its thread.
#pragma once

#include "server/cluster/node.h"

/// Call it periodically. It begins a sweep if one is due and `may_sweep`.
void sweep_timer_check(cluster *cl, bool may_sweep);
