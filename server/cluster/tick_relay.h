// The owner of a session sends each tick and thumbnail once to each node that has viewers of it.
// That node hands them to its own viewers, and asks for keyframes for those who lack one.
#pragma once

#include "server/cluster/node.h"

// On the owner.

/// A node whose link is congested is skipped, unless one of its clients wants every frame.
void tick_relay_send(session *s, message *packed, tick_kind kind);
void tick_relay_send_thumbnail(session *s);

/// The link is no longer congested: has the keyframes and thumbnails made that the node has missed.
void tick_relay_catch_up(cluster_node *to);
void tick_relay_forget_skipped(cluster_node *to);

// On a gateway.

void tick_relay_request_keyframe(session *s);
void tick_relay_on_tick(cluster_node *from, const Mashzal__Cluster__Tick *tick);
