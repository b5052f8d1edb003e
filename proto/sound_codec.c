#include "proto/sound_codec.h"

void sound_encode(const sound_log *log, uint64_t cycles, uint32_t start, uint32_t duration,
                  buffer *out) {
    if (!log->count || !cycles || !duration)
        return;
    uint8_t level = log->first_level, other = log->changes[0].level;
    buffer_add_le32(out, start);
    buffer_add_varint(out, duration);
    buffer_add(out, (uint8_t[]){level, other}, 2);
    double scale = (double)duration / (double)cycles;
    uint32_t last = 0;
    for (unsigned i = 0; i < log->count; i++) {
        const sound_change *change = &log->changes[i];
        uint32_t at = LESSER(change->at * scale, duration);
        at = GREATER(at, last);
        bool swap = change->level == other;
        buffer_add_varint(out, (at - last) << 1 | !swap);
        if (!swap)
            buffer_add_u8(out, change->level);
        other = level;
        level = change->level;
        last = at;
    }
}

bool sound_decoder_open(sound_decoder *decoder, bytes sound) {
    *decoder = (sound_decoder){.in = {.rest = sound}};
    decoder->start = reader_le32(&decoder->in);
    uint64_t duration = reader_varint(&decoder->in);
    decoder->level = reader_u8(&decoder->in);
    decoder->other_level = reader_u8(&decoder->in);
    decoder->in.failed |= !duration || duration > SOUND_MAX_DURATION;
    decoder->duration = decoder->in.failed ? 0 : duration;
    return !decoder->in.failed;
}

bool sound_decoder_next(sound_decoder *decoder) {
    if (decoder->in.failed || !decoder->in.rest.size)
        return false;
    uint64_t code = reader_varint(&decoder->in);
    uint8_t level = code & 1 ? reader_u8(&decoder->in) : decoder->other_level;
    decoder->in.failed |= code >> 1 > decoder->duration - decoder->at;
    if (decoder->in.failed)
        return false;
    decoder->at += code >> 1;
    decoder->other_level = decoder->level;
    decoder->level = level;
    return true;
}
