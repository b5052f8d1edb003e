// Turns changed tiles into steps, for the encoder, and keeps track of what its viewers remember.
#pragma once

#include "base/buffer.h"
#include "proto/frame_format.h"

/// The viewers' ring of tiles. A tile is known here by its 64-bit hash alone. A zeroed ledger
/// counts on nothing, so it suits every viewer, whatever that one has seen.
typedef struct frame_ledger {
    unsigned next; ///< The slot that is filled next.
    uint64_t hashes[FRAME_SLOTS];
    uint16_t followers[FRAME_SLOTS];
    uint16_t slots_by_hash[2 * FRAME_SLOTS];
} frame_ledger;

/// Appends the steps for `changes`, an array of frame_change in rising order that leads to `now`.
void frame_write_steps(frame_ledger *ledger, const picture *now, bytes changes, buffer *out);
