#include "machines/lviv/signal.h"

enum {
    SHORT_PULSE = 708, ///< Half a short cycle, as the firmware writes it: 785 bit/s.
    HEADER_LEADER_BITS = 5120,
    BODY_LEADER_BITS = 1280,
    TYPE_COPIES = 10,

    // BASIC's SAVE writes text in blocks, and fills the last one up.
    TYPE_TEXT = 0xEA,
    TEXT_BLOCK_BYTES = 256,
    END_OF_TEXT = 0x1A,

    // What is taken for a leader, and for a block's end.
    LEADER_CYCLES = 256,
    SHORTEST_CYCLE = SHORT_PULSE,
    LONGEST_CYCLE = SHORT_PULSE * 4,
    MOST_STOP_PULSES = 200,
};

static void add_bit(buffer *pulses, bool bit) {
    for (unsigned i = 0; i < (bit ? 4 : 2); i++)
        buffer_add_varint(pulses, bit ? SHORT_PULSE : 2 * SHORT_PULSE);
}

static void add_block(buffer *pulses, unsigned leader_bits, bytes contents) {
    buffer_add_varint(pulses, LVIV_TAPE_PAUSE);
    buffer_add_varint(pulses, SHORT_PULSE);
    for (unsigned i = 0; i < leader_bits; i++)
        add_bit(pulses, 1);
    for (size_t i = 0; i < contents.size; i++)
        for (unsigned frame = 3 << 9 | contents.data[i] << 1; frame; frame >>= 1)
            add_bit(pulses, frame & 1);
}

void lviv_signal_add_file(buffer *pulses, bytes file) {
    uint8_t header[TYPE_COPIES + LVIV_NAME_BYTES];
    memset(header, file.data[0], TYPE_COPIES);
    memcpy(header + TYPE_COPIES, file.data + 1, LVIV_NAME_BYTES);
    add_block(pulses, HEADER_LEADER_BITS, (bytes){header, sizeof header});
    reader body = {.rest = {file.data + LVIV_HEADER_BYTES, file.size - LVIV_HEADER_BYTES}};
    size_t most = file.data[0] == TYPE_TEXT ? TEXT_BLOCK_BYTES : SIZE_MAX;
    do
        add_block(pulses, BODY_LEADER_BITS, reader_take(&body, LESSER(most, body.rest.size)));
    while (body.rest.size);
}

static bool at_end(const lviv_decoder *d) {
    return d->player->offset >= d->pulses.size;
}

/// Plays the next whole pulse. The end of the tape is an endless one.
static uint64_t next_pulse(lviv_decoder *d) {
    if (at_end(d))
        return UINT32_MAX;
    tape_player *player = d->player;
    reader ahead = {.rest = {d->pulses.data + player->offset, d->pulses.size - player->offset}};
    uint64_t length = reader_varint(&ahead);
    player->offset = ahead.failed ? d->pulses.size : d->pulses.size - ahead.rest.size;
    // The rest of a pulse that had begun is passed over too.
    player->level ^= !player->remaining;
    player->remaining = 0;
    return LESSER(length, UINT32_MAX);
}

/// Two pulses. Their sum stays right on a tape whose high and low halves are unequal.
static uint64_t next_cycle(lviv_decoder *d) {
    uint64_t first = next_pulse(d);
    return first + next_pulse(d);
}

static void follow_speed(lviv_decoder *d, uint32_t cycle) {
    d->cycle = (d->cycle * 7 + cycle + 4) / 8;
}

bool lviv_signal_find_leader(lviv_decoder *d) {
    for (unsigned steady = 0; steady < LEADER_CYCLES;) {
        if (at_end(d))
            return false;
        uint64_t cycle = next_cycle(d);
        if (cycle < SHORTEST_CYCLE || cycle > LONGEST_CYCLE) {
            steady = 0;
        } else if (cycle < d->cycle * 3 / 4 || cycle > d->cycle * 5 / 4) {
            steady = 0;
            d->cycle = cycle;
        } else {
            steady++;
            follow_speed(d, cycle);
        }
    }
    return true;
}

