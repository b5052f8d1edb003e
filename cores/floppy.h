// A soft-sectored MFM floppy disk: an image that never changes, and the tracks written since.
//
// Not modelled: gaps, CRC errors and weak bits. A track is its sectors, evenly spread.
#pragma once

#include "cores/state.h"

enum {
    FLOPPY_MAX_CYLINDERS = 100,
    FLOPPY_MAX_TRACKS = 2 * FLOPPY_MAX_CYLINDERS,
    FLOPPY_MAX_SECTORS = 32,
    FLOPPY_MAX_TRACK_DATA = 12 * 1024,
    FLOPPY_FILLER = 0xE5, ///< What formatting leaves in a sector.
};

/// How an image holds its sectors: by cylinder, then side, then number from 1.
typedef struct floppy_geometry {
    uint8_t cylinders, sides, sectors, size_code;
} floppy_geometry;

/// A sector's ID field, and whether its data has the "deleted" mark.
typedef struct floppy_sector {
    uint8_t cylinder, side, number, size_code;
    bool deleted;
} floppy_sector;

/// The sectors of a track in the order that they pass the head.
typedef struct floppy_layout {
    uint8_t count;
    floppy_sector sectors[FLOPPY_MAX_SECTORS];
} floppy_layout;

typedef struct floppy_track {
    floppy_layout layout;
    uint8_t data[FLOPPY_MAX_TRACK_DATA]; ///< Of all its sectors, end to end.
} floppy_track;

/// A zeroed floppy is no disk at all. A track's number is 2 * cylinder + side.
typedef struct floppy {
    bytes image; ///< Borrowed, and not saved. Past its end a disk reads FLOPPY_FILLER.
    floppy_geometry geometry;
    floppy_track *written[FLOPPY_MAX_TRACKS];
} floppy;

static inline unsigned floppy_sector_bytes(unsigned size_code) {
    return 128 << (size_code & 3);
}

static inline size_t floppy_cylinder_bytes(floppy_geometry g) {
    return (size_t)g.sides * g.sectors * floppy_sector_bytes(g.size_code);
}

static inline bool floppy_present(const floppy *disk) {
    return disk->geometry.cylinders;
}

bool floppy_geometry_valid(floppy_geometry g);
bool floppy_written(const floppy *disk);
uint64_t floppy_hash_written(const floppy *disk);

/// Forgets the disk and all that was written to it.
void floppy_remove(floppy *disk);

floppy_layout floppy_track_layout(const floppy *disk, unsigned track);

/// Appends the data of the sector at this place in the layout, if there is one.
void floppy_read(const floppy *disk, unsigned track, unsigned place, buffer *out);

/// Overwrites a sector's data, or the start of it.
void floppy_write(floppy *disk, unsigned track, unsigned place, bytes data, bool deleted);

/// Formatting: a track is erased and then given its sectors. One that does not fit is dropped.
void floppy_erase(floppy *disk, unsigned track);
void floppy_add_sector(floppy *disk, unsigned track, floppy_sector sector, const uint8_t *data);

/// Appends the disk as an image in the layout of its first track. Fails if a track has sectors that
/// such an image has no place for.
bool floppy_export(const floppy *disk, buffer *out, error_info *err);

void floppy_visit(floppy *disk, state *s);
