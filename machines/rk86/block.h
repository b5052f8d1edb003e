// A block as the Monitor's O writes it after the sync byte: first and last address, the data, two
// zeros, a second sync byte and a checksum. Words go high byte first. Files named .rk, .rkr, .gam
// and .pki are these bytes, with or without the first sync byte.
#pragma once

#include "base/buffer.h"

enum {
    RK86_BLOCK_HEADER = 4,
};

/// In order of how much of a block there is.
typedef enum rk86_block_state {
    RK86_NO_BLOCK,       ///< The header makes no sense, or the data is not followed by a trailer.
    RK86_BASIC,          ///< No block, but a saved BASIC program.
    RK86_BLOCK_CUT,      ///< The bytes end within the header or the data.
    RK86_BLOCK_UNSUMMED, ///< The bytes end before the checksum does.
    RK86_BLOCK_WHOLE,    ///< It has a checksum, right or wrong.
} rk86_block_state;

typedef struct rk86_block {
    rk86_block_state state;
    uint16_t first, last;
    bytes data;
    uint16_t checksum; ///< As given; for a block that is not whole, as it should be.
    bytes rest;        ///< What follows the block.
} rk86_block;

uint16_t rk86_checksum(bytes data);

/// Reads a block from the bytes that follow a sync byte.
rk86_block rk86_block_parse(bytes record);

/// Appends `first`, `data` and `checksum` as a block.
void rk86_block_write(const rk86_block *block, buffer *out);

/// Takes off a leader and its sync byte, or a sync byte alone, if the bytes start that way.
bytes rk86_skip_sync(bytes tape);

/// Appends a leader and a sync byte.
void rk86_add_sync(buffer *tape);
