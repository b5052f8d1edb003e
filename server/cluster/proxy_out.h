// The gateway's side of proxies. A client's own node is its *gateway*. On each other node whose
// sessions it uses, a *proxy* holds its tokens and attaches in its place. So that node authorises
// its calls, counts it among the viewers, and releases its keys when it leaves.
#pragma once

#include "server/cluster/node.h"

/// Forwards a call, and first opens a proxy if the client has none on that node. A `ticket` of 0
/// asks for no answer.
void proxy_out_send(client *c, cluster_node *at, const Mashzal__Request *request, uint64_t ticket);

/// After a Hello: sends the client's name and tokens to its proxies again.
void proxy_out_refresh(client *c);

/// Attaches this node's viewers of a session again, when its owner or the link to that is new. The
/// owner may be this node.
void proxy_out_resume(session *s);

/// Forgets the proxies on a node, whose link has been reset.
void proxy_out_forget(cluster_node *at);

/// These pass on what server/session/reconnection.h says of this node's clients.
void proxy_out_heard(client *c);
void proxy_out_unheard(client *c);

/// The client's connection has sent all that it had. This answers the probes that wait for that.
void proxy_out_client_drained(client *c);

/// Fails the client's forwarded calls, closes its proxies, and frees its cluster_client.
void proxy_out_client_closed(client *c);

/// The client's proxy has taken over a trial session, and so holds that one's token.
void proxy_out_on_grant(cluster_node *from, uint64_t client_id, bytes token_hash);

/// A node holds a run back, and asks to be told when the client has no backlog.
void proxy_out_on_probe(cluster_node *from, uint64_t client_id);
