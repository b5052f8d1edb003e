#include "proto/frame_decoder.h"

#include <zstd.h>

#include "proto/frame_format.h"

static bool decompress(frame_decoder *decoder, reader *in) {
    unsigned long long size = ZSTD_getFrameContentSize(in->rest.data, in->rest.size);
    if (size > FRAME_MAX_BODY)
        return false;
    if (!decoder->zstd)
        decoder->zstd = ZSTD_createDCtx();
    uint8_t *room = buffer_reserve(&decoder->unpacked, size);
    if (!room || !decoder->zstd ||
        ZSTD_decompressDCtx(decoder->zstd, room, size, in->rest.data, in->rest.size) != size)
        return false;
    in->rest = (bytes){room, size};
    return true;
}

static bool read_size(picture *p, reader *in) {
    uint64_t width = reader_varint(in), height = reader_varint(in);
    if (!width || width > PICTURE_MAX_SIDE || !height || height > PICTURE_MAX_SIDE)
        return false;
    if (!picture_resize(p, width, height))
        memset(p->pixels, 0, (size_t)picture_bands(p) * PICTURE_TILE * p->stride);
    return true;
}

static bool read_palette(picture *p, reader *in) {
    uint64_t colours = reader_varint(in);
    if (!colours || colours > PICTURE_MAX_COLOURS)
        return false;
    p->colours = colours;
    for (unsigned i = 0; i < colours; i++) {
        uint32_t red = reader_u8(in);
        p->palette[i] = red << 16 | reader_be16(in);
    }
    picture_touch(p, 0, p->height);
    return true;
}

static bool read_scroll(picture *p, reader *in) {
    uint64_t from = reader_varint(in), to = reader_varint(in), count = reader_varint(in);
    if (count > p->height || from > p->height - count || to > p->height - count)
        return false;
    memmove(picture_row(p, to), picture_row(p, from), count * p->stride);
    picture_touch(p, to, count);
    return true;
}

static void unpack_tile(picture *p, unsigned index, const uint8_t *packed, unsigned planes) {
    unsigned columns = p->stride / PICTURE_TILE, band = index / columns;
    uint8_t *pixels = picture_row(p, band * PICTURE_TILE) + index % columns * PICTURE_TILE;
    for (unsigned y = 0; y < PICTURE_TILE; y++, pixels += p->stride) {
        uint64_t eight = 0;
        for (unsigned plane = 0; plane < planes; plane++)
            eight |= picture_spread(packed[plane * PICTURE_TILE + y]) << plane;
        memcpy(pixels, &eight, sizeof eight);
    }
    p->touched[band] = true;
}

static bool read_tiles(picture *p, reader *in) {
    unsigned total = p->stride / PICTURE_TILE * picture_bands(p), planes = frame_planes(p->colours);
    uint64_t run_count = reader_varint(in);
    if (run_count > total)
        return false;
    reader runs = *in;
    for (uint64_t i = 0; i < 2 * run_count; i++)
        reader_varint(in);
    for (unsigned index = 0; run_count--;) {
        uint64_t skip = reader_varint(&runs), count = reader_varint(&runs);
        if (skip > total - index || count > total - index - skip)
            return false;
        for (index += skip; count--; index++) {
            bytes packed = reader_take(in, planes * PICTURE_TILE);
            if (in->failed)
                return false;
            unpack_tile(p, index, packed.data, planes);
        }
    }
    return !in->failed && !in->rest.size;
}

/// Returns what is wrong, or NULL.
static const char *apply(frame_decoder *decoder, reader *in) {
    picture *p = &decoder->picture;
    unsigned flags = reader_u8(in);
    if (in->failed || flags & ~FRAME_ALL_FLAGS || (flags & FRAME_KEY && !(flags & FRAME_PALETTE)))
        return "its flags are unknown";
    if (!(flags & FRAME_KEY) && !decoder->in_step)
        return "a keyframe must come first";
    if (flags & FRAME_ZSTD && !decompress(decoder, in))
        return "it does not decompress";
    if (flags & FRAME_KEY && !read_size(p, in))
        return "its size is impossible";
    if (flags & FRAME_PALETTE && !read_palette(p, in))
        return "its palette is impossible";
    if (flags & FRAME_SCROLL && !read_scroll(p, in))
        return "it scrolls past the edge";
    return read_tiles(p, in) ? NULL : "its tiles do not fit";
}

bool frame_decode(frame_decoder *decoder, bytes frame, error_info *err) {
    const char *fault = apply(decoder, &(reader){.rest = frame});
    decoder->in_step = !fault;
    return !fault || error_raise(err, ERROR_MALFORMED_MESSAGE, "cannot decode a frame: %s", fault);
}

void frame_decoder_free(frame_decoder *decoder) {
    picture_free(&decoder->picture);
    ZSTD_freeDCtx(decoder->zstd);
    buffer_free(&decoder->unpacked);
    *decoder = (frame_decoder){0};
}
