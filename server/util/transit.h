// One bound on the memory of all that passes through: messages that are still arriving, requests
// at work, and replies that wait to be read. Limits on each connection would not do, since one
// token opens thousands. Any thread may call.
#pragma once

#include <stdatomic.h>

#include "base/error.h"

enum {
    /// What each share holds without asking, so that keys and frames pass however full it is.
    TRANSIT_FREE_BYTES = 128 << 10,
};

typedef struct transit {
    size_t most;
    atomic_size_t used;
} transit;

/// One holder's part. It must hold nothing when it ends.
typedef struct transit_share {
    transit *whole;
    atomic_size_t held;
    atomic_uint crowded_milliseconds;
} transit_share;

/// Holds `size` more bytes, or fails with AT_CAPACITY.
bool transit_take(transit_share *share, size_t size, error_info *err);
void transit_give(transit_share *share, size_t size);

/// For a share that only one thread uses: takes or gives, so that it holds just `size`.
bool transit_hold(transit_share *share, size_t size);

/// The refusal that transit_take gives. Returns false.
bool transit_refuse(const transit *whole, error_info *err);

/// Whether more than half is used.
bool transit_is_crowded(const transit *whole);

/// Notes that a crowded time has passed, and returns how much of such time the share has spent
/// above its free bytes, since it last was within them.
unsigned transit_note_crowding(transit_share *share, unsigned milliseconds);
