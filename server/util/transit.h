// The memory of all that passes through: messages that are still arriving, requests at work, and
// replies that wait to be read. It is charged to budgets, since one token opens thousands of
// connections. Any thread may call.
#pragma once

#include <pthread.h>

#include "server/util/budget.h"

enum {
    /// What each share holds without asking, so that keys and frames pass however full it is.
    TRANSIT_FREE_BYTES = 128 << 10,
};

/// One holder's part. It starts as zeros, and is given a budget before it holds anything.
typedef struct transit_share {
    // Private.
    pthread_mutex_t lock;
    budget *budget;
    size_t held;
    unsigned crowded_milliseconds;
} transit_share;

/// Moves all that the share holds to another budget, which it retains. NULL ends the share.
void transit_set_budget(transit_share *share, budget *b);

/// Holds `size` more bytes, or fails with AT_CAPACITY.
bool transit_take(transit_share *share, size_t size, error_info *err);
void transit_give(transit_share *share, size_t size);

/// For a share that only one thread uses: takes or gives, so that it holds just `size`.
bool transit_hold(transit_share *share, size_t size);

/// Notes that a crowded time has passed, and returns how much of such time the share has spent
/// above its free bytes, since it last was within them.
unsigned transit_note_crowding(transit_share *share, unsigned milliseconds);
