// Messages between two nodes. NATS delivers in order but may lose messages, and carries only small
// ones. So each direction is a stream of bytes in numbered packets, and a gap resets the link.
//
// Both queues are bounded. A receiver acknowledges only what it has acted on or needs to complete a
// message, and a sender stays within a window of that. As more waits for the window, first ticks
// are skipped and calls wait, then large replies are refused, and at last the link is reset.
#pragma once

#include "server/cluster/node.h"

typedef Mashzal__Cluster__LinkMessage link_message;

/// LINK_MESSAGE(client_id, LEAVE, leave, true) points to a message with that case of its oneof.
// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses.
#define LINK_MESSAGE(about, CASE, member, value)                                                   \
    (&(link_message){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__cluster__link_message__descriptor), \
                     .client = (about),                                                            \
                     .what_case = MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_##CASE,                     \
                     .member = (value)})
// NOLINTEND(bugprone-macro-parentheses)

/// Tells the backend where to deliver the packets of other nodes.
void link_listen(cluster *cl);

/// Queues a message. One for this node itself, or for a dead one, is dropped.
void link_send(cluster_node *to, link_message *m);

/// Sends as much of the queue as the window allows, and an acknowledgement or a ping if one is due.
void link_flush(cluster_node *to);

/// Handles the messages that have come. Each waits until this node has seen as much of the
/// directory as its sender had, and so knows the sessions, tokens and items that it names.
void link_read(cluster_node *from);

/// Starts both streams afresh. Forwarded calls fail, and the proxies on both sides are closed.
void link_reset(cluster_node *other);

/// Whether the node has stopped sending, though its lease may still run.
bool link_is_silent(const cluster_node *other);

/// Whether the node is alive, is heard from, and takes calls.
bool link_is_usable(const cluster_node *other);

/// Whether a call sent to the node would not have to queue for long.
bool link_has_room_for_call(const cluster_node *other);
bool link_has_room_for_large_reply(const cluster_node *other);

/// What the link's queues hold, both ways.
size_t link_queued_bytes(const cluster_node *other);
