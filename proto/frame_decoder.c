#include "proto/frame_decoder.h"

#include <stdlib.h>
#include <zstd.h>

#include "proto/frame_format.h"

/// The tiles that came last, in a ring.
typedef struct frame_memory {
    frame_tile tiles[FRAME_SLOTS];
    uint16_t followers[FRAME_SLOTS];
    unsigned next; ///< The slot that is filled next.
} frame_memory;

/// Where the steps of one frame have got to.
typedef struct tile_reader {
    frame_decoder *decoder;
    unsigned index, left;
    bool has_last;
    unsigned last; ///< The slot of the last tile. Before the first, the one filled last.
} tile_reader;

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
    memset(p->palette, 0, sizeof p->palette);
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

static void flip(picture *p, const frame_change *change) {
    frame_tile tile = frame_tile_xor(frame_tile_at(p, change->offset), &change->flipped);
    frame_tile_put(p, change->offset, &tile);
    picture_touch_area(p, change->offset % p->stride, change->offset / p->stride, 1, 1);
}

static unsigned offset_of(const tile_reader *r) {
    unsigned stride = r->decoder->picture.stride, x = r->index * PICTURE_TILE;
    return x / stride * stride * PICTURE_TILE + x % stride;
}

/// Replaces the next tile with a remembered one.
static void place(tile_reader *r, unsigned slot) {
    frame_memory *memory = r->decoder->memory;
    picture *p = &r->decoder->picture;
    frame_change change = {.index = r->index, .offset = offset_of(r)};
    change.flipped = frame_tile_xor(frame_tile_at(p, change.offset), &memory->tiles[slot]);
    flip(p, &change);
    buffer_add(&r->decoder->changes, &change, sizeof change);
    if (r->has_last)
        memory->followers[r->last] = slot;
    r->has_last = true;
    r->last = slot;
    r->index++;
    r->left--;
}

/// Remembers the next tile with some of its bits flipped, and returns the slot.
static unsigned read_flips(const tile_reader *r, unsigned planes, reader *in) {
    frame_memory *memory = r->decoder->memory;
    frame_tile tile = frame_tile_at(&r->decoder->picture, offset_of(r));
    for (; planes; planes &= planes - 1)
        for (unsigned rows = reader_u8(in); rows; rows &= rows - 1)
            tile.rows[__builtin_ctz(rows)] ^= picture_spread(reader_u8(in))
                                              << __builtin_ctz(planes);
    unsigned slot = memory->next;
    memory->next = (slot + 1) % FRAME_SLOTS;
    memory->tiles[slot] = tile;
    memory->followers[slot] = slot;
    return slot;
}

static bool read_step(tile_reader *r, reader *in) {
    uint64_t code = reader_varint(in), number = code >> FRAME_STEP_BITS;
    unsigned step = code % (1 << FRAME_STEP_BITS);
    static const unsigned bounds[] = {
        [FRAME_RECALL] = FRAME_SLOTS, [FRAME_FLIP] = 1 << FRAME_PLANES};
    if (in->failed || !r->left || number >= (step < FRAME_RECALL ? r->left : bounds[step]))
        return false;
    if (step == FRAME_SKIP) {
        r->index += number + 1;
        r->left -= number + 1;
    } else if (step == FRAME_FOLLOW) {
        for (uint64_t i = 0; i <= number; i++)
            place(r, r->decoder->memory->followers[r->last]);
    } else if (step == FRAME_RECALL) {
        place(r, (r->last + (unsigned)zigzag_decode(number)) % FRAME_SLOTS);
    } else {
        place(r, read_flips(r, number, in));
    }
    return !in->failed;
}

static bool read_steps(frame_decoder *decoder, reader *in) {
    const picture *p = &decoder->picture;
    if (!decoder->memory)
        decoder->memory = must_allocate(1, sizeof *decoder->memory);
    tile_reader r = {.decoder = decoder,
                     .left = p->stride / PICTURE_TILE * picture_bands(p),
                     .last = (decoder->memory->next - 1) % FRAME_SLOTS};
    decoder->changes.size = 0;
    decoder->changes.failed = false;
    while (in->rest.size)
        if (!read_step(&r, in))
            return false;
    return !in->failed && !decoder->changes.failed;
}

static void undo(frame_decoder *decoder) {
    const frame_change *changes = (const frame_change *)decoder->changes.data;
    for (size_t i = 0; i < decoder->changes.size / sizeof *changes; i++)
        flip(&decoder->picture, &changes[i]);
}

/// Returns what is wrong, or NULL.
static const char *apply(frame_decoder *decoder, reader *in) {
    picture *p = &decoder->picture;
    unsigned flags = reader_u8(in);
    bool is_undo = flags == FRAME_UNDO && !in->rest.size;
    if (in->failed || (flags & ~FRAME_BODY_FLAGS && !is_undo) ||
        (flags & FRAME_KEY && !(flags & FRAME_PALETTE)))
        return "its flags are unknown";
    if (!(flags & FRAME_KEY) && !decoder->in_step)
        return "a keyframe must come first";
    if (is_undo) {
        undo(decoder);
        return NULL;
    }
    if (flags & FRAME_ZSTD && !decompress(decoder, in))
        return "it does not decompress";
    if (flags & FRAME_KEY && !read_size(p, in))
        return "its size is impossible";
    if (flags & FRAME_PALETTE && !read_palette(p, in))
        return "its palette is impossible";
    if (flags & FRAME_SCROLL && !read_scroll(p, in))
        return "it scrolls past the edge";
    return read_steps(decoder, in) ? NULL : "its tiles do not fit";
}

bool frame_decode(frame_decoder *decoder, bytes frame, error_info *err) {
    const char *fault = apply(decoder, &(reader){.rest = frame});
    decoder->in_step = !fault;
    return !fault || error_raise(err, ERROR_MALFORMED_MESSAGE, "cannot decode a frame: %s", fault);
}

void frame_decoder_free(frame_decoder *decoder) {
    picture_free(&decoder->picture);
    free(decoder->memory);
    buffer_free(&decoder->changes);
    ZSTD_freeDCtx(decoder->zstd);
    buffer_free(&decoder->unpacked);
    *decoder = (frame_decoder){0};
}
