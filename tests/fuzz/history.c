// Saved states, and the files and journals that hold them. A change of a file's bytes would end at
// its checksum, so the input is mostly a list of edits to what the file holds.
#include <stdlib.h>

#include "proto/wire.h"
#include "server/history/container.h"
#include "server/history/export_gif.h"
#include "server/history/export_replay.h"
#include "server/history/export_wav.h"
#include "server/history/recording.h"
#include "server/history/reverse_step.h"
#include "server/history/snapshot.h"
#include "tests/fuzz/editing.h"
#include "tests/fuzz/samples.h"

enum {
    MOST_EDITS = 32,
    UNPACKED_LIMIT = 16 << 20,
    MOST_FRAMES = 6,
};

// state: a machine, and edits to the numbers of its saved state.

static void run_state(bytes input) {
    reader in = {.rest = input};
    const machine *from = sample(reader_u8(&in));
    buffer saved = {0};
    blob_set blobs = {0};
    error_info err;
    machine_save(from, &saved, &blobs, &err);
    for (unsigned edits = 0; in.rest.size && edits < MOST_EDITS; edits++)
        sample_edit_state(&saved, &in);
    machine *m = machine_restore(from->type, buffer_bytes(&saved), &blobs, &err);
    if (m)
        sample_exercise(m, 2);
    machine_free(m);
    blob_set_free(&blobs);
    buffer_free(&saved);
}

static void seed_state(const seed_sink *to) {
    for (unsigned index = 0; index < SAMPLE_KINDS * sample_boards(); index++)
        for (unsigned place = 16 + index; place < 128; place += 32)
            seed_sink_add(to, BYTES(index, place, 0, place % 17, 0xFF), (bytes){0});
}

// Edits to the message in a file.

/// The file after the input's edits. With a first byte of 0xFF, the rest of the input is the file.
static buffer edit_file(const container_format *format, const buffer *(*original)(unsigned),
                        reader *in) {
    buffer file = {0}, packed = {0};
    unsigned index = reader_u8(in);
    if (index == 0xFF) {
        buffer_add(&file, in->rest.data, in->rest.size);
        return file;
    }
    error_info err;
    ProtobufCMessage *contents =
        container_read(format, buffer_bytes(original(index)), UNPACKED_LIMIT, &err);
    assert_ok(contents, err);
    wire_pack(contents, &packed);
    protobuf_c_message_free_unpacked(contents, NULL);
    arena memory = {0};
    ProtobufCMessage *edited = editing_apply(&memory, format->contents, buffer_bytes(&packed), in);
    assert_ok(container_write(format, edited, &file, &err), err);
    arena_free(&memory);
    buffer_free(&packed);
    return file;
}

// snapshot: a machine, and edits to its snapshot.

static const buffer *snapshot_of(unsigned index) {
    static buffer files[64];
    buffer *file = &files[index % (SAMPLE_KINDS * sample_boards())];
    error_info err;
    assert_ok(file->size || snapshot_write(sample(index), file, &err), err);
    return file;
}

static void run_snapshot(bytes input) {
    buffer file = edit_file(&snapshot_format, snapshot_of, &(reader){.rest = input});
    machine *m = snapshot_read(buffer_bytes(&file), UNPACKED_LIMIT, &(error_info){0});
    if (m) {
        sample_exercise(m, 2);
        sample_export(m, input.size);
        fuzz_note("%s runs from a snapshot", m->type->info.id);
    }
    machine_free(m);
    buffer_free(&file);
}

static void seed_snapshot(const seed_sink *to) {
    // Each changes the second byte of a blob.
    for (unsigned index = 0; index < SAMPLE_KINDS * sample_boards(); index++)
        seed_sink_add(to, BYTES(index, 2 + index / 4, 1, 1, 0), (bytes){0});
    seed_sink_add(to, BYTES(0xFF), buffer_bytes(snapshot_of(0)));
}

// replay: a machine, edits to a replay of its; and all that is done with one.

static void add_actions(buffer *journal) {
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
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        buffer_add_varint(journal, protobuf_c_message_get_packed_size(&actions[i]->base));
        wire_pack(&actions[i]->base, journal);
    }
}

/// Starts a timeline of three frames with this journal, and plays it.
static bool play_journal(timeline *t, cursor *c, bytes journal) {
    error_info err;
    if (!timeline_begin(t, c, &err) ||
        !recording_continue(t, journal, (moment){3, journal.size, 0}, &err))
        return false;
    while (!timeline_play(t, c, t->end)) {
    }
    return true;
}

