#include "proto/frame_encoder.h"

#include <endian.h>
#include <zstd.h>

#include "proto/frame_format.h"
#include "proto/frame_scroll.h"

enum {
    SMALLEST_COMPRESSED = 48, ///< Below this zstd's own header outweighs what it saves.
    ZSTD_LEVEL = 1,
};

/// Collects replaced tiles, in rising order, as runs and planes.
typedef struct tile_writer {
    frame_scratch *scratch;
    const picture *now;
    unsigned planes;
    unsigned runs, last_end, run_start, run_end;
} tile_writer;

ALWAYS_INLINE uint64_t load_pixels(const uint8_t *pixels) {
    uint64_t eight;
    memcpy(&eight, pixels, sizeof eight);
    return le64toh(eight);
}

static void close_run(tile_writer *w) {
    if (w->run_end == w->run_start)
        return;
    buffer_add_varint(&w->scratch->runs, w->run_start - w->last_end);
    buffer_add_varint(&w->scratch->runs, w->run_end - w->run_start);
    w->last_end = w->run_end;
    w->runs++;
}

static void pack_tile(const uint8_t *pixels, size_t stride, unsigned planes, uint8_t *out) {
    for (unsigned y = 0; y < PICTURE_TILE; y++) {
        uint64_t eight = load_pixels(pixels + y * stride);
        // The product gathers the low bit of each byte in its top byte, first pixel highest.
        for (unsigned plane = 0; plane < planes; plane++, eight >>= 1)
            out[plane * PICTURE_TILE + y] =
                (eight & UINT64_C(0x0101010101010101)) * UINT64_C(0x8040201008040201) >> 56;
    }
}

/// Writes the tiles of a band that differ from `old`, or from zero without one, in the given rows.
static void write_band(tile_writer *w, const picture *old, unsigned band, const bool *changed) {
    static const uint8_t zeros[PICTURE_MAX_SIDE];
    const picture *now = w->now;
    unsigned columns = now->stride / PICTURE_TILE, top = band * PICTURE_TILE;
    uint64_t differs[PICTURE_MAX_SIDE / PICTURE_TILE];
    memset(differs, 0, columns * sizeof *differs);
    for (unsigned y = top; y < top + PICTURE_TILE; y++) {
        const uint8_t *a = picture_row(now, y), *b = old ? picture_row(old, y) : zeros;
        if (old && !changed[y])
            continue;
        for (size_t x = 0; x < columns; x++)
            differs[x] |= load_pixels(a + x * PICTURE_TILE) ^ load_pixels(b + x * PICTURE_TILE);
    }
    buffer *tiles = &w->scratch->tiles;
    if (!buffer_reserve(tiles, (size_t)now->stride * w->planes))
        return;
    for (unsigned x = 0; x < columns; x++) {
        if (!differs[x])
            continue;
        unsigned index = band * columns + x;
        if (index != w->run_end) {
            close_run(w);
            w->run_start = index;
        }
        w->run_end = index + 1;
        pack_tile(picture_row(now, top) + x * PICTURE_TILE, now->stride, w->planes,
                  tiles->data + tiles->size);
        tiles->size += w->planes * PICTURE_TILE;
    }
}

static tile_writer begin_frame(frame_scratch *scratch, const picture *now, unsigned flags) {
    buffer *parts[] = {&scratch->body, &scratch->runs, &scratch->tiles};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i]->size = 0;
        parts[i]->failed = false;
    }
    if (flags & FRAME_KEY) {
        buffer_add_varint(&scratch->body, now->width);
        buffer_add_varint(&scratch->body, now->height);
    }
    if (flags & FRAME_PALETTE) {
        buffer_add_varint(&scratch->body, now->colours);
        for (unsigned i = 0; i < now->colours; i++) {
            buffer_add_u8(&scratch->body, now->palette[i] >> 16);
            buffer_add_be16(&scratch->body, now->palette[i]);
        }
    }
    return (tile_writer){.scratch = scratch, .now = now, .planes = frame_planes(now->colours)};
}

