// The sound takes the same way as it does to a listener: through the codec and the synthesiser.
#include "server/history/export_wav.h"

#include <math.h>

#include "proto/sound_codec.h"
#include "proto/synthesiser.h"

enum {
    RATE = 44100,
    SAMPLE_BYTES = 2,
    HEADER_BYTES = 44,
    CHUNK_HEAD_BYTES = 8,
    FORMAT_BYTES = 16,
    FORMAT_PCM = 1,
    CHANNELS = 1,
};

typedef struct listening {
    synthesiser *synth;
    sound_log log;
    buffer encoded;
    uint64_t microseconds, samples; ///< So far.
} listening;

static void listen_afresh(export *e) {
    machine *m = e->cursor.machine;
    m->sound = &((listening *)e->state)->log;
    sound_log_restart(m->sound, m->now, m->sound_level);
}

static bool begin(export *e, error_info *err) {
    (void)err;
    ((listening *)e->state)->synth = synthesiser_new(RATE);
    buffer_fill(&e->file, 0, HEADER_BYTES);
    listen_afresh(e);
    return true;
}

static bool add_frame(export *e, error_info *err) {
    listening *l = e->state;
    const machine *m = e->cursor.machine;
    uint64_t end = llround(e->seconds * 1e6), cycles = m->now - l->log.start;
    // After a load or a restore the log holds only the rest of the frame.
    uint64_t span = end - l->microseconds, logged = llround((double)cycles * 1e6 / m->clock_hz);
    uint32_t duration = LESSER(e->cursor.redraw ? LESSER(logged, span) : span, SOUND_MAX_DURATION);
    l->encoded.size = 0;
    sound_encode(&l->log, cycles, end - duration, duration, &l->encoded);
    if (l->encoded.failed || synthesiser_add(l->synth, buffer_bytes(&l->encoded)))
        return error_raise(err, ERROR_SYSTEM, "out of memory");
    l->microseconds = end;
    for (float sample; l->samples < (uint64_t)(e->seconds * RATE); l->samples++) {
        synthesiser_read(l->synth, &sample, 1);
        buffer_add_le16(&e->file, (uint16_t)lrintf(sample * INT16_MAX));
    }
    listen_afresh(e);
    return true;
}

/// Writes the header into the room that was left for it.
static bool finish(export *e, error_info *err) {
    (void)err;
    buffer *file = &e->file;
    size_t size = file->size;
    file->size = 0;
    buffer_add(file, "RIFF", 4);
    buffer_add_le32(file, size - CHUNK_HEAD_BYTES);
    buffer_add(file, "WAVEfmt ", 8);
    buffer_add_le32(file, FORMAT_BYTES);
    buffer_add_le16(file, FORMAT_PCM);
    buffer_add_le16(file, CHANNELS);
    buffer_add_le32(file, RATE);
    buffer_add_le32(file, RATE * SAMPLE_BYTES);
    buffer_add_le16(file, SAMPLE_BYTES);
    buffer_add_le16(file, SAMPLE_BYTES * 8);
    buffer_add(file, "data", 4);
    buffer_add_le32(file, size - HEADER_BYTES);
    file->size = size;
    return true;
}

static void release(export *e) {
    listening *l = e->state;
    synthesiser_free(l->synth);
    buffer_free(&l->encoded);
}

const export_format export_as_wav = {"wav",  "wav",  sizeof(listening), NULL, begin, add_frame,
                                     finish, release};