/// Gives up on a long one. The file is empty then.
static buffer export_briefly(const timeline *t, const export_format *format) {
    export e = {.format = format, .last = t->end, .size_limit = FUZZ_SIZE_LIMIT};
    error_info err = {0};
    bool done = !timeline_copy(&e.timeline, t, &err);
    for (unsigned i = 0; !done && i < 4 * MOST_FRAMES; i++)
        done = export_proceed(&e, &err);
    buffer file = {0};
    buffer_add(&file, e.file.data, done && !err.code ? e.file.size : 0);
    export_free(&e);
    return file;
}

static const buffer *replay_of(unsigned index) {
    static buffer files[64];
    buffer *file = &files[index % sample_boards()], journal = {0};
    if (file->size)
        return file;
    cursor c = {.machine = rig_clone(sample(index % sample_boards()))};
    timeline t;
    add_actions(&journal);
    assert_true(play_journal(&t, &c, buffer_bytes(&journal)));
    timeline_extend(&t, &c);
    timeline_record_jump(&t, &c, c.machine->now, 1);
    c.frame += machine_run(c.machine, UINT64_MAX);
    timeline_extend(&t, &c);
    *file = export_briefly(&t, &export_as_replay);
    timeline_free(&t);
    machine_free(c.machine);
    buffer_free(&journal);
    return file;
}

static blob *find_no_rom(const void *context, const board *type, const digest *id) {
    (void)context;
    (void)type;
    (void)id;
    return NULL;
}

static void step_back(timeline *t, cursor *c) {
    reverse_step back;
    error_info err = {0};
    bool done = !reverse_step_begin(&back, t, c, 3, (moment){0}, &err);
    for (unsigned i = 0; !done && i < MOST_FRAMES; i++)
        done = reverse_step_proceed(&back, t, c, &err);
    reverse_step_free(&back);
}

/// As a session does: plays, lays checkpoints, and takes another way from some frame on.
static void use_replay(timeline *t, cursor *c, unsigned choice) {
    static const export_format *const formats[] = {&export_as_replay, &export_as_wav,
                                                   &export_as_gif};
    error_info err;
    for (unsigned i = 0; i <= choice % MOST_FRAMES && !timeline_play(t, c, t->end); i++)
        timeline_mark(t, c, &err);
    timeline_extend(t, c);
    if (choice & 0x08)
        step_back(t, c);
    if (choice & 0x10) {
        timeline_truncate(t, cursor_moment(c));
        timeline_record(t, c, ACTION(LET_GO, .let_go = true));
        timeline_prune(t, c, 1, 0, 0);
    }
    if (choice >> 6) {
        buffer file = export_briefly(t, formats[(choice >> 6) - 1]);
        buffer_free(&file);
    }
    sample_exercise(c->machine, 0);
    fuzz_note("%s plays a replay", t->type->info.id);
}

static void run_replay(bytes input) {
    reader in = {.rest = input};
    unsigned choice = reader_u8(&in);
    buffer file = edit_file(&replay_format, replay_of, &in);
    replay r;
    cursor c = {0};
    error_info err;
    if (replay_read(&r, buffer_bytes(&file), UNPACKED_LIMIT, (rom_finder){find_no_rom, NULL},
                    &err) &&
        timeline_rewind(&r.timeline, &c, moment_of_frame(0), &err)) {
        replay_count(&r, &(uint32_t){0}, &(uint32_t){0});
        use_replay(&r.timeline, &c, choice);
    }
    machine_free(c.machine);
    replay_free(&r);
    buffer_free(&file);
}

static void seed_replay(const seed_sink *to) {
    for (unsigned index = 0; index < sample_boards(); index++)
        seed_sink_add(to, BYTES(index << 6 | index << 3 | 5, index), (bytes){0});
    seed_sink_add(to, BYTES(0, 0xFF), buffer_bytes(replay_of(0)));
}

// journal: a machine, and the actions of a replay.

static void run_journal(bytes input) {
    reader in = {.rest = input};
    cursor c = {.machine = rig_clone(sample(reader_u8(&in)))};
    timeline t;
    if (play_journal(&t, &c, in.rest))
        sample_exercise(c.machine, 1);
    timeline_free(&t);
    machine_free(c.machine);
}

static void seed_journal(const seed_sink *to) {
    buffer journal = {0};
    add_actions(&journal);
    for (unsigned index = 0; index < sample_boards(); index++)
        seed_sink_add(to, BYTES(index), buffer_bytes(&journal));
    buffer_free(&journal);
}

const fuzz_target state_target = {"state", run_state, seed_state};
const fuzz_target snapshot_target = {"snapshot", run_snapshot, seed_snapshot};
const fuzz_target replay_target = {"replay", run_replay, seed_replay};
const fuzz_target journal_target = {"journal", run_journal, seed_journal};
