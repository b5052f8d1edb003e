#include "base/bytes.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

bool bytes_all_zero(bytes all) {
    return all.size == 0 || (all.data[0] == 0 && memcmp(all.data, all.data + 1, all.size - 1) == 0);
}

uint64_t bytes_hash(bytes all, uint64_t seed) {
    return all.size ? XXH3_64bits_withSeed(all.data, all.size, seed) : seed;
}

bytes reader_take(reader *r, size_t size) {
    if (size > r->rest.size) {
        r->failed = true;
        r->rest.size = 0;
        return (bytes){r->rest.data, 0};
    }
    bytes taken = {r->rest.data, size};
    if (size)
        r->rest = (bytes){r->rest.data + size, r->rest.size - size};
    return taken;
}

uint8_t reader_u8(reader *r) {
    bytes taken = reader_take(r, 1);
    return taken.size ? taken.data[0] : 0;
}

uint16_t reader_le16(reader *r) {
    unsigned low = reader_u8(r);
    return low | reader_u8(r) << 8;
}

uint16_t reader_be16(reader *r) {
    return __builtin_bswap16(reader_le16(r));
}

uint32_t reader_le32(reader *r) {
    uint32_t low = reader_le16(r);
    return low | (uint32_t)reader_le16(r) << 16;
}

uint64_t reader_varint(reader *r) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        uint8_t byte = reader_u8(r);
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (!(byte & 0x80))
            return value;
    }
    r->failed = true;
    return 0;
}
