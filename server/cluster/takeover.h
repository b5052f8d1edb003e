// Starts to run the sessions that have become this node's. Reading a session's state makes this
// node its owner in the store, which shuts the old owner out.
#pragma once

#include "server/cluster/node.h"

/// Reads the states of the sessions that are queued for takeover. A room goes as a whole.
void takeover_begin_pending(cluster *cl);

/// Queues again those whose takeover has failed, or could not begin.
void takeover_retry_delayed(cluster *cl);
