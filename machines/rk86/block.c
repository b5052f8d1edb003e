#include "machines/rk86/block.h"

#include "machines/rk86/signal.h"

enum {
    SHORTEST_LEADER = 8, ///< Fewer zeros before an E6 may be a header.
    LONGEST_TRAILER = 16,
    CHECKSUM_BYTES = 2,
};

uint16_t rk86_checksum(bytes data) {
    // Each byte goes into both halves, but the last one into the low half alone.
    uint16_t sum = 0;
    for (size_t i = 0; i + 1 < data.size; i++)
        sum += data.data[i] << 8 | data.data[i];
    return data.size ? (sum & 0xFF00) | (uint8_t)(sum + data.data[data.size - 1]) : 0;
}

static size_t leading_zeros(bytes all) {
    size_t count = 0;
    while (count < all.size && !all.data[count])
        count++;
    return count;
}

rk86_block rk86_block_parse(bytes record) {
    // Every BASIC for this machine starts a saved program with these.
    if (bytes_start_with(record, "\xD3\xD3\xD3", 3))
        return (rk86_block){.state = RK86_BASIC};
    reader in = {.rest = record};
    rk86_block block = {.state = RK86_BLOCK_CUT};
    block.first = reader_be16(&in);
    block.last = reader_be16(&in);
    if (in.failed)
        return block;
    if (block.last < block.first)
        return (rk86_block){.state = RK86_NO_BLOCK};
    block.data = reader_take(&in, block.last - block.first + 1);
    if (in.failed)
        return block;

    size_t trailer = in.rest.size, zeros = reader_take(&in, leading_zeros(in.rest)).size;
    bool synced = reader_u8(&in) == RK86_SYNC;
    block.checksum = reader_be16(&in);
    if (zeros <= LONGEST_TRAILER && synced && !in.failed) {
        block.state = RK86_BLOCK_WHOLE;
        block.rest = in.rest;
    } else if (trailer <= CHECKSUM_BYTES || (zeros <= LONGEST_TRAILER && in.failed)) {
        block.state = RK86_BLOCK_UNSUMMED;
        block.checksum = rk86_checksum(block.data);
    } else {
        block.state = RK86_NO_BLOCK;
    }
    return block;
}

void rk86_block_write(const rk86_block *block, buffer *out) {
    buffer_add_be16(out, block->first);
    buffer_add_be16(out, block->first + block->data.size - 1);
    buffer_add(out, block->data.data, block->data.size);
    buffer_add(out, (const uint8_t[]){0, 0, RK86_SYNC}, 3);
    buffer_add_be16(out, block->checksum);
}

bytes rk86_skip_sync(bytes tape) {
    reader in = {.rest = tape};
    size_t zeros = reader_take(&in, leading_zeros(tape)).size;
    return (!zeros || zeros >= SHORTEST_LEADER) && reader_u8(&in) == RK86_SYNC ? in.rest : tape;
}

void rk86_add_sync(buffer *tape) {
    buffer_fill(tape, 0, RK86_LEADER_BYTES);
    buffer_add_u8(tape, RK86_SYNC);
}
