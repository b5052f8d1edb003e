// The public wrapper of proto/synthesiser.h.
#include <stdlib.h>

#include "mashzal.h"
#include "proto/synthesiser.h"

enum {
    LOWEST_RATE = 4000,
    HIGHEST_RATE = 384000,
};

struct mashzal_speaker {
    synthesiser *synth;
};

mashzal_speaker *mashzal_speaker_new(unsigned rate) {
    if (rate < LOWEST_RATE || rate > HIGHEST_RATE)
        return NULL;
    mashzal_speaker *speaker = must_allocate(1, sizeof *speaker);
    speaker->synth = synthesiser_new(rate);
    return speaker;
}

void mashzal_speaker_free(mashzal_speaker *speaker) {
    if (speaker)
        synthesiser_free(speaker->synth);
    free(speaker);
}

mashzal_status mashzal_speaker_add(mashzal_speaker *speaker, mashzal_bytes encoded) {
    error_code code = synthesiser_add(speaker->synth, (bytes){encoded.data, encoded.size});
    return code == ERROR_MALFORMED_MESSAGE ? MASHZAL_BAD_MESSAGE : (mashzal_status)code;
}

size_t mashzal_speaker_ready(const mashzal_speaker *speaker) {
    return synthesiser_ready(speaker->synth);
}

void mashzal_speaker_read(mashzal_speaker *speaker, float *samples, size_t count) {
    synthesiser_read(speaker->synth, samples, count);
}
