// As much of DOS 3.3, ProDOS and Pascal volumes as it takes to recognise one or make an empty one.
#pragma once

#include "base/buffer.h"
#include "machines/pravetz8a/disk/gcr.h"

enum {
    VOLUME_BLOCK_BYTES = 512,
    VOLUME_FLOPPY_BYTES = GCR_USUAL_TRACKS * GCR_TRACK_BYTES,
    VOLUME_MOST_BLOCKS = 65535,
};

/// The size in blocks that a ProDOS or Pascal directory gives its volume, or 0 if there is none.
unsigned volume_blocks(bytes sectors, gcr_order order);

/// How much of a file system appears if the sectors are taken in this order. 0 is none.
unsigned volume_evidence(bytes sectors, gcr_order order);

/// Append a formatted volume with no files and no system, each in its own sector order.
void volume_add_dos(buffer *out);
void volume_add_prodos(buffer *out, uint16_t blocks);
