#include "machines/pravetz8a/disk/gcr.h"

enum {
    SYNC = 0xFF, ///< With two zeros after it, a few of these bring any reader into step.
    FIRST_GAP = 40,
    GAP_BEFORE_DATA = 6,
    GAP_AFTER_DATA = 18,
    MARK_BYTES = 3,
    ADDRESS_BYTES = 4, ///< Volume, track, sector and their sum; two nibbles each.
    /// A data field begins with the low two bits of every byte, three bytes' worth to a nibble.
    LOW_NIBBLES = 86,
    DATA_NIBBLES = LOW_NIBBLES + GCR_SECTOR_BYTES,
    FARTHEST_DATA = 48, ///< Nibbles from an address field to its data.
    MOST_NIBBLES = GCR_MOST_BITS / 8 + 1,
};

static const uint8_t address_mark[MARK_BYTES] = {0xD5, 0xAA, 0x96};
static const uint8_t old_address_mark[MARK_BYTES] = {0xD5, 0xAA, 0xB5};
static const uint8_t data_mark[MARK_BYTES] = {0xD5, 0xAA, 0xAD};
static const uint8_t end_mark[MARK_BYTES] = {0xDE, 0xAA, 0xEB};

/// The bytes with the high bit set, two other ones side by side, and at most one pair of zeros.
static const uint8_t nibble_for[64] = {
    0x96, 0x97, 0x9A, 0x9B, 0x9D, 0x9E, 0x9F, 0xA6, 0xA7, 0xAB, 0xAC, 0xAD, 0xAE, 0xAF, 0xB2, 0xB3,
    0xB4, 0xB5, 0xB6, 0xB7, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE, 0xBF, 0xCB, 0xCD, 0xCE, 0xCF, 0xD3,
    0xD6, 0xD7, 0xD9, 0xDA, 0xDB, 0xDC, 0xDD, 0xDE, 0xDF, 0xE5, 0xE6, 0xE7, 0xE9, 0xEA, 0xEB, 0xEC,
    0xED, 0xEE, 0xEF, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF,
};

/// By the number in a sector's address field.
static const uint8_t place_in_file[][GCR_SECTORS] = {
    [GCR_DOS_ORDER] = {0, 7, 14, 6, 13, 5, 12, 4, 11, 3, 10, 2, 9, 1, 8, 15},
    [GCR_PRODOS_ORDER] = {0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15},
};

unsigned gcr_find_sector(gcr_order in, gcr_order as, unsigned sector) {
    unsigned physical = 0;
    while (place_in_file[as][physical] != sector)
        physical++;
    return place_in_file[in][physical];
}

/// The low two bits of a byte are stored the other way round.
static unsigned swap_pair(unsigned bits) {
    return (bits & 1) << 1 | (bits >> 1 & 1);
}

// Writing.

typedef struct bit_writer {
    uint8_t *room;
    uint32_t count;
} bit_writer;

static bit_writer start_track(uint8_t *room) {
    return (bit_writer){memset(room, 0, GCR_ENCODED_BYTES), 0};
}

static void put_nibble(bit_writer *w, uint8_t nibble) {
    unsigned offset = w->count % 8;
    w->room[w->count / 8] |= nibble >> offset;
    if (offset)
        w->room[w->count / 8 + 1] = nibble << (8 - offset);
    w->count += 8;
}

static void put_gap(bit_writer *w, unsigned length) {
    for (; length; length--, w->count += 2)
        put_nibble(w, SYNC);
}

static void put_mark(bit_writer *w, const uint8_t mark[MARK_BYTES]) {
    for (unsigned i = 0; i < MARK_BYTES; i++)
        put_nibble(w, mark[i]);
}

static void put_address(bit_writer *w, uint8_t volume, uint8_t track, uint8_t sector) {
    const uint8_t field[ADDRESS_BYTES] = {volume, track, sector, volume ^ track ^ sector};
    put_mark(w, address_mark);
    for (unsigned i = 0; i < ADDRESS_BYTES; i++) { // Odd bits, then even bits, between ones.
        put_nibble(w, field[i] >> 1 | 0xAA);
        put_nibble(w, field[i] | 0xAA);
    }
    put_mark(w, end_mark);
}

/// Each six bits are written as their difference from the last, so a final zero gives the sum.
static void put_data(bit_writer *w, const uint8_t *sector) {
    uint8_t sixes[DATA_NIBBLES + 1] = {0};
    for (unsigned i = 0; i < GCR_SECTOR_BYTES; i++) {
        sixes[i % LOW_NIBBLES] |= swap_pair(sector[i]) << i / LOW_NIBBLES * 2;
        sixes[LOW_NIBBLES + i] = sector[i] >> 2;
    }
    put_mark(w, data_mark);
    for (unsigned i = 0, last = 0; i < sizeof sixes; last = sixes[i++])
        put_nibble(w, nibble_for[sixes[i] ^ last]);
    put_mark(w, end_mark);
}

