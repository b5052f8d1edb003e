#include "server/history/recording.h"

#include "proto/wire.h"

#define LATEST (UINT64_C(1) << 61)

Mashzal__Stored__Moment *recording_pack_moment(arena *a, moment at) {
    Mashzal__Stored__Moment *packed = arena_message(a, &mashzal__stored__moment__descriptor);
    packed->frame = at.frame;
    packed->offset = at.offset;
    packed->cycle = at.cycle;
    return packed;
}

moment recording_unpack_moment(const Mashzal__Stored__Moment *at) {
    return at ? (moment){at->frame, at->offset, at->cycle} : (moment){0};
}

static void pack_checkpoint(arena *a, const checkpoint *from, Mashzal__Stored__Checkpoint *to) {
    to->at = recording_pack_moment(a, from->at);
    to->jump = from->jump;
    to->revision = from->revision;
    to->state = wire_field(blob_bytes(from->state));
    to->blobs = arena_allocate(a, from->blobs.count, sizeof *to->blobs);
    for (size_t i = 0; i < from->blobs.count; i++)
        to->blobs[to->n_blobs++] =
            wire_field((bytes){from->blobs.items[i]->id.value, DIGEST_BYTES});
}

Mashzal__Stored__Recording *recording_pack(arena *a, const timeline *t, uint64_t spacing,
                                           blob_set *blobs) {
    size_t count, room;
    const checkpoint *all = timeline_checkpoints(t, &count);
    Mashzal__Stored__Recording *to = arena_message(a, &mashzal__stored__recording__descriptor);
    to->machine = (char *)t->type->info.id;
    to->revision = t->type->revision;
    to->actions = wire_field(buffer_bytes(&t->actions));
    to->end = recording_pack_moment(a, t->end);
    to->checkpoints = arena_messages(a, &mashzal__stored__checkpoint__descriptor, count, &room);
    for (size_t i = 0, kept = 0; i < count; i++) {
        bool is_needed = !i || i == count - 1 || all[i].jump || timeline_is_sync_point(t, &all[i]);
        if (!is_needed && all[i].at.frame - all[kept].at.frame < spacing)
            continue;
        kept = i;
        pack_checkpoint(a, &all[i], to->checkpoints[to->n_checkpoints++]);
        blob_set_add_all(blobs, &all[i].blobs);
    }
    return to;
}

static bool damaged(error_info *err, const char *what) {
    return error_raise(err, ERROR_DAMAGED_FILE, "the recording is damaged: %s", what);
}

static bool in_order(moment a, moment b) {
    return moment_compare(a, b) <= 0 && a.offset <= b.offset && b.frame < LATEST &&
           b.offset < LATEST;
}

static bool unpack_checkpoint(timeline *t, const Mashzal__Stored__Checkpoint *from,
                              const blob_set *blobs, error_info *err) {
    checkpoint c = {.at = recording_unpack_moment(from->at),
                    .jump = from->jump,
                    .revision = recording_revision(from->revision)};
    if (!in_order(t->end, c.at))
        return damaged(err, "its checkpoints are out of order");
    c.state = blob_new(wire_bytes(from->state), err);
    if (!c.state)
        return false;
    // One that is missing shows when the state is restored.
    for (size_t i = 0; i < from->n_blobs; i++) {
        blob *b = from->blobs[i].len == DIGEST_BYTES
                      ? blob_set_find(blobs, (const digest *)from->blobs[i].data)
                      : NULL;
        if (b)
            blob_set_add(&c.blobs, b);
        c.lacks_blobs |= !b;
    }
    buffer_add(&t->checkpoints, &c, sizeof c);
    if (t->checkpoints.failed)
        checkpoint_free(&c);
    t->end = c.at;
    return buffer_check(&t->checkpoints, err);
}

bool recording_continue(timeline *t, bytes actions, moment end, error_info *err) {
    buffer_add(&t->actions, actions.data, actions.size);
    if (!buffer_check(&t->actions, err))
        return false;
    if (!in_order(t->end, end) || end.offset != timeline_start(t).offset + t->actions.size)
        return damaged(err, "its end does not fit its journal");
    t->end = end;
    return true;
}

bool recording_unpack(timeline *t, const Mashzal__Stored__Recording *recording,
                      const blob_set *blobs, error_info *err) {
    *t = (timeline){0};
    if (!recording || !recording->n_checkpoints)
        return damaged(err, "it has no start");
    t->type = machine_find_board(recording->machine, err);
    for (size_t i = 0; t->type && i < recording->n_checkpoints; i++)
        if (!unpack_checkpoint(t, recording->checkpoints[i], blobs, err))
            return false;
    return t->type && recording_continue(t, wire_bytes(recording->actions),
                                         recording_unpack_moment(recording->end), err);
}
