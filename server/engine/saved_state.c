#include "server/engine/saved_state.h"

#include "proto/wire.h"
#include "server/engine/machine_status.h"
#include "server/history/recording.h"
#include "server/history/replay.h"
#include "server/util/phrase_fields.h"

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
    SET_PHRASE(&memory, status, stop_reason, stop_reason);
    status->warning = warning_pack(&memory, st->warning);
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

static bool pack_recording(const timeline *t, bool spare, record *out, error_info *err) {
    arena memory = {0};
    Mashzal__Stored__Recording *recording = recording_pack(&memory, t, 0, &out->blobs);
    recording->spare = spare;
    wire_pack(&recording->base, &out->body);
    arena_free(&memory);
    return buffer_check(&out->body, err);
}

static bool pack_spare(const timeline *t, record *out, error_info *err) {
    timeline tail;
    bool ok = timeline_copy(&tail, t, err);
    if (ok)
        timeline_forget_before(&tail, tail.end);
    ok = ok && pack_recording(&tail, true, out, err);
    timeline_free(&tail);
    return ok;
}

static bool save_recording(session_state *st, bool whole, saved_state *out, error_info *err) {
    timeline present = {0};
    // With a checkpoint at the cursor, no later release has to play anything to get there.
    whole |= session_state_in_past(st);
    const timeline *t = whole ? &st->timeline : &present;
    bool ok = (whole ? timeline_mark(&st->timeline, &st->cursor, err)
                     : timeline_begin(&present, &st->cursor, err)) &&
              pack_recording(t, false, &out->recording, err) && pack_spare(t, &out->spare, err);
    if (ok) {
        random_text(st->serial, ID_LENGTH);
        st->stored_start = timeline_start(t);
        st->stored_end = t->end;
    }
    timeline_free(&present);
    return ok;
}

/// Appends the check of a machine's state, as Progress holds it.
static void add_check(const machine *m, buffer *out) {
    buffer scratch = {0};
    buffer_add_le32(out, replay_check(m, &scratch));
    out->failed |= scratch.failed;
    buffer_free(&scratch);
}

bool saved_state_take(session_state *st, bool whole, saved_state *out, error_info *err) {
    *out = (saved_state){0};
    if ((whole || needs_recording(st)) && !save_recording(st, whole, out, err))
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
    progress.revision = st->timeline.type->revision;
    buffer check = {0};
    add_check(st->cursor.machine, &check);
    progress.check = wire_field(buffer_bytes(&check));
    wire_pack(&progress.base, &out->progress.body);
    out->progress.body.failed |= check.failed;
    buffer_free(&check);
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

static bool apply_progress(session_state *st, const Mashzal__Stored__Progress *progress,
                           error_info *err) {
    Mashzal__Session *status =
        wire_unpack(&mashzal__session__descriptor, wire_bytes(progress->status), MOST_FIELDS, err);
    moment end = recording_unpack_moment(progress->end);
    // No release writes more, and playing it would hold a worker.
    bool ok =
        status &&
        (end.frame - st->timeline.end.frame <= MOST_PROGRESS_FRAMES ||
         error_raise(err, ERROR_DAMAGED_FILE, "its stored state is damaged; restore a backup")) &&
        recording_continue(&st->timeline, wire_bytes(progress->actions), end, err);
    if (ok) {
        snprintf(st->serial, sizeof st->serial, "%s", progress->serial);
        st->paused = status->paused;
        st->speed_percent = status->speed_percent;
        st->warning = warning_unpack(status->warning);
        st->pause_at_end = progress->pause_at_end;
        for (size_t i = 0; i < LESSER(progress->n_exported_work, MACHINE_MAX_SLOTS); i++)
            st->exported_work[i] = progress->exported_work[i];
    }
    mashzal__session__free_unpacked(status, NULL);
    return ok;
}

static void warn(session_state *st, Mashzal__WarningKind kind, uint64_t frame) {
    st->warning = (session_warning){kind, frame};
    st->serial[0] = 0;
}

/// Cuts the timeline to the last run of checkpoints that have all their ROMs and media.
static bool keep_complete_stretch(session_state *st, error_info *err) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(&st->timeline, &count);
    size_t end = count;
    while (end && all[end - 1].lacks_blobs)
        end--;
    if (!end)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "a ROM, tape or disk that it needs is damaged in the store; load the "
                           "same file into another session, or restore a backup");
    size_t first = end - 1;
    while (first && !all[first - 1].lacks_blobs)
        first--;
    moment start = all[first].at, last = all[end - 1].at;
    if (first) {
        timeline_forget_before(&st->timeline, start);
        warn(st, WARNING_KIND(PAST_LOST), 0);
    }
    if (end < count) {
        timeline_truncate(&st->timeline, last);
        warn(st, WARNING_KIND(EARLIER_STATE), 0);
        st->paused = true;
    }
    return true;
}

