#include "machines/pravetz8a/disk/block_card.h"

#include <stdlib.h>

enum block_register {
    COMMAND = 0,
    UNIT = 1,
    BLOCK_LOW = 2,
    BLOCK_HIGH = 3,
    SIZE_LOW = 4,
    SIZE_HIGH = 5,
    DATA = 8,
    REGISTERS = 16,
};

enum prodos_command {
    STATUS,
    READ,
    WRITE,
    FORMAT,
};

enum prodos_error {
    NO_ERROR = 0,
    IO_ERROR = 0x27,
    NO_DEVICE = 0x28,
    WRITE_PROTECTED = 0x2B,
};

enum {
    SECOND_DRIVE = 0x80,
    GROUP_BYTES = BLOCK_CARD_GROUP * VOLUME_BLOCK_BYTES,
};

static size_t blocks_in_file(const image_file *image) {
    return (image->data.size + VOLUME_BLOCK_BYTES - 1) / VOLUME_BLOCK_BYTES;
}

void block_card_change(block_card *c, const image_file *image) {
    for (unsigned i = 0; i < BLOCK_CARD_GROUPS; i++)
        free(c->changes[i]);
    *c = (block_card){0};
    if (!image)
        return;
    c->image = *image;
    size_t blocks = GREATER(blocks_in_file(image), volume_blocks(image->data, GCR_PRODOS_ORDER));
    c->blocks = LESSER(blocks, VOLUME_MOST_BLOCKS);
}

void block_card_reset(block_card *c) {
    c->unit = c->error = c->block = c->offset = 0;
    c->writing = false;
    memset(c->data, 0, sizeof c->data);
}

static size_t place_in_group(unsigned block) {
    return block % BLOCK_CARD_GROUP * VOLUME_BLOCK_BYTES;
}

static void read_block(const block_card *c, unsigned block, uint8_t *to) {
    image_read(&c->image, (size_t)block * VOLUME_BLOCK_BYTES, to, VOLUME_BLOCK_BYTES);
    const uint8_t *group = c->changes[block / BLOCK_CARD_GROUP];
    for (unsigned i = 0; group && i < VOLUME_BLOCK_BYTES; i++)
        to[i] ^= group[place_in_group(block) + i];
}

static void write_block(block_card *c) {
    uint8_t **group = &c->changes[c->block / BLOCK_CARD_GROUP];
    if (!*group)
        *group = must_allocate(GROUP_BYTES, 1);
    uint8_t *change = *group + place_in_group(c->block);
    image_read(&c->image, (size_t)c->block * VOLUME_BLOCK_BYTES, change, VOLUME_BLOCK_BYTES);
    for (unsigned i = 0; i < VOLUME_BLOCK_BYTES; i++)
        change[i] ^= c->data[i];
    c->written_end = GREATER(c->written_end, c->block + 1u);
}

static enum prodos_error check(const block_card *c, uint8_t command) {
    if (!c->blocks || c->unit & SECOND_DRIVE)
        return NO_DEVICE;
    if (command > FORMAT || ((command == READ || command == WRITE) && c->block >= c->blocks))
        return IO_ERROR;
    return c->image.locked && command != READ ? WRITE_PROTECTED : NO_ERROR;
}

uint8_t block_card_peek(const block_card *c, uint16_t address) {
    const uint8_t registers[REGISTERS] = {
        [COMMAND] = c->error,         [UNIT] = c->unit,       [BLOCK_LOW] = c->block,
        [BLOCK_HIGH] = c->block >> 8, [SIZE_LOW] = c->blocks, [SIZE_HIGH] = c->blocks >> 8,
        [DATA] = c->data[c->offset],
    };
    return registers[address % REGISTERS];
}

uint8_t block_card_read(block_card *c, uint16_t address) {
    uint8_t value = block_card_peek(c, address);
    // An indexed store reads first, and that must not count.
    if (address % REGISTERS == DATA && !c->writing)
        c->offset = (c->offset + 1) % VOLUME_BLOCK_BYTES;
    return value;
}

static void take_byte(block_card *c, uint8_t value) {
    c->data[c->offset] = value;
    c->offset = (c->offset + 1) % VOLUME_BLOCK_BYTES;
    if (c->offset)
        return;
    c->writing = false;
    c->error = check(c, WRITE);
    if (!c->error)
        write_block(c);
}

void block_card_write(block_card *c, uint16_t address, uint8_t value) {
    switch (address % REGISTERS) {
    case COMMAND:
        c->offset = 0;
        c->error = check(c, value);
        c->writing = value == WRITE && !c->error;
        if (value == READ && !c->error)
            read_block(c, c->block, c->data);
        break;
    case UNIT:
        c->unit = value;
        break;
    case BLOCK_LOW:
        c->block = (c->block & 0xFF00) | value;
        break;
    case BLOCK_HIGH:
        c->block = (c->block & 0x00FF) | value << 8;
        break;
    case DATA:
        if (c->writing)
            take_byte(c, value);
        break;
    }
}

uint64_t block_card_hash_written(const block_card *c) {
    uint64_t hash = c->written_end;
    for (unsigned i = 0; i * BLOCK_CARD_GROUP < c->written_end; i++)
        if (c->changes[i])
            hash = bytes_hash((bytes){c->changes[i], GROUP_BYTES}, hash + i);
    return hash;
}

void block_card_export(const block_card *c, buffer *out) {
    for (unsigned block = 0; block < GREATER(blocks_in_file(&c->image), c->written_end); block++) {
        uint8_t data[VOLUME_BLOCK_BYTES];
        read_block(c, block, data);
        buffer_add(out, data, sizeof data);
    }
}

void block_card_visit(block_card *c, bytes file, state *s) {
    if (state_loading(s) && file.size) {
        image_file image;
        bool sound = image_open(file, GCR_PRODOS_ORDER, &image, &(error_info){0}) &&
                     image.layout == IMAGE_PRODOS_ORDER;
        state_require(s, sound, "the image in the hard disk");
        block_card_change(c, sound ? &image : NULL);
    }
    state_any(s, 1, &c->unit);
    state_any(s, 2, &c->error);
    state_any(s, 3, &c->block);
    state_uint(s, 4, &c->offset, VOLUME_BLOCK_BYTES - 1);
    state_bool(s, 5, &c->writing);
    state_bytes(s, 6, c->data, sizeof c->data);
    state_uint(s, 7, &c->written_end, c->blocks);
    for (unsigned i = 0; i * BLOCK_CARD_GROUP < c->written_end; i++)
        state_lazy_bytes(s, 8 + i, &c->changes[i], GROUP_BYTES);
}
