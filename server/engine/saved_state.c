#include "server/engine/saved_state.h"

#include "proto/wire.h"
#include "server/engine/machine_status.h"
#include "server/history/recording.h"

enum {
    /// Beyond these a new Recording is cheaper than playing, or rewriting, what has come since.
    MOST_PROGRESS_FRAMES = 3000,
    MOST_PROGRESS_BYTES = 16 << 10,
    MOST_FIELDS = 1 << 20,
};

void session_state_describe(const session_state *st, const char *stop_reason, buffer *out) {
    arena memory = {0};
    Mashzal__Session *status =
        describe_machine_status(&memory, st->cursor.machine, st->exported_work);
    status->paused = st->paused;
    status->speed_percent = st->speed_percent;
    status->in_past = session_state_in_past(st);
    status->stop_reason = (char *)stop_reason;
    wire_pack(&status->base, out);
    arena_free(&memory);
}

static bool needs_recording(const session_state *st) {
    moment end = st->timeline.end;
    return !st->serial[0] || end.frame - st->stored_end.frame > MOST_PROGRESS_FRAMES ||
           end.offset - st->stored_end.offset > MOST_PROGRESS_BYTES ||
           st->stored_end.offset < timeline_start(&st->timeline).offset ||
           moment_compare(cursor_moment(&st->cursor), st->stored_start) < 0;
}

static bool save_recording(session_state *st, bool whole, record *out, error_info *err) {
    timeline present = {0};
    // With a checkpoint at the cursor, no later release has to play anything to get there.
    whole |= session_state_in_past(st);
    bool ok = whole ? timeline_mark(&st->timeline, &st->cursor, err)
                    : timeline_begin(&present, &st->cursor, err);
    if (ok) {
        arena memory = {0};
        const timeline *t = whole ? &st->timeline : &present;
        wire_pack(&recording_pack(&memory, t, false, &out->blobs)->base, &out->body);
        arena_free(&memory);
        random_text(st->serial, ID_LENGTH);
        st->stored_start = timeline_start(t);
        st->stored_end = t->end;
    }
    timeline_free(&present);
    return ok && buffer_check(&out->body, err);
}

bool saved_state_take(session_state *st, bool whole, saved_state *out, error_info *err) {
    *out = (saved_state){0};
    if ((whole || needs_recording(st)) && !save_recording(st, whole, &out->recording, err))
        return false;
    memcpy(out->serial, st->serial, sizeof out->serial);
    session_state_describe(st, "", &out->status);
    reader journal = {.rest = buffer_bytes(&st->timeline.actions)};
    reader_take(&journal, st->stored_end.offset - timeline_start(&st->timeline).offset);
    arena memory = {0};
    Mashzal__Stored__Progress progress = MASHZAL__STORED__PROGRESS__INIT;
    progress.serial = st->serial;
    progress.actions = wire_field(journal.rest);
    progress.end = recording_pack_moment(&memory, st->timeline.end);
    progress.cursor = recording_pack_moment(&memory, cursor_moment(&st->cursor));
    progress.status = wire_field(buffer_bytes(&out->status));
    progress.pause_at_end = st->pause_at_end;
    progress.exported_work = (uint64_t *)st->exported_work;
    for (size_t i = 0; i < MACHINE_MAX_SLOTS; i++)
        if (st->exported_work[i])
            progress.n_exported_work = i + 1;
    wire_pack(&progress.base, &out->progress.body);
    arena_free(&memory);
    return buffer_check(&out->status, err) && buffer_check(&out->progress.body, err);
}

bool saved_state_of_machine(machine *m, bool paused, saved_state *out, error_info *err) {
    *out = (saved_state){0};
    session_state initial;
    bool ok = session_state_begin(&initial, m, err);
    initial.paused = paused;
    ok = ok && saved_state_take(&initial, true, out, err);
    // The machine was only borrowed.
    timeline_free(&initial.timeline);
    return ok;
}

static bool load_progress(session_state *st, const record *from, moment *place, error_info *err) {
    Mashzal__Stored__Progress *progress = wire_unpack(&mashzal__stored__progress__descriptor,
                                                      buffer_bytes(&from->body), MOST_FIELDS, err);
    if (!progress)
        return false;
    Mashzal__Session *status =
        wire_unpack(&mashzal__session__descriptor, wire_bytes(progress->status), MOST_FIELDS, err);
    bool ok = status && recording_continue(&st->timeline, wire_bytes(progress->actions),
                                           recording_unpack_moment(progress->end), err);
    if (ok) {
        snprintf(st->serial, sizeof st->serial, "%s", progress->serial);
        st->paused = status->paused;
        st->speed_percent = status->speed_percent;
        st->pause_at_end = progress->pause_at_end;
        for (size_t i = 0; i < LESSER(progress->n_exported_work, MACHINE_MAX_SLOTS); i++)
            st->exported_work[i] = progress->exported_work[i];
        *place = recording_unpack_moment(progress->cursor);
    }
    mashzal__session__free_unpacked(status, NULL);
    mashzal__stored__progress__free_unpacked(progress, NULL);
    return ok;
}

bool saved_state_restore(session_state *st, const record *recording, const record *progress,
                         error_info *err) {
    *st = (session_state){.speed_percent = SPEED_NORMAL, .keys_orphaned = true};
    Mashzal__Stored__Recording *unpacked = wire_unpack(
        &mashzal__stored__recording__descriptor, buffer_bytes(&recording->body), MOST_FIELDS, err);
    bool ok = unpacked && recording_unpack(&st->timeline, unpacked, &recording->blobs, err);
    mashzal__stored__recording__free_unpacked(unpacked, NULL);
    moment place = st->stored_end = st->timeline.end;
    ok = ok && (!progress || load_progress(st, progress, &place, err)) &&
         timeline_rewind(&st->timeline, &st->cursor, place, err);
    while (ok && !timeline_play(&st->timeline, &st->cursor, place)) {
    }
    if (!ok)
        return false;
    st->stored_start = timeline_start(&st->timeline);
    timeline_extend(&st->timeline, &st->cursor);
    return true;
}

void saved_state_free(saved_state *s) {
    record_free(&s->recording);
    record_free(&s->progress);
    buffer_free(&s->status);
}
