// A machine's state at one moment of a timeline, compressed. Copies share their memory.
#pragma once

#include "machines/machine.h"

/// Moments are ordered by these three, in this order: a restore can turn the clock back.
typedef struct moment {
    uint64_t frame;  ///< Frames ended since the session began.
    uint64_t offset; ///< Bytes of the journal that have been acted on.
    uint64_t cycle;  ///< The machine's clock.
} moment;

int moment_compare(moment a, moment b);

typedef struct checkpoint {
    moment at;
    bool jump;         ///< The journal leads into it, so it cannot be made again by playing.
    bool lacks_blobs;  ///< A ROM or medium that it names did not come with it.
    uint32_t revision; ///< Of the emulation that reached it.
    blob *state;
    blob_set blobs;
} checkpoint;

bool checkpoint_make(checkpoint *c, const machine *m, moment at, error_info *err);
checkpoint checkpoint_copy(const checkpoint *c);
/// 0 if it is damaged, or too large to be restored.
size_t checkpoint_unpacked_bytes(const checkpoint *c);
machine *checkpoint_restore(const checkpoint *c, const board *type, error_info *err);
void checkpoint_free(checkpoint *c);
