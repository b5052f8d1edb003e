#include "server/history/container.h"

#include <zstd.h>
#include <zstd_errors.h>

#include "proto/wire.h"

enum {
    MAGIC_BYTES = 8,
    MOST_FIELDS = 4096,
};

bool container_write(const container_format *format, const ProtobufCMessage *contents, buffer *out,
                     error_info *err) {
    buffer packed = {0};
    wire_pack(contents, &packed);
    buffer_add(out, format->magic, MAGIC_BYTES);
    buffer_add_le32(out, format->version);
    size_t size = ZSTD_compressBound(packed.size);
    uint8_t *room = buffer_reserve(out, size);
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    out->failed |= packed.failed || !zstd;
    if (!out->failed) {
        ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
        size = ZSTD_compress2(zstd, room, size, packed.data, packed.size);
        out->failed = ZSTD_isError(size);
        out->size += out->failed ? 0 : size;
    }
    ZSTD_freeCCtx(zstd);
    buffer_free(&packed);
    return buffer_check(out, err);
}

static bool unwrap(const container_format *format, bytes file, size_t size_limit, buffer *packed,
                   error_info *err) {
    if (!file.size)
        return error_raise(err, ERROR_EMPTY_FILE, "the file is empty");
    if (memcmp(file.data, format->magic, LESSER(file.size, MAGIC_BYTES)) != 0)
        return error_raise(err, ERROR_UNKNOWN_FORMAT, "this is not a Mashzal %s", format->name);
    reader in = {.rest = file};
    reader_take(&in, MAGIC_BYTES);
    uint32_t version = reader_le32(&in);
    if (version > format->version)
        return error_raise(err, ERROR_NEWER_VERSION,
                           "this %s has format version %u, and this release reads up to %u; "
                           "update Mashzal",
                           format->name, version, format->version);
    size_t frame = ZSTD_findFrameCompressedSize(in.rest.data, in.rest.size);
    if (in.failed || ZSTD_getErrorCode(frame) == ZSTD_error_srcSize_wrong)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the %s is cut short", format->name);
    unsigned long long size = ZSTD_getFrameContentSize(in.rest.data, in.rest.size);
    if (!version || ZSTD_isError(frame) || size >= ZSTD_CONTENTSIZE_ERROR)
        return error_raise(err, ERROR_DAMAGED_FILE, "the %s is damaged", format->name);
    if (size > size_limit)
        return error_raise(err, ERROR_TOO_LARGE,
                           "the %s unpacks to %llu bytes, more than the limit of %zu", format->name,
                           size, size_limit);
    uint8_t *room = buffer_reserve(packed, size);
    if (!room)
        return buffer_check(packed, err);
    if (ZSTD_decompress(room, size, in.rest.data, frame) != size)
        return error_raise(err, ERROR_DAMAGED_FILE, "the %s is damaged: its checksum is wrong",
                           format->name);
    packed->size = size;
    return true;
}

void *container_read(const container_format *format, bytes file, size_t size_limit,
                     error_info *err) {
    buffer packed = {0};
    void *contents = NULL;
    if (unwrap(format, file, size_limit, &packed, err)) {
        contents = wire_unpack(format->contents, buffer_bytes(&packed), MOST_FIELDS, err);
        if (!contents)
            error_set(err, ERROR_DAMAGED_FILE, "the %s is damaged: %s", format->name, err->phrase);
    }
    buffer_free(&packed);
    return contents;
}
