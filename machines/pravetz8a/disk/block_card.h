// A ProDOS block device of our own design, with one drive. Its ROM is part of the firmware.
//
//     +0      write: a ProDOS command, for the block in +2 and +3; read: its ProDOS error code
//     +1      the unit number, as in $43
//     +2, +3  the block
//     +4, +5  read: the size of the volume in blocks
//     +8      the block's 512 bytes in turn. A block is written when its last byte arrives.
#pragma once

#include "cores/state.h"
#include "machines/pravetz8a/disk/image.h"

enum {
    BLOCK_CARD_GROUP = 64, ///< Blocks whose changes are kept together.
    BLOCK_CARD_GROUPS = (VOLUME_MOST_BLOCKS + 1) / BLOCK_CARD_GROUP,
};

/// A zeroed card is ready and empty. Its owner keeps the file's bytes alive.
typedef struct block_card {
    image_file image;
    uint16_t blocks;
    uint32_t written_end; ///< One past the highest block written.
    /// What the guest wrote, XOR the file: so zeros and NULL mean no change.
    uint8_t *changes[BLOCK_CARD_GROUPS];

    uint8_t unit, error;
    uint16_t block, offset;
    bool writing;
    uint8_t data[VOLUME_BLOCK_BYTES];
} block_card;

/// Puts in an image in ProDOS order, or with NULL takes it out and frees everything.
void block_card_change(block_card *c, const image_file *image);
void block_card_reset(block_card *c);

/// The low four bits of an address name the register.
uint8_t block_card_peek(const block_card *c, uint16_t address);
uint8_t block_card_read(block_card *c, uint16_t address);
void block_card_write(block_card *c, uint16_t address, uint8_t value);

uint64_t block_card_hash_written(const block_card *c);

/// Appends the blocks: as many as the file had, or up to the last one written.
void block_card_export(const block_card *c, buffer *out);

/// `file` is what was inserted, or empty.
void block_card_visit(block_card *c, bytes file, state *s);
