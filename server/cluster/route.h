// Decides where a call runs: here, on the node that owns its session, or on the least loaded one. A
// call that can go nowhere yet waits, and the client's later calls wait behind it.
#pragma once

#include "server/cluster/node.h"

/// Takes a call over: starts it, forwards it, or lets it wait.
void route_call(call *c);

/// If `cl->retry_waiting` is set, tries the calls that wait. Those past their deadline fail.
void route_retry_waiting(cluster *cl);

/// Ends a forwarded call with the owner's answer.
void route_on_answer(cluster_node *from, const Mashzal__Cluster__Answer *answer);

/// Fails the calls that were forwarded to a node or, if they were `never_begun`, has them wait
/// again.
void route_withdraw_from(cluster_node *other, bool never_begun);

/// Fails the calls of a client that wait or have been forwarded.
void route_abandon(cluster_client *cc);

/// Tells this node's clients to go elsewhere, and closes their connections: all of them, or those
/// that have nothing under way.
void route_disconnect_clients(cluster *cl, bool all);
