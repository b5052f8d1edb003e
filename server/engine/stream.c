#include "server/engine/stream.h"

#include <stdlib.h>

#include "proto/sound_codec.h"
#include "proto/wire.h"

typedef struct stream_pictures {
    canvas canvas;
    frame_encoder encoder;
} stream_pictures;

void stream_record_sound(stream_scratch *scratch, machine *m) {
    m->sound = &scratch->sound;
    sound_log_restart(m->sound, m->now, m->sound_level);
}

static void empty(stream_scratch *scratch) {
    scratch->picture.size = scratch->levels.size = 0;
    scratch->picture.failed = scratch->levels.failed = false;
}

static message *pack(const stream *s, const stream_scratch *scratch, bool with_lamps) {
    if (scratch->picture.failed || scratch->levels.failed)
        return NULL;
    Mashzal__Tick tick = MASHZAL__TICK__INIT;
    tick.stream = s->number;
    tick.picture = wire_field(buffer_bytes(&scratch->picture));
    tick.sound = wire_field(buffer_bytes(&scratch->levels));
    if (with_lamps) {
        tick.lamp_change_case = MASHZAL__TICK__LAMP_CHANGE_LAMPS;
        tick.lamps = s->lamps;
    }
    return message_of_tick(&tick);
}

static void encode_sound(stream *s, machine *m, unsigned speed_percent, buffer *out) {
    uint64_t cycles = m->now - m->sound->start, start = s->clock;
    s->clock += (double)cycles * 1e8 / m->clock_hz / speed_percent;
    uint64_t duration = (uint64_t)s->clock - start;
    sound_encode(m->sound, cycles, start, LESSER(duration, SOUND_MAX_DURATION), out);
    m->sound = NULL;
}

bool stream_tick(stream *s, stream_scratch *scratch, machine *m, unsigned speed_percent,
                 message **tick, bool *key) {
    empty(scratch);
    if (m->sound)
        encode_sound(s, m, speed_percent, &scratch->levels);
    if (!s->pictures)
        s->pictures = must_allocate(1, sizeof *s->pictures);
    stream_pictures *p = s->pictures;
    machine_draw(m, &p->canvas);
    frame_kind kind =
        frame_encode(&p->encoder, &scratch->frames, &p->canvas.picture, &scratch->picture);
    uint32_t lamps = machine_lamps(m);
    *key = kind == FRAME_IS_KEY;
    bool with_lamps = *key || lamps != s->lamps;
    s->lamps = lamps;
    if (kind == FRAME_UNCHANGED && !with_lamps && !scratch->levels.size)
        return false;
    *tick = pack(s, scratch, with_lamps);
    return true;
}

message *stream_keyframe(stream *s, stream_scratch *scratch) {
    empty(scratch);
    frame_encode_key(&s->pictures->encoder, &scratch->frames, &scratch->picture);
    return pack(s, scratch, true);
}

void stream_redraw(stream *s) {
    if (s->pictures)
        canvas_clear(&s->pictures->canvas);
}

void stream_release(stream *s) {
    if (!s->pictures)
        return;
    canvas_clear(&s->pictures->canvas);
    frame_encoder_free(&s->pictures->encoder);
    free(s->pictures);
    s->pictures = NULL;
}

void stream_scratch_free(stream_scratch *scratch) {
    frame_scratch_free(&scratch->frames);
    buffer_free(&scratch->picture);
    buffer_free(&scratch->levels);
}
