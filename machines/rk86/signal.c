#include "machines/rk86/signal.h"

enum {
    HALF_BIT = 790, ///< Cycles, as the Monitor writes it: 1,125 bits a second.
    LEAD_IN = 200 * HALF_BIT,
    LONGEST_PULSE = 1 << 24,
    LEADER_PULSES = 48, ///< This many of one length are taken for a leader.
};

void rk86_modulate(bytes tape, buffer *pulses) {
    bool level = false;
    uint64_t length = LEAD_IN;
    for (size_t half = 0; half < tape.size * 16; half++) {
        bool bit = tape.data[half / 16] >> (7 - half / 2 % 8) & 1;
        if ((half % 2 ? bit : !bit) != level) {
            buffer_add_varint(pulses, length);
            level = !level;
            length = 0;
        }
        length += HALF_BIT;
    }
    buffer_add_varint(pulses, length + LEAD_IN);
}

static uint64_t next_pulse(rk86_demodulator *d) {
    uint64_t length = reader_varint(&d->pulses);
    return d->pulses.failed ? LONGEST_PULSE : LESSER(length, LONGEST_PULSE);
}

/// From the edge in the middle of one bit to that of the next. An edge between the two means that
/// the bit repeats. Like the Monitor, this passes over all edges for three quarters of a bit.
static bool read_bit(rk86_demodulator *d) {
    uint64_t elapsed = 0;
    while (4 * elapsed < 3 * d->period) {
        elapsed += next_pulse(d);
        d->bit = !d->bit;
    }
    if (elapsed > 2 * d->period)
        return false;
    d->period = (63 * d->period + elapsed + 32) / 64;
    return true;
}

/// Reads to the end of the first long pulse after a leader. That is the middle of a bit, and the
/// first that differs from the leader's. Pulses are measured in pairs, since a recording's high
/// half waves may be longer than its low ones.
static bool pass_leader(rk86_demodulator *d) {
    uint64_t before = 0;
    bytes start = d->pulses.rest;
    for (unsigned steady = 0; d->pulses.rest.size;) {
        uint64_t pulse = next_pulse(d), pair = before + pulse;
        before = pulse;
        if (4 * pair > 3 * d->period && 4 * pair < 5 * d->period) {
            d->period = (7 * d->period + pair + 4) / 8;
            steady++;
            continue;
        }
        if (steady >= LEADER_PULSES) {
            if (d->pulses.rest.size > LEADER_PULSES)
                d->from_leader = start;
            if (4 * pulse >= 3 * d->period)
                return true;
            // One stretched half wave, as comes between two bytes, does not end a leader.
            if (pair > d->period)
                continue;
        }
        d->period = pair;
        steady = 0;
        start = d->pulses.rest;
    }
    return false;
}

bool rk86_find_record(rk86_demodulator *d) {
    while (pass_leader(d)) {
        // The leader's bits are zeros, which settles the polarity.
        d->bit = true;
        for (unsigned byte = 1; byte < 0x80 && read_bit(d);) {
            byte = byte << 1 | d->bit;
            if (byte == RK86_SYNC)
                return true;
        }
    }
    return false;
}

bytes rk86_from_leader(bytes pulses) {
    rk86_demodulator record = {.pulses = {.rest = pulses}}, any = record;
    if (rk86_find_record(&record))
        return record.from_leader;
    pass_leader(&any);
    return any.from_leader;
}

bool rk86_read_byte(rk86_demodulator *d, uint8_t *byte) {
    for (unsigned i = 0; i < 8; i++) {
        if (!read_bit(d))
            return false;
        *byte = *byte << 1 | d->bit;
    }
    return true;
}
