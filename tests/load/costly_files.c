#include "load/costly_files.h"

#define ZLIB_CONST
#include <zlib.h>

#include "tests/support/check.h"

enum {
    BLOCK_BYTES = 512, ///< The largest disk is one block short of 32 MiB.
    HEADER_BYTES = 64,
    PRODOS_ORDER = 1,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS,
    MEMORY_LEVEL = 8,
};

buffer costly_disk(size_t mebibytes, uint8_t fill) {
    buffer disk = {0}, packed = {0};
    uint32_t size = (mebibytes << 20) - BLOCK_BYTES;
    const uint32_t header[] = {1 << 16 | HEADER_BYTES, PRODOS_ORDER, 0,
                               size / BLOCK_BYTES,     HEADER_BYTES, size};
    buffer_printf(&disk, "2IMGtest");
    for (size_t i = 0; i < COUNT_OF(header); i++)
        buffer_add_le32(&disk, header[i]);
    buffer_fill(&disk, 0, HEADER_BYTES - disk.size);
    buffer_fill(&disk, fill, size);
    z_stream z = {.next_in = disk.data, .avail_in = disk.size, .avail_out = disk.size / 100};
    z.next_out = buffer_reserve(&packed, z.avail_out);
    assert_int_equal(
        deflateInit2(&z, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL, Z_RLE),
        Z_OK);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    packed.size = z.total_out;
    deflateEnd(&z);
    buffer_free(&disk);
    return packed;
}
