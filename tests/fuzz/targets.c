#include "tests/fuzz/targets.h"

#include <stdlib.h>

#include "machines/common/names.h"
#include "proto/frame_decoder.h"
#include "proto/frame_encoder.h"
#include "proto/sound_codec.h"
#include "proto/wire.h"
#include "server/history/recording.h"
#include "tests/support/rig.h"

enum {
    MOST_BOARDS = 8,
    SIZE_LIMIT = 2 << 20,
    LARGEST_SEED = 1 << 20,
};

static size_t board_count(void) {
    size_t count = 0;
    while (machine_boards[count])
        count++;
    return count;
}

/// A booted machine of each kind, with blanks in its slots and its demo running.
static const machine *sample(unsigned index) {
    static machine *samples[MOST_BOARDS];
    index %= GREATER(board_count(), 1);
    if (samples[index])
        return samples[index];
    const machine_descriptor *info = &machine_boards[index]->info;
    machine *m = samples[index] = rig_new(info->id, "");
    if (info->demo_count)
        rig_load(m, "", *info->demos[0].file, "");
    rig_wait(m, 1000);
    for (size_t i = 0; i < info->slot_count; i++)
        if (!m->type->slot_status(m, i).loaded)
            machine_insert_blank(m, info->slots[i].name, "", &(error_info){0});
    return m;
}

/// Runs a machine and looks at it in every way.
static void exercise(machine *m, unsigned frames) {
    static sound_log sound;
    canvas c = {0};
    buffer out = {0};
    machine_draw(m, &c);
    for (m->sound = &sound; frames--; machine_draw(m, &c)) {
        sound_log_restart(&sound, m->now, m->sound_level);
        machine_run(m, UINT64_MAX);
    }
    m->sound = NULL;
    machine_read_text(m, &out);
    machine_lamps(m);
    for (size_t i = 0; i < m->type->info.slot_count; i++)
        m->type->slot_status(m, i);
    buffer_free(&out);
    canvas_clear(&c);
    // Whatever state a machine gets into, it must be one that can be restored.
    machine_free(rig_clone(m));
}

static void export_one(const machine *m, unsigned choice) {
    const slot_info *slot = &m->type->info.slots[choice % m->type->info.slot_count];
    size_t formats = names_count(slot->exports);
    buffer file = {0}, name = {0};
    if (formats)
        machine_export(m, slot->name, slot->exports[choice / 8 % formats], &file, &name,
                       &(error_info){0});
    buffer_free(&file);
    buffer_free(&name);
}

static void give(seed_taker *take, void *context, bytes head, bytes rest) {
    buffer seed = {0};
    buffer_add(&seed, head.data, head.size);
    buffer_add(&seed, rest.data, rest.size);
    if (seed.size <= LARGEST_SEED)
        take(context, buffer_bytes(&seed));
    buffer_free(&seed);
}

static void seed_noise(seed_taker *take, void *context) {
    uint64_t seed = 1;
    for (unsigned i = 0; i < 4 * board_count(); i++) {
        uint64_t noise[16];
        for (size_t k = 0; k < COUNT_OF(noise); k++)
            noise[k] = random_next(&seed);
        give(take, context, BYTES(i), (bytes){(uint8_t *)noise, (size_t)8 << i / board_count()});
    }
}

// media: a machine, a choice of slot and export, and a file.

static void run_media(bytes input) {
    reader in = {.rest = input};
    machine *m = rig_clone(sample(reader_u8(&in)));
    const machine_descriptor *info = &m->type->info;
    unsigned choice = reader_u8(&in);
    load_request request = {.files = &(media_file){"file", in.rest},
                            .file_count = 1,
                            .slot =
                                choice & 0x80 ? info->slots[choice % info->slot_count].name : "",
                            .size_limit = SIZE_LIMIT};
    media_report report;
    if (machine_load(m, &request, &report, &(error_info){0})) {
        exercise(m, 3);
        export_one(m, choice);
    }
    media_report_free(&report);
    machine_free(m);
}

static void seed_media(seed_taker *take, void *context) {
    for (unsigned index = 0; index < board_count(); index++) {
        const machine *m = sample(index);
        const machine_descriptor *info = &m->type->info;
        give(take, context, BYTES(index, 0), bytes_of_text(":0100000076 89\n:00000001FF\n"));
        give(take, context, BYTES(index, 0), bytes_of_text("10 PRINT \"ДА\"\n"));
        for (size_t i = 0; i < info->demo_count; i++)
            give(take, context, BYTES(index, 0), *info->demos[i].file);
        for (const slot_info *slot = info->slots; slot < info->slots + info->slot_count; slot++) {
            for (size_t i = 0; i < names_count(slot->exports); i++) {
                buffer file = {0}, name = {0};
                if (machine_export(m, slot->name, slot->exports[i], &file, &name, &(error_info){0}))
                    give(take, context, BYTES(index, 0), buffer_bytes(&file));
                buffer_free(&file);
                buffer_free(&name);
            }
        }
    }
}

// state: a machine, and edits to the numbers of its saved state. Plain mutation would spend itself
// on the contents of memory.

