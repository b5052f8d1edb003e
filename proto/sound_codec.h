// Tick.sound in both directions. docs/reference/streams.md gives the format.
#pragma once

#include "base/buffer.h"
#include "base/sound.h"

/// Appends a log that is to be heard for `duration` microseconds from `start` on the stream's
/// clock, and that spans `cycles` of the machine's. Appends nothing if the level never changed.
void sound_encode(const sound_log *log, uint64_t cycles, uint32_t start, uint32_t duration,
                  buffer *out);

enum {
    SOUND_MAX_DURATION = 1000000, ///< Microseconds in one tick.
};

/// Walks through the changes of one tick.
typedef struct sound_decoder {
    uint32_t start, duration; ///< Microseconds. The stream's clock wraps around.
    uint32_t at;              ///< Since `start`: when `level` began.
    uint8_t level, other_level;
    reader in;
} sound_decoder;

/// Reads the head, which leaves the level at the start of the tick. False if it is malformed.
bool sound_decoder_open(sound_decoder *decoder, bytes sound);

/// Moves to the next change. False at the end; `in.failed` tells whether that came too early.
bool sound_decoder_next(sound_decoder *decoder);
