// Tracks of a 5.25-inch disk as bits, and the 16-sector group code that puts sectors on them.
#pragma once

#include "base/bytes.h"

enum {
    GCR_SECTORS = 16,
    GCR_SECTOR_BYTES = 256,
    GCR_TRACK_BYTES = GCR_SECTORS * GCR_SECTOR_BYTES,
    GCR_ALL_SECTORS = (1 << GCR_SECTORS) - 1,
    GCR_USUAL_TRACKS = 35,
    GCR_MOST_TRACKS = 40,
    GCR_QUARTERS = 4 * GCR_MOST_TRACKS, ///< The places where a head can stand.
    GCR_USUAL_VOLUME = 254,

    GCR_NIB_BYTES = 6656,                       ///< A track in a .nib file.
    GCR_BLANK_BITS = 51200,                     ///< The room on a track that was never written.
    GCR_MOST_BITS = 1 << 17,                    ///< More than twice what a drive can write.
    GCR_ENCODED_BYTES = GCR_NIB_BYTES * 10 / 8, ///< Holds any track that we make.
    GCR_USUAL_BIT_TIME = 32,                    ///< In eighths of a CPU cycle.
};

/// A ring of `count` bits, the high bit of each byte first. A blank track has no `bits`.
typedef struct gcr_track {
    const uint8_t *bits;
    uint32_t count;
} gcr_track;

static inline size_t gcr_track_size(gcr_track track) {
    return (track.count + 7) / 8;
}

static inline bool gcr_bit(gcr_track track, uint32_t position) {
    return track.bits && track.bits[position / 8] << position % 8 & 0x80;
}

/// The whole track that a head reads. A head halfway between two gets the outer one.
static inline unsigned gcr_nearest_track(unsigned quarter) {
    return LESSER((quarter + 1) / 4, GCR_MOST_TRACKS - 1);
}

/// The order of a track's sectors in a file.
typedef enum gcr_order {
    GCR_DOS_ORDER,
    GCR_PRODOS_ORDER,
} gcr_order;

/// Where a file of the order `in` keeps what an operating system of the order `as` calls `sector`.
unsigned gcr_find_sector(gcr_order in, gcr_order as, unsigned sector);

/// Both make a track in `room`, which has GCR_ENCODED_BYTES.
gcr_track gcr_from_sectors(uint8_t *room, const uint8_t sectors[GCR_TRACK_BYTES], gcr_order order,
                           uint8_t volume, uint8_t number);
gcr_track gcr_from_nibbles(uint8_t *room, bytes nibbles);

/// Fills in the sectors that can be read, and returns a bit for each.
unsigned gcr_to_sectors(gcr_track track, gcr_order order, uint8_t sectors[GCR_TRACK_BYTES]);

/// One turn as `size` nibbles. The longest gap comes last, and takes up the difference in length.
void gcr_to_nibbles(gcr_track track, uint8_t *nibbles, size_t size);

/// Whether the track has the address marks of DOS 3.2 and none of the newer kind.
bool gcr_has_13_sectors(gcr_track track);
