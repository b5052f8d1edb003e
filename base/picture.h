// A picture of palette indexes: what a machine draws, the codec carries and a client shows.
#pragma once

#include "base/basics.h"

enum {
    PICTURE_MAX_SIDE = 1024,
    PICTURE_MAX_COLOURS = 256,
    PICTURE_TILE = 8, ///< The side of the codec's tiles, and the height of a band.
    PICTURE_MAX_BANDS = PICTURE_MAX_SIDE / PICTURE_TILE,
    PICTURE_PATCH = PICTURE_MAX_SIDE / 64, ///< The pixels of a band that share a mark.
};

/// A zeroed picture is empty and ready.
typedef struct picture {
    unsigned width, height;
    /// One index a pixel. Rows are `stride` apart; rows and columns are padded with zeros to whole
    /// tiles, and the padding stays zero.
    uint8_t *pixels;
    unsigned stride;
    /// Every index is below `colours`. The fewer there are, the fewer bits a pixel costs.
    unsigned colours;
    uint32_t palette[PICTURE_MAX_COLOURS]; ///< 0xRRGGBB
    /// For each band, a bit for each patch that was drawn on, the leftmost in bit 0. The encoder
    /// looks at these alone, and clears the marks.
    uint64_t touched[PICTURE_MAX_BANDS];
} picture;

/// If the size differs, makes the picture that size, all zero and all touched, and returns true.
bool picture_resize(picture *p, unsigned width, unsigned height);

void picture_set_palette(picture *p, const uint32_t *palette, unsigned colours);
void picture_free(picture *p);

static inline unsigned picture_bands(const picture *p) {
    return (p->height + PICTURE_TILE - 1) / PICTURE_TILE;
}

static inline uint8_t *picture_row(const picture *p, unsigned y) {
    return p->pixels + (size_t)y * p->stride;
}

/// Marks an area that is not empty as drawn on.
static inline void picture_touch_area(picture *p, unsigned x, unsigned y, unsigned width,
                                      unsigned height) {
    uint64_t patches =
        (UINT64_C(2) << (x + width - 1) / PICTURE_PATCH) - (UINT64_C(1) << x / PICTURE_PATCH);
    for (unsigned band = y / PICTURE_TILE; band * PICTURE_TILE < y + height; band++)
        p->touched[band] |= patches;
}

/// Marks `count` whole rows from `y` on.
static inline void picture_touch(picture *p, unsigned y, unsigned count) {
    picture_touch_area(p, 0, y, p->stride, count);
}

/// Eight pixels in memory order from the bits of a byte, high bit leftmost, each 0 or 1.
static inline uint64_t picture_spread(uint8_t bits) {
    uint64_t pixels = (bits * UINT64_C(0x8040201008040201)) >> 7 & UINT64_C(0x0101010101010101);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? pixels : __builtin_bswap64(pixels);
}
