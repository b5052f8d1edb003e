// The cassette recorder, seen from outside. It holds a tape to play and, apart from that, whatever
// the guest has written since the last eject.
#include "machines/media/wav.h"
#include "machines/rk86/block.h"
#include "machines/rk86/rk86.h"
#include "machines/rk86/signal.h"

enum {
    /// Bytes of pulses. The Monitor flips the tape's pin along with the RUS lamp, and such stray
    /// edges are no recording.
    SHORTEST_RECORDING = 1024,
};

static bool has_recording(const rk86 *rk) {
    return rk->recorder.pulses.size >= SHORTEST_RECORDING;
}

slot_status rk86_slot_status(const machine *m, unsigned slot) {
    const rk86 *rk = (const rk86 *)m;
    bytes image = blob_bytes(m->media[slot].image);
    if (slot != RK86_SLOT_TAPE)
        return (slot_status){.loaded = image.size};
    bool any = image.size || has_recording(rk);
    return (slot_status){.loaded = any,
                         .written = has_recording(rk),
                         .exportable = any,
                         .progress = tape_player_progress(&rk->player, image)};
}

void rk86_eject(machine *m, unsigned slot) {
    rk86 *rk = (rk86 *)m;
    if (slot == RK86_SLOT_TAPE) {
        rk->player = (tape_player){0};
        buffer_free(&rk->recorder.pulses);
    }
}

/// The first record as it is, so that a lone block is an ordinary .rk file, and each further one
/// after a leader.
static bool export_records(bytes pulses, buffer *out, error_info *err) {
    rk86_demodulator d = {.pulses = {.rest = pulses}};
    size_t start = out->size;
    while (rk86_find_record(&d)) {
        if (out->size > start)
            rk86_add_sync(out);
        for (uint8_t byte = 0; rk86_read_byte(&d, &byte);)
            buffer_add_u8(out, byte);
    }
    if (out->size == start && !out->failed)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "the tape holds no Radio-86RK record; export it as wav");
    return buffer_check(out, err);
}

bool rk86_export(const machine *m, unsigned slot, const char **format, buffer *out,
                 error_info *err) {
    const rk86 *rk = (const rk86 *)m;
    bytes pulses =
        has_recording(rk) ? buffer_bytes(&rk->recorder.pulses) : blob_bytes(m->media[slot].image);
    if (!*format)
        *format = rk86_find_record(&(rk86_demodulator){.pulses = {.rest = pulses}}) ? "rk" : "wav";
    return strcmp(*format, "rk") == 0 ? export_records(pulses, out, err)
                                      : wav_encode(pulses, RK86_CLOCK_HZ, out, err);
}
