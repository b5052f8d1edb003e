// What the two directions of the frame codec share. docs/reference/streams.md gives the format.
#pragma once

#include <string.h>

#include "base/picture.h"

enum frame_flag {
    FRAME_KEY = 0x01,
    FRAME_PALETTE = 0x02,
    FRAME_SCROLL = 0x04,
    FRAME_ZSTD = 0x08,
    FRAME_BODY_FLAGS = 0x0F,
    FRAME_UNDO = 0x10, ///< Stands alone, and has no body.
};

/// The low bits of a step. The rest are its number.
enum frame_step {
    FRAME_SKIP,
    FRAME_FOLLOW,
    FRAME_RECALL,
    FRAME_FLIP,
    FRAME_STEP_BITS = 2,
};

enum {
    FRAME_MAX_BODY = 2 << 20,
    FRAME_SLOTS = 2048, ///< The tiles that a viewer remembers.
    FRAME_PLANES = 8,
};

/// Each row is eight pixels in memory order.
typedef struct frame_tile {
    uint64_t rows[PICTURE_TILE];
} frame_tile;

/// How a frame changes one tile.
typedef struct frame_change {
    uint32_t index;
    uint32_t offset; ///< Of its first pixel.
    frame_tile flipped;
} frame_change;

static inline frame_tile frame_tile_at(const picture *p, size_t offset) {
    frame_tile tile;
#pragma GCC unroll 8
    for (size_t y = 0; y < PICTURE_TILE; y++)
        memcpy(&tile.rows[y], p->pixels + offset + y * p->stride, PICTURE_TILE);
    return tile;
}

static inline void frame_tile_put(picture *p, size_t offset, const frame_tile *tile) {
    uint8_t *pixels = p->pixels + offset;
    size_t stride = p->stride;
#pragma GCC unroll 8
    for (size_t y = 0; y < PICTURE_TILE; y++)
        memcpy(pixels + y * stride, &tile->rows[y], PICTURE_TILE);
}

static inline frame_tile frame_tile_xor(frame_tile a, const frame_tile *b) {
#pragma GCC unroll 8
    for (size_t y = 0; y < PICTURE_TILE; y++)
        a.rows[y] ^= b->rows[y];
    return a;
}
