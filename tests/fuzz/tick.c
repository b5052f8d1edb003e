// tick: pictures and sounds as a client gets them, each after its length.
#include "proto/frame_decoder.h"
#include "proto/frame_encoder.h"
#include "proto/sound_codec.h"
#include "tests/fuzz/samples.h"

static void run_tick(bytes input) {
    frame_decoder decoder = {0};
    for (reader in = {.rest = input}; in.rest.size;) {
        bytes piece = reader_take(&in, reader_le16(&in));
        frame_decode(&decoder, piece, &(error_info){0});
        sound_decoder sound;
        for (bool more = sound_decoder_open(&sound, piece); more;)
            more = sound_decoder_next(&sound);
    }
    frame_decoder_free(&decoder);
}

static void seed_tick(const seeding *to) {
    seeding_give(to, BYTES(10, 0, 3, 9, 9, 1, 1, 2, 3, 1, 0, 0), BYTES(5, 0, 4, 0, 1, 2, 0));
    seeding_give(to, BYTES(10, 0), BYTES(0, 0, 0, 0, 100, 0, 9, 20, 21, 7));
    frame_encoder encoder = {0};
    frame_scratch scratch = {0};
    canvas c = {0};
    buffer frame = {0};
    machine_draw(sample(0), &c);
    frame_encode(&encoder, &scratch, &c.picture, &frame);
    seeding_give(to, BYTES(frame.size & 0xFF, frame.size >> 8), buffer_bytes(&frame));
    buffer_free(&frame);
    canvas_clear(&c);
    frame_scratch_free(&scratch);
    frame_encoder_free(&encoder);
}

const fuzz_target tick_target = {"tick", run_tick, seed_tick};
