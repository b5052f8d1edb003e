// Files that are dropped on the window.
#pragma once

#include "base/buffer.h"
#include "viewer/session_link.h"

enum {
    DROP_MAX_FILES = 32,
};

/// A zeroed one is empty.
typedef struct drop {
    char *paths[DROP_MAX_FILES];
    size_t count;
    uint32_t call; ///< The load that is under way, or 0.
} drop;

void drop_add(drop *d, const char *path);

/// Sends the files that were added, together: a snapshot is restored, and anything else loaded.
bool drop_send(drop *d, session_link *l, error_info *err);

/// True once, when the server has answered; `outcome` then says what happened.
bool drop_finish(drop *d, session_link *l, buffer *outcome);