/// Sets the number after the field at `place`, or else puts one there, `step` tags further on.
static void edit_state(buffer *saved, unsigned place, unsigned step, uint64_t value) {
    enum {
        VARINT = 0,
        STRING = 2,
        GROUP_START = 3,
    };
    reader in = {.rest = buffer_bytes(saved)};
    uint64_t tag = 0;
    for (; place; place--) {
        if (!in.rest.size)
            in.rest = buffer_bytes(saved);
        uint64_t key = reader_varint(&in);
        tag = (key & 7) == GROUP_START ? 0 : key >> 3;
        uint64_t size = (key & 7) == VARINT || (key & 7) == STRING ? reader_varint(&in) : 0;
        reader_take(&in, (key & 7) == STRING ? size : 0);
    }
    buffer edited = {0};
    buffer_add(&edited, saved->data, saved->size - in.rest.size);
    reader ahead = in;
    uint64_t next = reader_varint(&ahead);
    bool replace = !step && (next & 7) == VARINT;
    reader_varint(&ahead);
    buffer_add_varint(&edited, replace ? next : (tag + GREATER(step, 1)) << 3);
    buffer_add_varint(&edited, value);
    bytes rest = replace ? ahead.rest : in.rest;
    buffer_add(&edited, rest.data, rest.size);
    buffer_free(saved);
    *saved = edited;
}

static void run_state(bytes input) {
    reader in = {.rest = input};
    const machine *from = sample(reader_u8(&in));
    buffer saved = {0};
    blob_set blobs = {0};
    error_info err;
    machine_save(from, &saved, &blobs, &err);
    for (unsigned edits = 0; in.rest.size && edits < 32; edits++) {
        unsigned where = reader_le16(&in), shift = reader_u8(&in) % 65;
        uint64_t value = (shift ? UINT64_C(1) << (shift - 1) : 0) + (int8_t)reader_u8(&in);
        edit_state(&saved, where % 512, where >> 15 ? where >> 12 & 7 : 0, value);
    }
    machine *m = machine_restore(from->type, buffer_bytes(&saved), &blobs, &err);
    if (m)
        exercise(m, 2);
    machine_free(m);
    blob_set_free(&blobs);
    buffer_free(&saved);
}

static void seed_state(seed_taker *take, void *context) {
    for (unsigned index = 0; index < board_count(); index++)
        for (unsigned place = 16; place < 128; place += 8)
            give(take, context, BYTES(index, place, 0, place % 17, 0xFF), (bytes){0});
}

// guest: a machine, and code for it.

static void run_guest(bytes input) {
    enum {
        ORIGIN = 0x1000,
    };
    reader in = {.rest = input};
    machine *m = rig_clone(sample(reader_u8(&in)));
    error_info err;
    machine_poke(m, "", ORIGIN, (bytes){in.rest.data, LESSER(in.rest.size, ORIGIN)}, &err);
    machine_jump(m, ORIGIN, &err);
    exercise(m, 2);
    machine_free(m);
}

// journal: a machine, and the actions of a replay.

static void run_journal(bytes input) {
    reader in = {.rest = input};
    cursor c = {.machine = rig_clone(sample(reader_u8(&in)))};
    timeline t;
    error_info err;
    if (timeline_begin(&t, &c, &err) &&
        recording_continue(&t, in.rest, (moment){3, in.rest.size, 0}, &err)) {
        while (!timeline_play(&t, &c, t.end)) {
        }
        exercise(c.machine, 1);
    }
    timeline_free(&t);
    machine_free(c.machine);
}

static void seed_journal(seed_taker *take, void *context) {
    Mashzal__Stored__Chord keys = MASHZAL__STORED__CHORD__INIT;
    keys.keys = (char *[]){"A"};
    keys.n_keys = 1;
    action *actions[] = {
        ACTION(KEY, .key = 1, .value = 1),
        ACTION(TYPE, .type = "Да\n"),
        ACTION(PRESS, .press = &keys),
        ACTION(POKE, .poke = wire_field(BYTES(1, 2)), .name = "cpu", .frame = 1),
        ACTION(SET_REGISTER, .set_register = 5, .name = "PC"),
        ACTION(RESET, .reset = true, .frame = 2),
    };
    buffer journal = {0};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        buffer_add_varint(&journal, protobuf_c_message_get_packed_size(&actions[i]->base));
        wire_pack(&actions[i]->base, &journal);
    }
    for (unsigned index = 0; index < board_count(); index++)
        give(take, context, BYTES(index), buffer_bytes(&journal));
    buffer_free(&journal);
}

// tick: pictures and sounds, each after its length.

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

static void seed_tick(seed_taker *take, void *context) {
    give(take, context, BYTES(10, 0, 3, 9, 9, 1, 1, 2, 3, 1, 0, 0), BYTES(5, 0, 4, 0, 1, 2, 0));
    give(take, context, BYTES(10, 0), BYTES(0, 0, 0, 0, 100, 0, 9, 20, 21, 7));
    frame_encoder encoder = {0};
    frame_scratch scratch = {0};
    canvas c = {0};
    buffer frame = {0};
    machine_draw(sample(0), &c);
    frame_encode(&encoder, &scratch, &c.picture, &frame);
    give(take, context, BYTES(frame.size & 0xFF, frame.size >> 8), buffer_bytes(&frame));
    buffer_free(&frame);
    canvas_clear(&c);
    frame_scratch_free(&scratch);
    frame_encoder_free(&encoder);
}

const fuzz_target fuzz_targets[] = {
    {"media", run_media, seed_media}, {"state", run_state, seed_state},
    {"guest", run_guest, seed_noise}, {"journal", run_journal, seed_journal},
    {"tick", run_tick, seed_tick},    {0},
};
