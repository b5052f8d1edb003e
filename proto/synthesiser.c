#include "proto/synthesiser.h"

#include <math.h>
#include <stdlib.h>

#include "proto/sound_codec.h"

enum {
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

struct synthesiser {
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

synthesiser *synthesiser_new(unsigned rate) {
    synthesiser *synth = must_allocate(1, sizeof *synth);
    synth->samples_per_microsecond = (double)rate / MICROSECONDS;
    synth->leak = exp(-2 * M_PI * dc_corner_hertz / rate);
    make_shape(synth->shape);
    return synth;
}

void synthesiser_free(synthesiser *synth) {
    if (synth)
        buffer_free(&synth->steps);
    free(synth);
}

static void drop_done_steps(synthesiser *synth) {
    buffer *steps = &synth->steps;
    size_t done = synth->steps_done * sizeof(step);
    if (!done || done < steps->size / 2)
        return;
    steps->size -= done;
    memmove(steps->data, steps->data + done, steps->size);
    synth->steps_done = 0;
}

error_code synthesiser_add(synthesiser *synth, bytes encoded) {
    if (!encoded.size)
        return ERROR_NONE;
    sound_decoder tick;
    if (!sound_decoder_open(&tick, encoded))
        return ERROR_MALFORMED_MESSAGE;
    drop_done_steps(synth);

    // A start before the last end means a new stream, which then just follows on.
    int32_t silence = synth->started ? GREATER((int32_t)(tick.start - synth->clock), 0) : 0;
    double start =
        fmax(synth->end + silence * synth->samples_per_microsecond, (double)synth->position);
    uint8_t level = synth->started ? synth->level : tick.level;
    size_t size_before = synth->steps.size;
    do {
        step next = {start + tick.at * synth->samples_per_microsecond, (tick.level - level) * gain};
        if (tick.level != level)
            buffer_add(&synth->steps, &next, sizeof next);
        level = tick.level;
    } while (sound_decoder_next(&tick));
    if (tick.in.failed || synth->steps.failed) {
        synth->steps.size = size_before;
        return tick.in.failed ? ERROR_MALFORMED_MESSAGE : ERROR_SYSTEM;
    }

    synth->started = true;
    synth->level = level;
    synth->clock = tick.start + tick.duration;
    synth->end = start + tick.duration * synth->samples_per_microsecond;
    return ERROR_NONE;
}

size_t synthesiser_ready(const synthesiser *synth) {
    static const double rounding_error = 1e-4;
    return (size_t)fmax(synth->end + rounding_error - (double)synth->position, 0);
}

/// Adds a step that begins within the sample at `position`.
static void spread(synthesiser *synth, step s) {
    double phase = ((double)synth->position + 1 - s.at) * PHASES;
    int point = LESSER((int)phase, PHASES - 1);
    double between = phase - point;
    double risen = 0;
    for (int i = 0; i <= WIDTH; i++, point += PHASES) {
        const double *shape = synth->shape;
        double now = i < WIDTH ? shape[point] + between * (shape[point + 1] - shape[point]) : 1;
        synth->rises[(synth->position + i) % RING] += s.height * (now - risen);
        risen = now;
    }
}

void synthesiser_read(synthesiser *synth, float *samples, size_t count) {
    const step *steps = (const step *)synth->steps.data;
    size_t step_count = synth->steps.size / sizeof(step);
    for (size_t i = 0; i < count; i++, synth->position++) {
        while (synth->steps_done < step_count &&
               steps[synth->steps_done].at < (double)synth->position + 1)
            spread(synth, steps[synth->steps_done++]);
        double *rise = &synth->rises[synth->position % RING];
        synth->output = synth->output * synth->leak + *rise;
        *rise = 0;
        if (fabs(synth->output) < inaudible)
            synth->output = 0;
        samples[i] = (float)fmax(-1, fmin(synth->output, 1));
    }
}