/// Whether playing the progress is known to have led to the states that it led to before.
static bool is_exact(const session_state *st, const Mashzal__Stored__Progress *progress) {
    const timeline *t = &st->timeline;
    bool same_revision = recording_revision(progress->revision) == t->type->revision;
    moment place = recording_unpack_moment(progress->cursor);
    if (!same_revision && moment_compare(place, t->end) < 0 && !timeline_has_checkpoint(t, t->end))
        return false;
    if (same_revision || timeline_has_checkpoint(t, place))
        return true;
    buffer check = {0};
    add_check(st->cursor.machine, &check);
    bool same = progress->check.len == sizeof(uint32_t) &&
                bytes_start_with(buffer_bytes(&check), progress->check.data, progress->check.len);
    buffer_free(&check);
    return same;
}

static bool go_to_place(session_state *st, const Mashzal__Stored__Progress *progress,
                        error_info *err) {
    timeline *t = &st->timeline;
    moment place = progress ? recording_unpack_moment(progress->cursor) : t->end;
    // Damage may have taken that moment away.
    bool is_lost =
        moment_compare(place, timeline_start(t)) < 0 || moment_compare(place, t->end) > 0;
    place = is_lost ? t->end : place;
    if (!timeline_rewind(t, &st->cursor, place, err))
        return false;
    while (!timeline_play(t, &st->cursor, place)) {
    }
    if (progress && !is_lost && !is_exact(st, progress))
        warn(st, WARNING_KIND(INPUTS_PLAYED_AGAIN),
             timeline_checkpoint_before(t, t->end)->at.frame);
    // Progress never continues a Recording of another revision.
    if (progress && recording_revision(progress->revision) != t->type->revision)
        st->serial[0] = 0;
    st->stored_start = timeline_start(t);
    timeline_extend(t, &st->cursor);
    return true;
}

bool saved_state_restore(session_state *st, const record *recording, const record *progress,
                         error_info *err) {
    *st = (session_state){.speed_percent = SPEED_NORMAL, .keys_orphaned = true};
    Mashzal__Stored__Recording *unpacked = wire_unpack(
        &mashzal__stored__recording__descriptor, buffer_bytes(&recording->body), MOST_FIELDS, err);
    bool ok = unpacked && recording_unpack(&st->timeline, unpacked, &recording->blobs, err);
    mashzal__stored__recording__free_unpacked(unpacked, NULL);
    st->stored_end = st->timeline.end;
    Mashzal__Stored__Progress *since = NULL;
    if (ok && progress) {
        since = wire_unpack(&mashzal__stored__progress__descriptor, buffer_bytes(&progress->body),
                            MOST_FIELDS, err);
        ok = since && apply_progress(st, since, err);
    }
    ok = ok && keep_complete_stretch(st, err) && go_to_place(st, since, err);
    mashzal__stored__progress__free_unpacked(since, NULL);
    return ok;
}

void saved_state_free(saved_state *s) {
    record_free(&s->recording);
    record_free(&s->spare);
    record_free(&s->progress);
    buffer_free(&s->status);
}
