// A life to and from the store's records. A Recording is written now and then; the small Progress
// that continues it is written every second.
#include "proto/wire.h"
#include "server/history/recording.h"
#include "server/session/describe.h"

enum {
    /// Beyond these a new Recording is cheaper than playing, or rewriting, what has come since.
    MOST_PROGRESS_FRAMES = 3000,
    MOST_PROGRESS_BYTES = 16 << 10,
    MOST_FIELDS = 1 << 20,
};

void life_status(const life *l, const char *stop_reason, buffer *out) {
    arena memory = {0};
    Mashzal__Session *status = describe_machine_status(&memory, l->cursor.machine);
    status->paused = l->paused;
    status->speed_percent = l->speed_percent;
    status->in_past = life_in_past(l);
    status->stop_reason = (char *)stop_reason;
    wire_pack(&status->base, out);
    arena_free(&memory);
}

static bool needs_recording(const life *l) {
    moment end = l->timeline.end;
    return !l->serial[0] || end.frame - l->stored_end.frame > MOST_PROGRESS_FRAMES ||
           end.offset - l->stored_end.offset > MOST_PROGRESS_BYTES ||
           l->stored_end.offset < timeline_start(&l->timeline).offset ||
           moment_compare(cursor_moment(&l->cursor), l->stored_start) < 0;
}

static bool save_recording(life *l, bool whole, record *out, error_info *err) {
    timeline present = {0};
    // With a checkpoint at the cursor, no later release has to play anything to get there.
    whole |= life_in_past(l);
    bool ok = whole ? timeline_mark(&l->timeline, &l->cursor, err)
                    : timeline_begin(&present, &l->cursor, err);
    if (ok) {
        arena memory = {0};
        const timeline *t = whole ? &l->timeline : &present;
        wire_pack(&recording_pack(&memory, t, false, &out->blobs)->base, &out->body);
        arena_free(&memory);
        random_text(l->serial, ID_LENGTH);
        l->stored_start = timeline_start(t);
        l->stored_end = t->end;
    }
    timeline_free(&present);
    return ok && buffer_check(&out->body, err);
}

bool life_save(life *l, bool whole, saved_life *out, error_info *err) {
    *out = (saved_life){0};
    if ((whole || needs_recording(l)) && !save_recording(l, whole, &out->recording, err))
        return false;
    memcpy(out->serial, l->serial, sizeof out->serial);
    life_status(l, "", &out->status);
    reader journal = {.rest = buffer_bytes(&l->timeline.actions)};
    reader_take(&journal, l->stored_end.offset - timeline_start(&l->timeline).offset);
    arena memory = {0};
    Mashzal__Stored__Progress progress = MASHZAL__STORED__PROGRESS__INIT;
    progress.serial = l->serial;
    progress.actions = wire_field(journal.rest);
    progress.end = recording_pack_moment(&memory, l->timeline.end);
    progress.cursor = recording_pack_moment(&memory, cursor_moment(&l->cursor));
    progress.status = wire_field(buffer_bytes(&out->status));
    progress.pause_at_end = l->pause_at_end;
    wire_pack(&progress.base, &out->progress.body);
    arena_free(&memory);
    return buffer_check(&out->status, err) && buffer_check(&out->progress.body, err);
}

bool life_save_seed(const life *l, bool paused, saved_life *out, error_info *err) {
    *out = (saved_life){0};
    life seed;
    bool ok = life_begin(&seed, l->cursor.machine, err);
    seed.paused = paused;
    ok = ok && life_save(&seed, true, out, err);
    // The machine was only borrowed.
    timeline_free(&seed.timeline);
    return ok;
}

static bool load_progress(life *l, const record *from, moment *place, error_info *err) {
    Mashzal__Stored__Progress *progress = wire_unpack(&mashzal__stored__progress__descriptor,
                                                      buffer_bytes(&from->body), MOST_FIELDS, err);
    if (!progress)
        return false;
    Mashzal__Session *status =
        wire_unpack(&mashzal__session__descriptor, wire_bytes(progress->status), MOST_FIELDS, err);
    bool ok = status && recording_continue(&l->timeline, wire_bytes(progress->actions),
                                           recording_unpack_moment(progress->end), err);
    if (ok) {
        snprintf(l->serial, sizeof l->serial, "%s", progress->serial);
        l->paused = status->paused;
        l->speed_percent = status->speed_percent;
        l->pause_at_end = progress->pause_at_end;
        *place = recording_unpack_moment(progress->cursor);
    }
    mashzal__session__free_unpacked(status, NULL);
    mashzal__stored__progress__free_unpacked(progress, NULL);
    return ok;
}

bool life_load(life *l, const record *recording, const record *progress, error_info *err) {
    *l = (life){.speed_percent = SPEED_NORMAL, .keys_orphaned = true};
    Mashzal__Stored__Recording *unpacked = wire_unpack(
        &mashzal__stored__recording__descriptor, buffer_bytes(&recording->body), MOST_FIELDS, err);
    bool ok = unpacked && recording_unpack(&l->timeline, unpacked, &recording->blobs, err);
    mashzal__stored__recording__free_unpacked(unpacked, NULL);
    moment place = l->stored_end = l->timeline.end;
    ok = ok && (!progress || load_progress(l, progress, &place, err)) &&
         timeline_rewind(&l->timeline, &l->cursor, place, err);
    while (ok && !timeline_play(&l->timeline, &l->cursor, place)) {
    }
    if (!ok)
        return false;
    l->stored_start = timeline_start(&l->timeline);
    timeline_extend(&l->timeline, &l->cursor);
    return true;
}

void saved_life_free(saved_life *s) {
    record_free(&s->recording);
    record_free(&s->progress);
    buffer_free(&s->status);
}
