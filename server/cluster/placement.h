// Which node owns each session, and how loaded each node is.
#pragma once

#include "server/cluster/node.h"

/// The node that should get the next session, or NULL if none can take one.
cluster_node *placement_least_loaded(cluster *cl);

/// Gives a new session an owner; the other nodes learn of it when it is stored. With `anywhere` it
/// goes to the least loaded node, and may so be remote. Otherwise it stays here.
void placement_add_session(session *s, bool anywhere);
void placement_remove_session(session *s);

/// Follows the directory. A session that has become this node's is queued for takeover, and stays
/// remote until that is done.
void placement_set_owner(session *s, cluster_node *owner);
void placement_set_remote(session *s, bool remote);

/// Sets what the session adds to its owner's load.
void placement_set_awake(session *s, bool awake);

/// The session with that id if `from` owns it, or else NULL. A node is believed about no others.
session *placement_session_of_node(const cluster_node *from, const char *id);