/// Gives up if more than `most_pulses` come before the start bit.
static int read_byte(lviv_decoder *d, size_t most_pulses) {
    uint64_t pulse;
    while ((pulse = next_pulse(d)) <= d->cycle * 3 / 4)
        if (!most_pulses--)
            return -1;
    if (pulse > d->cycle * 2)
        return -1;
    next_pulse(d);
    int value = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        uint64_t cycle = next_cycle(d);
        if (cycle > d->cycle * 4)
            return -1;
        if (cycle < LESSER(d->cycle * 3 / 2, LONGEST_CYCLE)) {
            value |= 1 << bit;
            follow_speed(d, cycle);
            next_cycle(d);
        }
    }
    return value;
}

int lviv_signal_read_byte(lviv_decoder *d) {
    return read_byte(d, SIZE_MAX);
}

bool lviv_signal_is_block(bytes pulses) {
    enum {
        LONGEST_LEADER_BYTES =
            1 << 17,     ///< Twenty seconds. This bounds the cost of an endless tone.
        STOP_CYCLES = 3, ///< The fourth may run into the silence after the block.
    };
    pulses.size = LESSER(pulses.size, LONGEST_LEADER_BYTES);
    lviv_decoder d = {&(tape_player){0}, pulses, 0};
    if (!lviv_signal_find_leader(&d) || lviv_signal_read_byte(&d) < 0)
        return false;
    for (unsigned i = 0; i < STOP_CYCLES; i++)
        if (next_cycle(&d) > d.cycle * 3 / 2)
            return false;
    return true;
}

/// Appends bytes until `out` holds `size` or the block ends.
static void read_up_to(lviv_decoder *d, buffer *out, size_t size) {
    for (int byte; out->size < size && (byte = read_byte(d, MOST_STOP_PULSES)) >= 0;)
        buffer_add_u8(out, byte);
}

/// The first byte of the next block, or -1 at the end of the tape.
static int open_block(lviv_decoder *d) {
    int byte = -1;
    while (byte < 0 && lviv_signal_find_leader(d))
        byte = lviv_signal_read_byte(d);
    return byte;
}

static bool read_header(lviv_decoder *d, buffer *file) {
    for (int type; (type = open_block(d)) >= 0;) {
        unsigned copies = 1;
        while (copies < TYPE_COPIES && read_byte(d, MOST_STOP_PULSES) == type)
            copies++;
        if (copies < TYPE_COPIES)
            continue;
        file->size = 0;
        buffer_add_u8(file, type);
        read_up_to(d, file, LVIV_HEADER_BYTES);
        if (file->size == LVIV_HEADER_BYTES)
            return true;
    }
    return false;
}

bool lviv_signal_read_file(lviv_decoder *d, buffer *file) {
    if (!read_header(d, file))
        return false;
    int first = open_block(d);
    if (first >= 0)
        buffer_add_u8(file, first);
    size_t size = SIZE_MAX;
    // Code gives its length, so the noise that may follow it on a real tape is left out.
    if (file->data[0] == LVIV_TYPE_CODE) {
        read_up_to(d, file, LVIV_HEADER_BYTES + LVIV_ADDRESS_BYTES);
        reader body = {.rest = buffer_bytes(file)};
        reader_take(&body, LVIV_HEADER_BYTES);
        uint16_t start = reader_le16(&body), end = reader_le16(&body);
        size = file->size + (uint16_t)(end - start) + 1;
    }
    read_up_to(d, file, size);
    while (file->data[0] == TYPE_TEXT && !file->failed &&
           file->data[file->size - 1] != END_OF_TEXT && (first = open_block(d)) >= 0) {
        buffer_add_u8(file, first);
        read_up_to(d, file, size);
    }
    return !file->failed;
}
