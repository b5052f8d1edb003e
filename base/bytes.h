// Borrowed bytes, and a reader that cannot run past their end.
#pragma once

#include <string.h>

#include "base/basics.h"

typedef struct bytes {
    const uint8_t *data;
    size_t size;
} bytes;

static inline bytes bytes_of_text(const char *text) {
    return (bytes){(const uint8_t *)text, strlen(text)};
}

static inline bool bytes_start_with(bytes all, const void *prefix, size_t size) {
    return all.size >= size && memcmp(all.data, prefix, size) == 0;
}

bool bytes_all_zero(bytes all);

/// A quick hash that tells of changes, and is no defence against forgery. To hash several pieces,
/// pass each result on as `seed`.
uint64_t bytes_hash(bytes all, uint64_t seed);

/// Reading past the end gives zeros and sets `failed`, so a parser checks once, at its end.
typedef struct reader {
    bytes rest;
    bool failed;
} reader;

/// The next `size` bytes, or none if fewer are left.
bytes reader_take(reader *r, size_t size);
uint8_t reader_u8(reader *r);
uint16_t reader_le16(reader *r);
uint16_t reader_be16(reader *r);
uint32_t reader_le32(reader *r);
/// Seven bits a byte, low bits first, as in protobuf.
uint64_t reader_varint(reader *r);

/// Interleaves signed numbers (0, -1, 1, -2, ...) so that small ones make short varints.
static inline uint64_t zigzag_encode(int64_t value) {
    return value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1;
}

static inline int64_t zigzag_decode(uint64_t value) {
    return (int64_t)(value & 1 ? ~(value >> 1) : value >> 1);
}
