// The cassette recorder, from both sides. It holds a tape to play and, apart from that, whatever
// the guest has written since the last eject.
#include "machines/basic/basic_8080.h"
#include "machines/media/wav.h"
#include "machines/rk86/block.h"
#include "machines/rk86/rk86.h"
#include "machines/rk86/signal.h"

enum {
    /// Bytes of pulses. A program that writes port C for the lamp's sake may flip the tape's pin
    /// too, and such stray edges are no recording.
    SHORTEST_RECORDING = 1024,
    LONGEST_RECORDED_PAUSE = RK86_CLOCK_HZ / 2,
    LISTENING_READS = 16,
    PATIENCE = RK86_CLOCK_HZ / 20,
};

// The tape shares port C with Shift, which every scan of the keys reads, and the recorder has no
// motor control. So the tape moves only for a guest that behaves like a loader: it has stopped the
// display for the sake of its timing, or it reads port C again and again, leaves the matrix alone,
// and is not just waiting for RUS/LAT to come up.
void rk86_look_at_tape(rk86 *rk) {
    if (rk->port_c_reads < LISTENING_READS) {
        rk->port_c_reads += !rk->matrix[RK86_KEY_ROWS];
        if (rk86_dma_is_on(rk))
            return;
    }
    tape_player_look(&rk->player, blob_bytes(rk->m.media[RK86_SLOT_TAPE].image), rk->cpu.now,
                     PATIENCE);
}

bool rk86_waits_for_tape(const rk86 *rk, uint64_t now) {
    return !rk86_dma_is_on(rk) && rk->port_c_reads >= LISTENING_READS &&
           now - rk->player.last_look <= PATIENCE;
}

void rk86_record_tape(rk86 *rk) {
    bool level = i8255_read(&rk->keyboard_ppi, I8255_C, 0) & RK86_TAPE_OUT;
    tape_recorder_set(&rk->recorder, rk->cpu.now, level, LONGEST_RECORDED_PAUSE);
}

static bool has_recording(const rk86 *rk) {
    return rk->recorder.pulses.size >= SHORTEST_RECORDING;
}

static bytes basic_program(const rk86 *rk) {
    return basic_8080_find(rk86_basic_code, (bytes){rk->ram, RK86_BASIC_END});
}

slot_status rk86_slot_status(const machine *m, unsigned slot) {
    const rk86 *rk = (const rk86 *)m;
    bytes image = blob_bytes(m->media[slot].image);
    if (slot == RK86_SLOT_BASIC)
        return basic_8080_status(basic_program(rk));
    if (slot != RK86_SLOT_TAPE)
        return (slot_status){.loaded = image.size};
    bool any = image.size || has_recording(rk);
    return (slot_status){.loaded = any,
                         .written = has_recording(rk),
                         .exportable = any,
                         .progress = tape_player_progress(&rk->player, image),
                         .work_hash = bytes_hash(buffer_bytes(&rk->recorder.pulses), 0)};
}

void rk86_eject(machine *m, unsigned slot) {
    rk86 *rk = (rk86 *)m;
    if (slot == RK86_SLOT_TAPE) {
        rk->player = (tape_player){0};
        buffer_free(&rk->recorder.pulses);
    }
}

void rk86_read_records(bytes pulses, buffer *out) {
    rk86_demodulator d = {.pulses = {.rest = pulses}};
    size_t start = out->size;
    while (rk86_find_record(&d)) {
        if (out->size > start)
            rk86_add_sync(out);
        for (uint8_t byte = 0; rk86_read_byte(&d, &byte);)
            buffer_add_u8(out, byte);
    }
}

static bool export_records(bytes pulses, buffer *out, error_info *err) {
    size_t start = out->size;
    rk86_read_records(pulses, out);
    if (out->size == start && !out->failed)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "the tape holds no Radio-86RK record; export it as wav");
    return buffer_check(out, err);
}

bool rk86_export(const machine *m, unsigned slot, const char **format, buffer *out,
                 error_info *err) {
    const rk86 *rk = (const rk86 *)m;
    if (slot == RK86_SLOT_BASIC)
        return basic_8080_export(basic_program(rk), format, out, err);
    bytes pulses =
        has_recording(rk) ? buffer_bytes(&rk->recorder.pulses) : blob_bytes(m->media[slot].image);
    if (!*format)
        *format = rk86_find_record(&(rk86_demodulator){.pulses = {.rest = pulses}}) ? "rk" : "wav";
    return strcmp(*format, "rk") == 0 ? export_records(pulses, out, err)
                                      : wav_encode(pulses, RK86_CLOCK_HZ, out, err);
}
