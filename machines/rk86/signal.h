// The Radio-86RK's tape signal. Each bit is two half waves, its inverse and then itself, so there
// is an edge in the middle of every bit. Bytes go high bit first. A record is a leader of zeros,
// the byte E6 and whatever bytes follow without a break.
#pragma once

#include "base/buffer.h"

enum {
    RK86_SYNC = 0xE6,
    RK86_LEADER_BYTES = 256,
};

/// Appends the pulses of a tape that holds these bytes, at the Monitor's usual speed.
void rk86_modulate(bytes tape, buffer *pulses);

/// Reads records at any speed and in either polarity. Only `pulses` needs a first value.
typedef struct rk86_demodulator {
    reader pulses;     ///< What has not been read yet.
    bytes from_leader; ///< The tape from the last leader on that was followed by more.
    uint64_t period;   ///< Of a bit, in cycles.
    bool bit;
} rk86_demodulator;

/// Goes on to just after the next leader and sync byte. False if there is none.
bool rk86_find_record(rk86_demodulator *d);

/// False once the signal has broken off.
bool rk86_read_byte(rk86_demodulator *d, uint8_t *byte);

/// The tape from the leader of its first record on; with no record, from the first steady tone that
/// is followed by more, as in a format of some program's own. Empty if there is neither.
bytes rk86_from_leader(bytes pulses);
