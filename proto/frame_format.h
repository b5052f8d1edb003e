// What the two directions of the frame codec share. docs/protocol.md gives the format.
#pragma once

#include "base/picture.h"

enum frame_flag {
    FRAME_KEY = 0x01,
    FRAME_PALETTE = 0x02,
    FRAME_SCROLL = 0x04,
    FRAME_ZSTD = 0x08,
    FRAME_ALL_FLAGS = 0x0F,
};

enum {
    FRAME_MAX_BODY = 2 << 20,
};

static inline unsigned frame_planes(unsigned colours) {
    return colours <= 2 ? 1 : 32 - __builtin_clz(colours - 1);
}
