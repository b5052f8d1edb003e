// Turns level changes into samples. Each change becomes a step whose spectrum ends below half the
// sample rate, so a square wave's high harmonics are dropped and do not fold back as whistles.
#include <math.h>
#include <stdlib.h>

#include "mashzal.h"
#include "proto/sound_codec.h"

enum {
    LOWEST_RATE = 4000,
    HIGHEST_RATE = 384000,
    MICROSECONDS = 1000000,
    WIDTH = 32,  ///< Samples over which a step rises. The sound is late by half of it.
    PHASES = 64, ///< Points of the step's shape for each sample.
    SHAPE_POINTS = WIDTH * PHASES,
    RING = 2 * WIDTH,
};

/// As a share of the sample rate. The window's slope reaches from here to just half of it.
static const double cutoff = 0.41;
static const double dc_corner_hertz = 20;
/// Leaves room for a full swing and the ringing on top of it.
static const double gain = 0.75 / SOUND_FULL;
static const double inaudible = 1e-9;

typedef struct step {
    double at; ///< In samples since the first tick.
    double height;
} step;

struct mashzal_speaker {
    double samples_per_microsecond;
    double leak;
    double shape[SHAPE_POINTS + 1]; ///< Rises from 0 to 1.

    bool started;
    uint32_t clock; ///< The stream's, at the end of the last tick.
    double end;     ///< The same moment in samples.
    uint8_t level;

    buffer steps; ///< Those before `steps_done` have been spread into `rises`.
    size_t steps_done;

    uint64_t position;  ///< Of the next sample to be read.
    double rises[RING]; ///< How much each coming sample lies above the one before it.
    double output;
};

/// The running sum of a sinc under a Blackman window.
static void make_shape(double shape[SHAPE_POINTS + 1]) {
    for (int i = 0; i < SHAPE_POINTS; i++) {
        double share = (i + 0.5) / SHAPE_POINTS;
        double angle = 2 * M_PI * cutoff * WIDTH * (share - 0.5);
        double window = 0.42 - 0.5 * cos(2 * M_PI * share) + 0.08 * cos(4 * M_PI * share);
        shape[i + 1] = shape[i] + window * sin(angle) / angle;
    }
    for (int i = 0; i <= SHAPE_POINTS; i++)
        shape[i] /= shape[SHAPE_POINTS];
}

mashzal_speaker *mashzal_speaker_new(unsigned rate) {
    if (rate < LOWEST_RATE || rate > HIGHEST_RATE)
        return NULL;
    mashzal_speaker *speaker = must_allocate(1, sizeof *speaker);
    speaker->samples_per_microsecond = (double)rate / MICROSECONDS;
    speaker->leak = exp(-2 * M_PI * dc_corner_hertz / rate);
    make_shape(speaker->shape);
    return speaker;
}

void mashzal_speaker_free(mashzal_speaker *speaker) {
    if (speaker)
        buffer_free(&speaker->steps);
    free(speaker);
}

static void drop_done_steps(mashzal_speaker *speaker) {
    buffer *steps = &speaker->steps;
    size_t done = speaker->steps_done * sizeof(step);
    if (!done || done < steps->size / 2)
        return;
    steps->size -= done;
    memmove(steps->data, steps->data + done, steps->size);
    speaker->steps_done = 0;
}

mashzal_status mashzal_speaker_add(mashzal_speaker *speaker, mashzal_bytes encoded) {
    if (!encoded.size)
        return MASHZAL_OK;
    sound_decoder tick;
    if (!sound_decoder_open(&tick, (bytes){encoded.data, encoded.size}))
        return MASHZAL_BAD_MESSAGE;
    drop_done_steps(speaker);

    // A start before the last end means a new stream, which then just follows on.
    int32_t silence = speaker->started ? GREATER((int32_t)(tick.start - speaker->clock), 0) : 0;
    double start =
        fmax(speaker->end + silence * speaker->samples_per_microsecond, (double)speaker->position);
    uint8_t level = speaker->started ? speaker->level : tick.level;
    size_t size_before = speaker->steps.size;
    do {
        step next = {start + tick.at * speaker->samples_per_microsecond,
                     (tick.level - level) * gain};
        if (tick.level != level)
            buffer_add(&speaker->steps, &next, sizeof next);
        level = tick.level;
    } while (sound_decoder_next(&tick));
    if (tick.in.failed || speaker->steps.failed) {
        speaker->steps.size = size_before;
        return tick.in.failed ? MASHZAL_BAD_MESSAGE : MASHZAL_SYSTEM;
    }

    speaker->started = true;
    speaker->level = level;
    speaker->clock = tick.start + tick.duration;
    speaker->end = start + tick.duration * speaker->samples_per_microsecond;
    return MASHZAL_OK;
}

size_t mashzal_speaker_ready(const mashzal_speaker *speaker) {
    static const double rounding_error = 1e-4;
    return (size_t)fmax(speaker->end + rounding_error - (double)speaker->position, 0);
}

/// Adds a step that begins within the sample at `position`.
static void spread(mashzal_speaker *speaker, step s) {
    double phase = ((double)speaker->position + 1 - s.at) * PHASES;
    int point = LESSER((int)phase, PHASES - 1);
    double between = phase - point;
    double risen = 0;
    for (int i = 0; i <= WIDTH; i++, point += PHASES) {
        const double *shape = speaker->shape;
        double now = i < WIDTH ? shape[point] + between * (shape[point + 1] - shape[point]) : 1;
        speaker->rises[(speaker->position + i) % RING] += s.height * (now - risen);
        risen = now;
    }
}

void mashzal_speaker_read(mashzal_speaker *speaker, float *samples, size_t count) {
    const step *steps = (const step *)speaker->steps.data;
    size_t step_count = speaker->steps.size / sizeof(step);
    for (size_t i = 0; i < count; i++, speaker->position++) {
        while (speaker->steps_done < step_count &&
               steps[speaker->steps_done].at < (double)speaker->position + 1)
            spread(speaker, steps[speaker->steps_done++]);
        double *rise = &speaker->rises[speaker->position % RING];
        speaker->output = speaker->output * speaker->leak + *rise;
        *rise = 0;
        if (fabs(speaker->output) < inaudible)
            speaker->output = 0;
        samples[i] = (float)fmax(-1, fmin(speaker->output, 1));
    }
}
