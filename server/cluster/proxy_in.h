// The owner's side of proxies: the clients of other nodes. Here each is an ordinary client whose
// connection sends nothing. See proxy_out.h.
#pragma once

#include "server/cluster/link.h"

/// Handles a message from a gateway.
void proxy_in_on_message(cluster_node *from, const link_message *m);

/// A call has ended. If a proxy made it, this sends the outcome to its gateway.
void proxy_in_answer(call *c);

/// If the client is a proxy, tells its gateway that it now holds the token.
void proxy_in_report_grant(client *c, const token *t);

/// Closes the proxies of all of a node's clients.
void proxy_in_close_all(cluster_node *of);
