// tick: pictures and sounds as a client gets them, each after its length.
#include "proto/frame_decoder.h"
#include "proto/frame_encoder.h"
#include "proto/synthesiser.h"
#include "tests/fuzz/samples.h"

enum {
    RATE = 8000,
    SEED_FRAMES = 4,
};

static void run_tick(bytes input) {
    frame_decoder decoder = {0};
    synthesiser *synth = synthesiser_new(RATE);
    for (reader in = {.rest = input}; in.rest.size && !in.failed;) {
        bytes piece = reader_take(&in, reader_le16(&in));
        if (frame_decode(&decoder, piece, &(error_info){0}))
            fuzz_note("a picture of %zu bytes is decoded", piece.size);
        float samples[64];
        if (synthesiser_add(synth, piece) == ERROR_NONE && synthesiser_ready(synth))
            fuzz_note("a sound is decoded");
        synthesiser_read(synth, samples, COUNT_OF(samples));
    }
    synthesiser_free(synth);
    frame_decoder_free(&decoder);
}

static void seed_frames(const seed_sink *to, unsigned index) {
    machine *m = rig_clone(sample(index));
    frame_encoder encoder = {0};
    frame_scratch scratch = {0};
    canvas c = {0};
    buffer frame = {0}, all = {0};
    for (unsigned i = 0; i < SEED_FRAMES; i++, frame.size = 0) {
        machine_run(m, UINT64_MAX);
        machine_draw(m, &c);
        frame_encode(&encoder, &scratch, &c.picture, &frame);
        buffer_add_le16(&all, frame.size);
        buffer_add(&all, frame.data, frame.size);
    }
    seed_sink_add(to, buffer_bytes(&all), (bytes){0});
    buffer_free(&frame);
    buffer_free(&all);
    canvas_clear(&c);
    frame_scratch_free(&scratch);
    frame_encoder_free(&encoder);
    machine_free(m);
}

static void seed_tick(const seed_sink *to) {
    // Real frames are compressed, and these are not: a keyframe; a change, a tile that is
    // recalled, a scroll and an undo.
    seed_sink_add(
        to, BYTES(19, 0, 3, 0x22, 2, 3, 0, 0, 0, 0xFF, 0, 0, 1, 2, 3, 0, 0x0F, 1, 0x80, 2, 0x40),
        BYTES(6, 0, 0, 7, 1, 0x80, 0, 9, 3, 0, 0, 0, 2, 4, 0, 4, 0, 1, 1, 1, 0, 0x10));
    seed_sink_add(to, BYTES(11, 0), BYTES(0, 0, 0, 0, 0x90, 0x4E, 0, 9, 20, 21, 7));
    for (unsigned index = 0; index < sample_boards(); index++)
        seed_frames(to, index);
}

const fuzz_target tick_target = {"tick", run_tick, seed_tick};
