// The owner of a session tells all other nodes its status, for their listings and their viewers.
#pragma once

#include "server/cluster/node.h"

/// Queues the session, if it runs here. Several changes make one message.
void status_relay_session_changed(session *s);
void status_relay_send_changed(cluster *cl);

/// Sends the status of every session of this node, to one that is new or whose link was reset.
void status_relay_send_all(cluster_node *to);

void status_relay_on_status(cluster_node *from, const Mashzal__Cluster__Status *status);
