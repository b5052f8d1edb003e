// The leases of nodes. A node writes its key again and again, each time over the revision before.
// Another that has seen one revision stand for a whole lease empties the key, over that revision,
// and no renewal can succeed after that. The holder counts from before it wrote and stops a quarter
// early, so it is silent before anyone can take over, and no two clocks need agree on more than
// their pace.
#pragma once

#include "server/cluster/node.h"

/// Takes a new node id, and begins to ask for a lease under it.
void node_lease_begin(cluster *cl);

/// Renews this node's lease when that is due, and ends those of others that have run out.
void node_lease_on_timer(cluster *cl);

/// The directory has a new revision of a node's lease. An empty value ends the lease.
void node_lease_on_change(cluster *cl, const char *id, bytes value, uint64_t revision);

/// Gives the lease up for good. `cl->io_requests` counts that write until it is done.
void node_lease_release(cluster *cl);

/// Gives the lease up, forgets all sessions, and joins again as a new node.
void node_lease_abandon(cluster *cl);

/// Whether this node is the one to assign orphans and to sweep: the healthy one with the lowest id.
/// It does no harm if two think so.
bool node_lease_is_coordinator(const cluster *cl);
