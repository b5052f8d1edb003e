// A machine's picture and sound as ticks, made once for all viewers. It runs on a worker.
#pragma once

#include "machines/machine.h"
#include "proto/frame_encoder.h"
#include "server/util/message.h"

/// One for each worker. A zeroed one is ready.
typedef struct stream_scratch {
    frame_scratch frames;
    sound_log sound;
    buffer picture, levels;
} stream_scratch;

/// A zeroed stream is ready, and holds no memory until it is drawn.
typedef struct stream {
    uint32_t number;
    struct stream_pictures *pictures;
    uint32_t lamps;
    double clock; ///< Microseconds of sound so far.
} stream;

/// Records the machine's sound until the next stream_tick, which must come in the same step.
void stream_record_sound(stream_scratch *scratch, machine *m);

/// Makes the tick for what has changed; false if nothing has. `*key` tells whether it is a
/// keyframe. `*tick` is NULL when memory ran out.
bool stream_tick(stream *s, stream_scratch *scratch, machine *m, unsigned speed_percent,
                 message **tick, bool *key);

/// A keyframe from which the next tick follows. There must have been a tick since stream_release.
message *stream_keyframe(stream *s, stream_scratch *scratch);

/// The machine has jumped: the next tick draws all of it anew.
void stream_redraw(stream *s);

/// Frees the pictures, when no one watches.
void stream_release(stream *s);

void stream_scratch_free(stream_scratch *scratch);