gcr_track gcr_from_sectors(uint8_t *room, const uint8_t sectors[GCR_TRACK_BYTES], gcr_order order,
                           uint8_t volume, uint8_t number) {
    bit_writer w = start_track(room);
    put_gap(&w, FIRST_GAP);
    for (unsigned sector = 0; sector < GCR_SECTORS; sector++) {
        put_address(&w, volume, number, sector);
        put_gap(&w, GAP_BEFORE_DATA);
        put_data(&w, sectors + place_in_file[order][sector] * GCR_SECTOR_BYTES);
        put_gap(&w, GAP_AFTER_DATA);
    }
    return (gcr_track){room, w.count};
}

gcr_track gcr_from_nibbles(uint8_t *room, bytes nibbles) {
    bit_writer w = start_track(room);
    // The file does not say which nibbles had zeros after them. Those in a run of SYNC get them.
    for (size_t i = 0; i < nibbles.size; i++) {
        if (i && nibbles.data[i] == SYNC && nibbles.data[i - 1] == SYNC)
            put_gap(&w, 1);
        else
            put_nibble(&w, nibbles.data[i]);
    }
    return (gcr_track){room, w.count};
}

// Reading.

typedef struct nibble_ring {
    uint8_t nibbles[MOST_NIBBLES];
    size_t count;
} nibble_ring;

/// The first turn only brings the reader into step.
static void read_turn(gcr_track track, nibble_ring *ring) {
    unsigned shifter = 0;
    for (int turn = 0; turn < 2; turn++) {
        ring->count = 0;
        for (uint32_t position = 0; position < track.count; position++) {
            shifter = shifter << 1 | gcr_bit(track, position);
            if (shifter & 0x80) {
                ring->nibbles[ring->count++] = shifter;
                shifter = 0;
            }
        }
    }
}

static uint8_t nibble_at(const nibble_ring *ring, size_t at) {
    return ring->nibbles[at % ring->count];
}

/// Moves `*at` past the next mark that begins before `end`.
static bool find_mark(const nibble_ring *ring, const uint8_t *mark, size_t *at, size_t end) {
    for (; *at < end; ++*at) {
        if (nibble_at(ring, *at) == mark[0] && nibble_at(ring, *at + 1) == mark[1] &&
            nibble_at(ring, *at + 2) == mark[2]) {
            *at += MARK_BYTES;
            return true;
        }
    }
    return false;
}

/// The sector's number, or -1.
static int read_address(const nibble_ring *ring, size_t at) {
    uint8_t field[ADDRESS_BYTES];
    for (unsigned i = 0; i < ADDRESS_BYTES; i++, at += 2)
        field[i] = (nibble_at(ring, at) << 1 | 1) & nibble_at(ring, at + 1);
    return (field[0] ^ field[1] ^ field[2]) == field[3] && field[2] < GCR_SECTORS ? field[2] : -1;
}

static bool read_data(const nibble_ring *ring, size_t at, uint8_t *sector) {
    uint8_t sixes[DATA_NIBBLES + 1];
    for (unsigned i = 0, last = 0; i < sizeof sixes; last = sixes[i++]) {
        const uint8_t *found = memchr(nibble_for, nibble_at(ring, at + i), sizeof nibble_for);
        if (!found)
            return false;
        sixes[i] = (found - nibble_for) ^ last;
    }
    if (sixes[DATA_NIBBLES])
        return false;
    for (unsigned i = 0; i < GCR_SECTOR_BYTES; i++)
        sector[i] =
            sixes[LOW_NIBBLES + i] << 2 | swap_pair(sixes[i % LOW_NIBBLES] >> i / LOW_NIBBLES * 2);
    return true;
}

unsigned gcr_to_sectors(gcr_track track, gcr_order order, uint8_t sectors[GCR_TRACK_BYTES]) {
    nibble_ring ring;
    read_turn(track, &ring);
    unsigned found = 0;
    for (size_t at = 0; find_mark(&ring, address_mark, &at, ring.count);) {
        int sector = read_address(&ring, at);
        size_t data = at;
        if (sector >= 0 && find_mark(&ring, data_mark, &data, at + FARTHEST_DATA) &&
            read_data(&ring, data, sectors + place_in_file[order][sector] * GCR_SECTOR_BYTES))
            found |= 1u << sector;
    }
    return found;
}

void gcr_to_nibbles(gcr_track track, uint8_t *nibbles, size_t size) {
    nibble_ring ring;
    read_turn(track, &ring);
    // Data can be a long run of SYNC too, so only a run before a mark counts as a gap.
    size_t start = 0, longest = 0;
    for (size_t at = 0, run = 0; at < 2 * ring.count; at++) {
        uint8_t nibble = nibble_at(&ring, at);
        if (nibble == address_mark[0] && run > longest) {
            longest = run;
            start = at;
        }
        run = nibble == SYNC ? run + 1 : 0;
    }
    for (size_t i = 0; i < size; i++)
        nibbles[i] = i < ring.count ? nibble_at(&ring, start + i) : SYNC;
}

bool gcr_has_13_sectors(gcr_track track) {
    nibble_ring ring;
    read_turn(track, &ring);
    return find_mark(&ring, old_address_mark, &(size_t){0}, ring.count) &&
           !find_mark(&ring, address_mark, &(size_t){0}, ring.count);
}
