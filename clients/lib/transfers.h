// Joins the Parts of large messages, reads Heartbeats, and reports the progress that they show.
#pragma once

#include "base/buffer.h"
#include "mashzal.h"

enum {
    LONGEST_MESSAGE = 1 << 30,
};

/// Of one connection. It starts zeroed.
typedef struct transfers {
    mashzal_progress_listener *listener; ///< Or NULL.
    void *listener_context;
    bool unheard; ///< As the latest Heartbeat says.

    // Private.
    buffer parts;
    uint64_t sent_bytes, upload_start, upload_end; ///< Positions among all the bytes sent.
} transfers;

/// A message of this size is about to be sent.
void transfers_note_sent(transfers *t, size_t size);

/// Takes each message as it comes. A Heartbeat or a Part is freed and sets `taken`, except that the
/// last Part is replaced by the whole message.
bool transfers_filter(transfers *t, buffer *message, bool *taken, error_info *err);

void transfers_free(transfers *t);
