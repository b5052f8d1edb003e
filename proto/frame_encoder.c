#include "proto/frame_encoder.h"

#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>
#include <zstd.h>

#include "proto/frame_tiles.h"

enum {
    SMALLEST_COMPRESSED =
        512, ///< Below this zstd saves little, and takes longer than all the rest.
    ZSTD_LEVEL = 1,
};

static void empty(buffer *b) {
    b->size = 0;
    b->failed = false;
}

/// Lists the touched tiles of a band that differ from `old`, or from zero without one.
/// Returns a bit for each row in which one does.
static uint8_t compare_band(const picture *old, const picture *now, unsigned band,
                            buffer *changes) {
    unsigned columns = now->stride / PICTURE_TILE;
    frame_change *first = (frame_change *)buffer_reserve(changes, columns * sizeof *first);
    if (!first)
        return 0;
    frame_change *change = first;
    uint64_t in_row[PICTURE_TILE] = {0};
    for (uint64_t marks = now->touched[band]; marks; marks &= marks - 1) {
        unsigned x = __builtin_ctzll(marks) * PICTURE_PATCH;
        for (unsigned end = LESSER(x + PICTURE_PATCH, now->stride); x < end; x += PICTURE_TILE) {
            size_t offset = band * PICTURE_TILE * now->stride + x;
            frame_tile flipped = frame_tile_at(now, offset);
            if (old)
                flipped = frame_tile_xor(frame_tile_at(old, offset), &flipped);
            uint64_t any = 0;
#pragma GCC unroll 8
            for (unsigned y = 0; y < PICTURE_TILE; y++)
                any |= flipped.rows[y];
            if (!any)
                continue;
            *change++ = (frame_change){band * columns + x / PICTURE_TILE, offset, flipped};
#pragma GCC unroll 8
            for (unsigned y = 0; y < PICTURE_TILE; y++)
                in_row[y] |= flipped.rows[y];
        }
    }
    changes->size += (change - first) * sizeof *first;
    uint8_t rows = 0;
#pragma GCC unroll 8
    for (unsigned y = 0; y < PICTURE_TILE; y++)
        rows |= (in_row[y] != 0) << y;
    return rows;
}

static frame_rows compare(const picture *old, const picture *now, buffer *changes) {
    frame_rows changed = {0};
    empty(changes);
    for (unsigned band = 0; band < picture_bands(now); band++)
        if (now->touched[band])
            changed.bands[band] = compare_band(old, now, band, changes);
    return changed;
}

static void write_palette(const picture *p, buffer *body) {
    buffer_add_varint(body, p->colours);
    for (unsigned i = 0; i < p->colours; i++) {
        buffer_add_u8(body, p->palette[i] >> 16);
        buffer_add_be16(body, p->palette[i]);
    }
}

static void end_frame(frame_encoder *encoder, frame_scratch *scratch, unsigned flags, buffer *out) {
    buffer *body = &scratch->body;
    if (scratch->changes.size)
        frame_write_steps(encoder->ledger, &encoder->sent, buffer_bytes(&scratch->changes), body);
    out->failed |= body->failed || scratch->changes.failed;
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

/// From here on the stream counts on nothing that has been sent.
static void forget(frame_encoder *encoder) {
    if (!encoder->ledger)
        encoder->ledger = must_allocate(1, sizeof *encoder->ledger);
    memset(encoder->ledger, 0, sizeof *encoder->ledger);
    encoder->last_changes = 0;
}

void frame_encode_key(frame_encoder *encoder, frame_scratch *scratch, buffer *out) {
    picture *sent = &encoder->sent;
    empty(&scratch->body);
    buffer_add_varint(&scratch->body, sent->width);
    buffer_add_varint(&scratch->body, sent->height);
    write_palette(sent, &scratch->body);
    picture_touch(sent, 0, sent->height);
    compare(NULL, sent, &scratch->changes);
    // Those who join have not seen what came before the keyframe, and the others do not see it.
    forget(encoder);
    end_frame(encoder, scratch, FRAME_KEY | FRAME_PALETTE, out);
    forget(encoder);
}

/// Lists the changes, after a scroll if one is worth it. Returns the flag for that.
static unsigned find_changes(frame_encoder *encoder, frame_scratch *scratch, picture *now) {
    picture *sent = &encoder->sent;
    frame_rows changed = compare(sent, now, &scratch->changes);
    if (!scratch->changes.size)
        return 0;
    frame_scroll scroll = frame_find_scroll(&encoder->scroller, sent, now, &changed);
    if (!scroll.count)
        return 0;
    buffer_add_varint(&scratch->body, scroll.from);
    buffer_add_varint(&scratch->body, scroll.to);
    buffer_add_varint(&scratch->body, scroll.count);
    memmove(picture_row(sent, scroll.to), picture_row(sent, scroll.from),
            (size_t)scroll.count * sent->stride);
    picture_touch(now, scroll.to, scroll.count);
    compare(sent, now, &scratch->changes);
    return FRAME_SCROLL;
}

static frame_kind encode_delta(frame_encoder *encoder, frame_scratch *scratch, picture *now,
                               unsigned flags, buffer *out) {
    const buffer *list = &scratch->changes;
    empty(&scratch->body);
    if (flags & FRAME_PALETTE)
        write_palette(now, &scratch->body);
    flags |= find_changes(encoder, scratch, now);
    if (!flags && !list->size && !list->failed)
        return FRAME_UNCHANGED;
    const frame_change *changes = (const frame_change *)list->data;
    for (size_t i = 0; i < list->size / sizeof *changes; i++) {
        frame_tile tile = frame_tile_at(now, changes[i].offset);
        frame_tile_put(&encoder->sent, changes[i].offset, &tile);
    }
    uint64_t hash = XXH3_64bits(list->data, list->size);
    if (!flags && hash == encoder->last_changes)
        buffer_add_u8(out, FRAME_UNDO);
    else
        end_frame(encoder, scratch, flags, out);
    encoder->last_changes = hash;
    return FRAME_IS_DELTA;
}

frame_kind frame_encode(frame_encoder *encoder, frame_scratch *scratch, picture *now, buffer *out) {
    picture *sent = &encoder->sent;
    bool recoloured = sent->colours != now->colours ||
                      memcmp(sent->palette, now->palette, now->colours * sizeof *now->palette) != 0;
    if (recoloured)
        picture_set_palette(sent, now->palette, now->colours);
    frame_kind kind = FRAME_IS_KEY;
    if (picture_resize(sent, now->width, now->height)) {
        memcpy(sent->pixels, now->pixels, (size_t)now->height * now->stride);
        frame_encode_key(encoder, scratch, out);
    } else {
        kind = encode_delta(encoder, scratch, now, recoloured ? FRAME_PALETTE : 0, out);
    }
    memset(now->touched, 0, picture_bands(now) * sizeof *now->touched);
    return kind;
}

void frame_encoder_free(frame_encoder *encoder) {
    picture_free(&encoder->sent);
    free(encoder->ledger);
    *encoder = (frame_encoder){0};
}

void frame_scratch_free(frame_scratch *scratch) {
    ZSTD_freeCCtx(scratch->zstd);
    buffer_free(&scratch->changes);
    buffer_free(&scratch->body);
    scratch->zstd = NULL;
}
