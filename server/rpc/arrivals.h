// Messages that are too large to unpack on the loop thread, and those of the same client that have
// come after them. They reach the dispatcher in the order in which they came.
#pragma once

#include "server/rpc/service.h"

/// Takes over a request that came in `size` bytes. If it is NULL, `err` says why, and `head` is the
/// start of the message.
typedef void arrival_handler(client *c, Mashzal__Request *request, size_t size, bytes head,
                             error_info *err);

/// Unpacks a whole message that is within the client's limits, and hands it on: at once, or later
/// if it is large or others wait. One that the connection does not outlast is dropped.
void arrivals_add(client *c, bytes message_data, arrival_handler *handler);
