// record: a machine, a choice of its stored records, and edits to that one or bytes in its place.
// They pass for sound, as damage does that came before the store had checksums.
#include "proto/wire.h"
#include "server/engine/recovery.h"
#include "tests/fuzz/editing.h"
#include "tests/fuzz/samples.h"

enum {
    MOST_FRAMES = 20,
};

enum choice {
    EDIT_PROGRESS = 0x01, ///< Else the recording.
    RAW = 0x02,
    NO_SPARE = 0x04,
    NO_PROGRESS = 0x08,
};

static void run_frame(session_state *st) {
    error_info err;
    assert_ok(session_state_act(st, ACTION(TYPE, .type = "D"), &err), err);
    st->cursor.frame += machine_run(st->cursor.machine, UINT64_MAX);
    timeline_extend(&st->timeline, &st->cursor);
}

/// A recording with a jump in it, and progress that continues it.
static const saved_state *stored_sample(unsigned index) {
    static saved_state all[64];
    saved_state *saved = &all[index % sample_boards()], later;
    if (saved->recording.body.size)
        return saved;
    error_info err;
    session_state st;
    assert_ok(session_state_begin(&st, rig_clone(sample(index % sample_boards())), &err), err);
    run_frame(&st);
    session_state_note_change(&st, st.cursor.machine->now, 1);
    run_frame(&st);
    assert_ok(saved_state_take(&st, true, saved, &err), err);
    run_frame(&st);
    assert_ok(saved_state_take(&st, false, &later, &err), err);
    record_free(&saved->progress);
    record_copy(&saved->progress, &later.progress);
    saved_state_free(&later);
    session_state_free(&st);
    return saved;
}

static void edit_record(record *r, const ProtobufCMessageDescriptor *type, bool raw, reader *in) {
    arena memory = {0};
    buffer edited = {0};
    if (raw)
        buffer_add(&edited, in->rest.data, in->rest.size);
    else
        wire_pack(editing_apply(&memory, type, buffer_bytes(&r->body), in), &edited);
    arena_free(&memory);
    buffer_free(&r->body);
    r->body = edited;
}

/// Waking plays up to the end, and a long way there is no fault.
static bool is_long(const record *recording, const record *progress) {
    arena memory = {0};
    const Mashzal__Stored__Recording *r = arena_unpack(
        &memory, &mashzal__stored__recording__descriptor, buffer_bytes(&recording->body));
    const Mashzal__Stored__Progress *p = arena_unpack(
        &memory, &mashzal__stored__progress__descriptor, buffer_bytes(&progress->body));
    bool too_long =
        (r->end && r->end->frame > MOST_FRAMES) || (p->end && p->end->frame > MOST_FRAMES);
    arena_free(&memory);
    return too_long;
}

/// Whatever has woken must be able to be saved.
static void use_state(session_state *st) {
    error_info err;
    saved_state saved;
    session_state again;
    sample_exercise(st->cursor.machine, 0);
    session_state_branch(st);
    assert_ok(saved_state_take(st, true, &saved, &err), err);
    saved_state_restore(&again, &saved.recording, &saved.progress, &err);
    session_state_free(&again);
    saved_state_free(&saved);
}

static void run_record(bytes input) {
    reader in = {.rest = input};
    const saved_state *saved = stored_sample(reader_u8(&in));
    unsigned choice = reader_u8(&in);
    record recording, spare, progress;
    record_copy(&recording, &saved->recording);
    record_copy(&spare, &saved->spare);
    record_copy(&progress, &saved->progress);
    if (choice & EDIT_PROGRESS)
        edit_record(&progress, &mashzal__stored__progress__descriptor, choice & RAW, &in);
    else
        edit_record(&recording, &mashzal__stored__recording__descriptor, choice & RAW, &in);
    stored_records from = {&recording, choice & NO_SPARE ? NULL : &spare,
                           choice & NO_PROGRESS ? NULL : &progress};
    session_state st = {0};
    error_info err;
    if (!is_long(&recording, &progress) && recovery_restore(&st, from, false, &err)) {
        fuzz_note("a session wakes with warning %d", st.warning.kind);
        use_state(&st);
    }
    session_state_free(&st);
    record_free(&recording);
    record_free(&spare);
    record_free(&progress);
}

static void seed_record(const seed_sink *to) {
    for (unsigned index = 0; index < sample_boards(); index++)
        for (unsigned choice = 0; choice <= (EDIT_PROGRESS | RAW); choice++)
            seed_sink_add(to, BYTES(index, choice), choice & RAW ? BYTES(0xFF) : (bytes){0});
    seed_sink_add(to, BYTES(0, EDIT_PROGRESS | RAW),
                  buffer_bytes(&stored_sample(0)->progress.body));
}

const fuzz_target record_target = {"record", run_record, seed_record};
