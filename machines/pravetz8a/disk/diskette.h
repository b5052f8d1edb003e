// A 5.25-inch disk: the file that came in, which never changes, and the tracks written since.
//
// Not modelled: a write does not spill onto the quarter tracks beside it, and never changes the
// length of a track.
#pragma once

#include "cores/state.h"
#include "machines/pravetz8a/disk/image.h"

/// A zeroed diskette is none. Its owner keeps the file's bytes alive.
typedef struct diskette {
    image_file image;
    /// Neighbouring quarter tracks see the same track, which is known by the lowest of them.
    uint8_t track_at[GCR_QUARTERS];
    buffer written[GCR_QUARTERS];
} diskette;

void diskette_insert(diskette *d, const image_file *image);
void diskette_remove(diskette *d);
bool diskette_written(const diskette *d);
uint64_t diskette_hash_written(const diskette *d);

/// As image_track, but with what was written, and never with a count of 0.
gcr_track diskette_track(const diskette *d, unsigned quarter, uint8_t *room);

/// The bits of the track that diskette_track gave, to write on. NULL when memory runs out.
uint8_t *diskette_writable(diskette *d, unsigned quarter, gcr_track track);

/// Appends the disk as a file without a 2IMG header. Fails if the layout cannot hold it.
bool diskette_export(const diskette *d, image_layout layout, buffer *out, error_info *err);

/// `file` is what was inserted, or empty.
void diskette_visit(diskette *d, bytes file, state *s);