static void end_frame(tile_writer *w, unsigned flags, buffer *out) {
    frame_scratch *scratch = w->scratch;
    buffer *body = &scratch->body;
    close_run(w);
    buffer_add_varint(body, w->runs);
    buffer_add(body, scratch->runs.data, scratch->runs.size);
    buffer_add(body, scratch->tiles.data, scratch->tiles.size);
    out->failed |= body->failed || scratch->runs.failed || scratch->tiles.failed;
    uint8_t *room = buffer_reserve(out, 1 + body->size);
    if (!room)
        return;
    size_t size = body->size;
    if (size >= SMALLEST_COMPRESSED && !scratch->zstd)
        scratch->zstd = ZSTD_createCCtx();
    if (size >= SMALLEST_COMPRESSED && scratch->zstd)
        size = ZSTD_compressCCtx(scratch->zstd, room + 1, size - 1, body->data, size, ZSTD_LEVEL);
    // An error, such as "it did not shrink", reads as a huge size.
    bool compressed = size < body->size;
    if (!compressed)
        memcpy(room + 1, body->data, body->size);
    room[0] = flags | (compressed ? FRAME_ZSTD : 0);
    out->size += 1 + LESSER(size, body->size);
}

void frame_encode_key(const frame_encoder *encoder, frame_scratch *scratch, buffer *out) {
    tile_writer w = begin_frame(scratch, &encoder->sent, FRAME_KEY | FRAME_PALETTE);
    for (unsigned band = 0; band < picture_bands(&encoder->sent); band++)
        write_band(&w, NULL, band, NULL);
    end_frame(&w, FRAME_KEY | FRAME_PALETTE, out);
}

static bool mark_changed_rows(const picture *old, const picture *now, unsigned first,
                              unsigned count, bool *changed) {
    bool any = false;
    for (unsigned y = first; y < first + count; y++) {
        changed[y] = memcmp(picture_row(old, y), picture_row(now, y), now->stride) != 0;
        any |= changed[y];
    }
    return any;
}

static void encode_delta(frame_encoder *encoder, frame_scratch *scratch, const picture *now,
                         unsigned flags, bool *changed, buffer *out) {
    picture *sent = &encoder->sent;
    tile_writer w = begin_frame(scratch, now, flags);
    frame_scroll scroll = frame_find_scroll(sent, now, changed, &encoder->last_scroll);
    if (scroll.count) {
        flags |= FRAME_SCROLL;
        buffer_add_varint(&scratch->body, scroll.from);
        buffer_add_varint(&scratch->body, scroll.to);
        buffer_add_varint(&scratch->body, scroll.count);
        memmove(picture_row(sent, scroll.to), picture_row(sent, scroll.from),
                (size_t)scroll.count * sent->stride);
        mark_changed_rows(sent, now, scroll.to, scroll.count, changed);
    }
    for (unsigned band = 0; band < picture_bands(now); band++) {
        unsigned top = band * PICTURE_TILE;
        if (!load_pixels((const uint8_t *)changed + top))
            continue;
        write_band(&w, sent, band, changed);
        memcpy(picture_row(sent, top), picture_row(now, top), (size_t)PICTURE_TILE * now->stride);
    }
    end_frame(&w, flags, out);
}

frame_kind frame_encode(frame_encoder *encoder, frame_scratch *scratch, picture *now, buffer *out) {
    picture *sent = &encoder->sent;
    bool recoloured = sent->colours != now->colours ||
                      memcmp(sent->palette, now->palette, now->colours * sizeof *now->palette) != 0;
    if (recoloured)
        picture_set_palette(sent, now->palette, now->colours);
    if (picture_resize(sent, now->width, now->height)) {
        memcpy(sent->pixels, now->pixels, (size_t)now->height * now->stride);
        memset(now->touched, 0, sizeof now->touched);
        frame_encode_key(encoder, scratch, out);
        return FRAME_IS_KEY;
    }
    bool changed[PICTURE_MAX_SIDE] = {0}, any = recoloured;
    for (unsigned band = 0; band < picture_bands(now); band++) {
        if (now->touched[band])
            any |= mark_changed_rows(sent, now, band * PICTURE_TILE, PICTURE_TILE, changed);
        now->touched[band] = false;
    }
    if (!any)
        return FRAME_UNCHANGED;
    encode_delta(encoder, scratch, now, recoloured ? FRAME_PALETTE : 0, changed, out);
    return FRAME_IS_DELTA;
}

void frame_encoder_free(frame_encoder *encoder) {
    picture_free(&encoder->sent);
    encoder->last_scroll = 0;
}

void frame_scratch_free(frame_scratch *scratch) {
    ZSTD_freeCCtx(scratch->zstd);
    buffer_free(&scratch->body);
    buffer_free(&scratch->runs);
    buffer_free(&scratch->tiles);
    scratch->zstd = NULL;
}
