#include "proto/frame_tiles.h"

#include <endian.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    LONGEST_STEP = 3, ///< Bytes, without flips.
    MOST_BYTES_A_TILE = 3 * LONGEST_STEP + FRAME_PLANES * (1 + PICTURE_TILE),
};

static uint8_t *put_step(uint8_t *out, enum frame_step step, unsigned number) {
    unsigned code = number << FRAME_STEP_BITS | step;
    for (; code >= 0x80; code >>= 7)
        *out++ = code | 0x80;
    *out = code;
    return out + 1;
}

/// A step that covers `count` tiles, if there are any.
static uint8_t *put_run(uint8_t *out, enum frame_step step, unsigned count) {
    return count ? put_step(out, step, count - 1) : out;
}

/// Bit `plane` of each of eight pixels, the first pixel's highest.
static uint8_t gather(uint64_t pixels, unsigned plane) {
    return (le64toh(pixels) >> plane & UINT64_C(0x0101010101010101)) *
               UINT64_C(0x8040201008040201) >>
           56;
}

static uint8_t *put_flips(uint8_t *out, const frame_tile *flipped) {
    uint64_t any = 0;
    for (unsigned y = 0; y < PICTURE_TILE; y++)
        any |= flipped->rows[y];
    for (unsigned shift = 32; shift >= 8; shift /= 2)
        any |= any >> shift;
    out = put_step(out, FRAME_FLIP, (uint8_t)any);
    for (unsigned planes = (uint8_t)any; planes; planes &= planes - 1) {
        uint8_t *rows_at = out++, rows = 0;
#pragma GCC unroll 8
        for (unsigned y = 0; y < PICTURE_TILE; y++) {
            uint8_t bits = gather(flipped->rows[y], __builtin_ctz(planes));
            *out = bits;
            out += bits != 0;
            rows |= (bits != 0) << y;
        }
        *rows_at = rows;
    }
    return out;
}

/// The shorter way round the ring.
static int distance(unsigned from, unsigned to) {
    return (int)((to - from + FRAME_SLOTS / 2) % FRAME_SLOTS) - FRAME_SLOTS / 2;
}

static unsigned remember(frame_ledger *ledger, uint64_t hash) {
    unsigned slot = ledger->next;
    ledger->next = (slot + 1) % FRAME_SLOTS;
    ledger->hashes[slot] = hash;
    ledger->followers[slot] = slot;
    return slot;
}

void frame_write_steps(frame_ledger *ledger, const picture *now, bytes changes, buffer *out) {
    const frame_change *change = (const frame_change *)changes.data;
    size_t count = changes.size / sizeof *change;
    uint8_t *at = buffer_reserve(out, count * MOST_BYTES_A_TILE);
    if (!at)
        return;
    unsigned last = (ledger->next - 1) % FRAME_SLOTS, index = 0, following = 0;
    for (size_t i = 0; i < count; i++, change++) {
        frame_tile tile = frame_tile_at(now, change->offset);
        uint64_t hash = XXH3_64bits(&tile, sizeof tile);
        unsigned slot = ledger->followers[last];
        bool follows = i && ledger->hashes[slot] == hash;
        if (!follows || change->index != index) {
            at = put_run(at, FRAME_FOLLOW, following);
            at = put_run(at, FRAME_SKIP, change->index - index);
            following = 0;
        }
        uint16_t *known = &ledger->slots_by_hash[hash % COUNT_OF(ledger->slots_by_hash)];
        if (follows) {
            following++;
        } else if (ledger->hashes[*known] == hash) {
            slot = *known;
            at = put_step(at, FRAME_RECALL, zigzag_encode(distance(last, slot)));
        } else {
            slot = *known = remember(ledger, hash);
            at = put_flips(at, &change->flipped);
        }
        if (i)
            ledger->followers[last] = slot;
        last = slot;
        index = change->index + 1;
    }
    out->size = put_run(at, FRAME_FOLLOW, following) - out->data;
}
