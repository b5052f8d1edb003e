// WOZ files, versions 1 and 2: every track of a 5.25-inch disk as bits. Flux tracks are refused.
#pragma once

#include "base/buffer.h"
#include "machines/pravetz8a/disk/gcr.h"

/// A file that has been checked. It borrows the file's bytes.
typedef struct woz_file {
    uint8_t version; ///< 0 for no file.
    bool locked;
    uint8_t bit_time; ///< In eighths of a CPU cycle.
    bytes all, info, map, tracks, meta;
} woz_file;

bool woz_matches(bytes file);
bool woz_open(bytes file, woz_file *woz, error_info *err);

/// Whether the file has no checksum or the right one.
bool woz_sum_holds(const woz_file *woz);

/// What a head finds at a quarter track; with no bits if that is nothing.
gcr_track woz_track(const woz_file *woz, unsigned quarter);

/// Makes a file with the version and description of `model`, which may be zeroed. Quarter tracks
/// with the same `bits` pointer share a track.
void woz_write(const woz_file *model, const gcr_track quarters[GCR_QUARTERS], buffer *out);
