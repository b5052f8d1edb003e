#include "cli/tone_meter.h"

#include <math.h>

#include "proto/sound_codec.h"

enum {
    // In microseconds.
    STRETCH = 20000,
    LONGEST_PERIOD = 50000,
    /// In a steady stretch no period is more than so many times another.
    MOST_SPREAD = 2,
};

/// Less than a semitone, so that the seam between two notes is not taken for a third.
static const double agreement = 0.03;

static void end_stretch(tone_meter *m, uint32_t length) {
    bool steady = m->longest <= LESSER(MOST_SPREAD * m->shortest, LONGEST_PERIOD);
    double pitch = steady ? m->periods * 1e6 / length : 0, mean = (pitch + m->last_pitch) / 2;
    if (fabs(pitch - m->last_pitch) < agreement * mean &&
        (!m->nearest || fabs(mean - m->wanted) < fabs(m->nearest - m->wanted)))
        m->nearest = mean;
    m->last_pitch = pitch;
    m->periods = 0;
}

static void add_rise(tone_meter *m, uint32_t at) {
    if (m->started) {
        uint32_t period = at - m->last_rise;
        if (!m->periods++) {
            m->stretch_start = m->last_rise;
            m->shortest = m->longest = period;
        }
        m->shortest = LESSER(m->shortest, period);
        m->longest = GREATER(m->longest, period);
        if (at - m->stretch_start >= STRETCH)
            end_stretch(m, at - m->stretch_start);
    }
    m->started = true;
    m->last_rise = at;
}

bool tone_meter_add(tone_meter *m, bytes sound) {
    sound_decoder d;
    if (!sound_decoder_open(&d, sound))
        return false;
    for (uint8_t before = d.level; sound_decoder_next(&d); before = d.level) {
        if (d.level > before && !m->rising)
            add_rise(m, d.start + d.at);
        if (d.level != before)
            m->rising = d.level > before;
    }
    return !d.in.failed;
}
