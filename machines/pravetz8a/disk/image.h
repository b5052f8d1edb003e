// Files that hold a disk: plain sectors or blocks, nibbles, either of those behind a 2IMG header,
// and WOZ.
#pragma once

#include "machines/pravetz8a/disk/volume.h"
#include "machines/pravetz8a/disk/woz.h"

/// The first three are numbered as in a 2IMG header, and the first two as a gcr_order.
typedef enum image_layout {
    IMAGE_DOS_ORDER,
    IMAGE_PRODOS_ORDER,
    IMAGE_NIBBLES,
    IMAGE_WOZ,
} image_layout;

/// A file that has been checked. It borrows the file's bytes.
typedef struct image_file {
    bytes all;  ///< Empty if there is no disk.
    bytes data; ///< The sectors or nibbles. The last sector may be incomplete.
    image_layout layout;
    bool has_header; ///< It is a 2IMG file.
    bool locked;
    uint8_t volume;
    /// How `data` divides, if it fits a 5.25-inch disk. Otherwise both are 0.
    unsigned tracks, track_bytes;
    woz_file woz;
} image_file;

bool image_has_header(bytes file);

/// Whether a file without a header has the size of a 5.25-inch disk, of 16 sectors a track or 13.
bool image_has_floppy_size(bytes file);

/// `order` is for plain sectors, which do not say it themselves.
bool image_open(bytes file, gcr_order order, image_file *image, error_info *err);

static inline bool image_is_floppy(const image_file *image) {
    return image->tracks || image->layout == IMAGE_WOZ;
}

/// Copies a part of `data`, with zeros for what lies past its end.
void image_read(const image_file *image, size_t offset, uint8_t *to, size_t size);

/// The track at a head position, with no bits if it is blank. One that has to be made from sectors
/// or nibbles goes to `room`, which has GCR_ENCODED_BYTES.
gcr_track image_track(const image_file *image, unsigned quarter, uint8_t *room);

/// Appends a 2IMG file of `data`, which keeps the header and the comments of `model` if it has any.
void image_add_2img(const image_file *model, image_layout layout, bytes data, buffer *out);
