// Turns Tick.sound into samples. Each change of level becomes a step whose spectrum ends below half
// the sample rate, so a square wave's high harmonics are dropped and do not fold back as whistles.
#pragma once

#include "base/bytes.h"
#include "base/error.h"

typedef struct synthesiser synthesiser;

/// `rate` is in samples a second.
synthesiser *synthesiser_new(unsigned rate);
/// Takes NULL.
void synthesiser_free(synthesiser *synth);

/// Queues a tick's sound, behind the silence since the last. One that fails adds nothing.
error_code synthesiser_add(synthesiser *synth, bytes encoded);

/// How many samples lie between the last one read and the end of the last tick.
size_t synthesiser_ready(const synthesiser *synth);

/// Makes mono samples from -1 to 1, free of DC. Past those that are ready the sound fades.
void synthesiser_read(synthesiser *synth, float *samples, size_t count);
