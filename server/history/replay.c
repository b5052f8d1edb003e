#include "server/history/replay.h"

#include <xxhash.h>

#include "proto/wire.h"
#include "server/history/recording.h"

enum {
    ACTION_WORK = 1 << 10,
    RESET_WORK = 1 << 20,
    MOST_FRAME_WORK = 1 << 29,
    /// The checkpoints that a file keeps for later revisions.
    LEAST_CHECKPOINT_SPACING = 500,
    MOST_SPACED_CHECKPOINTS = 64,
};

const container_format replay_format = {"MASHPLAY", 2, N_("replay"),
                                        &mashzal__stored__replay__descriptor};

uint32_t replay_check(const machine *m, buffer *scratch) {
    scratch->size = 0;
    machine_save(m, scratch, NULL, &(error_info){0});
    return (uint32_t)XXH3_64bits(scratch->data, scratch->size);
}

/// Names the original ROMs of a checkpoint's machine in the file, and adds them to `originals`.
static bool name_originals(arena *a, const board *type, const checkpoint *c,
                           Mashzal__Stored__Replay *file, blob_set *originals, error_info *err) {
    machine *m = checkpoint_restore(c, type, err);
    if (!m)
        return false;
    for (size_t i = 0; i < type->info.rom_count; i++) {
        if (!*m->rom_labels[i] || blob_set_find(originals, &m->roms[i]->id))
            continue;
        blob_set_add(originals, m->roms[i]);
        Mashzal__Stored__MissingRom *rom =
            arena_message(a, &mashzal__stored__missing_rom__descriptor);
        rom->role = (char *)type->info.roms[i].name;
        rom->label = arena_text(a, m->rom_labels[i]);
        rom->digest = wire_field((bytes){m->roms[i]->id.value, DIGEST_BYTES});
        file->roms[file->n_roms++] = rom;
    }
    machine_free(m);
    return true;
}

bool replay_write(const replay *r, buffer *out, error_info *err) {
    arena memory = {0};
    blob_set blobs = {0}, originals = {0};
    size_t count;
    const checkpoint *all = timeline_checkpoints(&r->timeline, &count);
    Mashzal__Stored__Replay file = MASHZAL__STORED__REPLAY__INIT;
    uint64_t frames = r->timeline.end.frame - all->at.frame;
    uint64_t spacing = GREATER(LEAST_CHECKPOINT_SPACING, frames / MOST_SPACED_CHECKPOINTS);
    file.recording = recording_pack(&memory, &r->timeline, spacing, &blobs);
    file.checks = wire_field(buffer_bytes(&r->checks));
    file.open_at_end = r->open_at_end;
    file.roms = arena_allocate(&memory, count * MACHINE_MAX_ROMS, sizeof(void *));
    bool ok = buffer_check(&r->checks, err);
    for (size_t i = 0; ok && i < count; i++)
        if (!i || all[i].jump)
            ok = name_originals(&memory, r->timeline.type, &all[i], &file, &originals, err);
    file.blobs = arena_allocate(&memory, blobs.count, sizeof *file.blobs);
    for (size_t i = 0; i < blobs.count; i++)
        if (!blob_set_find(&originals, &blobs.items[i]->id))
            file.blobs[file.n_blobs++] = wire_field(blob_bytes(blobs.items[i]));
    ok = ok && container_write(&replay_format, &file.base, out, err);
    blob_set_free(&blobs);
    blob_set_free(&originals);
    arena_free(&memory);
    return ok;
}

static bool check_revision(const replay *r, error_info *err) {
    const board *type = r->timeline.type;
    return r->revision <= type->revision ||
           error_raise(
               err, ERROR_NEWER_VERSION,
               "this replay was made with revision %u of the %s, and this release has revision %u; "
               "update Mashzal",
               r->revision, type->info.name, type->revision);
}

static bool gather_blobs(const Mashzal__Stored__Replay *file, rom_finder roms, blob_set *blobs,
                         error_info *err) {
    const board *type = machine_find_board(file->recording ? file->recording->machine : "", err);
    if (!type)
        return false;
    for (size_t i = 0; i < file->n_blobs; i++)
        if (!blob_set_add_copy(blobs, wire_bytes(file->blobs[i]), err))
            return false;
    for (size_t i = 0; i < file->n_roms; i++) {
        const Mashzal__Stored__MissingRom *rom = file->roms[i];
        blob *image = rom->digest.len == DIGEST_BYTES
                          ? roms.find(roms.context, type, (const digest *)rom->digest.data)
                          : NULL;
        if (!image)
            return error_raise(err, ERROR_NOT_FOUND,
                               "the replay needs the original ROM \"%s\" for the role %s; put it "
                               "in the ROM folder, or send it along",
                               rom->label, rom->role);
        blob_set_add(blobs, image);
        blob_release(image);
    }
    return true;
}

/// About how many bytes an action has the host go through.
static uint64_t work_of(const timeline *t, const action *a, uint64_t next) {
    uint64_t work = ACTION_WORK;
    if (a && a->what_case == MASHZAL__STORED__ACTION__WHAT_RESET)
        work += RESET_WORK;
    if (!a || a->what_case != MASHZAL__STORED__ACTION__WHAT_REPLACE)
        return work;
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].jump && all[i].at.offset == next)
            work += RESET_WORK + checkpoint_unpacked_bytes(&all[i]);
    return work + count;
}

static bool refuse_work(uint64_t frame, error_info *err) {
    return error_raise(err, ERROR_TOO_LARGE, "the replay does too much within frame %llu",
                       (unsigned long long)frame);
}

static bool check_sync_points(const timeline *t, error_info *err) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    uint64_t work = 0;
    for (size_t i = 1; i < count; i++) {
        if (all[i].at.frame > all[i - 1].at.frame)
            work = 0;
        if (timeline_is_sync_point(t, &all[i]))
            work += RESET_WORK + checkpoint_unpacked_bytes(&all[i]);
        if (work > MOST_FRAME_WORK)
            return refuse_work(all[i].at.frame, err);
    }
    return true;
}

/// A frame is played in one piece, which nothing can call off, and a small file can unpack to
/// millions of actions.
static bool check_work(const timeline *t, error_info *err) {
    uint64_t frame = timeline_start(t).frame, work = 0;
    for (uint64_t offset = timeline_start(t).offset; offset < t->end.offset;) {
        action *a = timeline_read_action(t, offset, &offset);
        if (a && a->frame > frame) {
            frame = a->frame;
            work = 0;
        }
        work += work_of(t, a, offset);
        mashzal__stored__action__free_unpacked(a, NULL);
        if (work > MOST_FRAME_WORK)
            return refuse_work(frame, err);
    }
    return check_sync_points(t, err);
}

bool replay_read(replay *r, bytes contents, size_t size_limit, rom_finder roms, error_info *err) {
    *r = (replay){0};
    Mashzal__Stored__Replay *file = container_read(&replay_format, contents, size_limit, err);
    if (!file)
        return false;
    blob_set blobs = {0};
    r->open_at_end = file->open_at_end;
    r->revision = recording_revision(file->recording ? file->recording->revision : 0);
    buffer_add(&r->checks, file->checks.data, file->checks.len);
    bool ok = gather_blobs(file, roms, &blobs, err) &&
              recording_unpack(&r->timeline, file->recording, &blobs, err) &&
              check_revision(r, err) && buffer_check(&r->checks, err);
    // This also ties the time that playing takes to the size of the file.
    if (ok &&
        r->checks.size != 4 * (r->timeline.end.frame - timeline_start(&r->timeline).frame + 1))
        ok = error_raise(err, ERROR_DAMAGED_FILE, "the replay's checks do not fit its length");
    // Verifying does not look at these, so seeking must not believe them.
    timeline_drop_optional_checkpoints(&r->timeline);
    blob_set_free(&blobs);
    mashzal__stored__replay__free_unpacked(file, NULL);
    return ok && check_work(&r->timeline, err);
}

bool replay_ends_in(const replay *r, const machine *m) {
    reader last = {.rest = buffer_bytes(&r->checks)};
    reader_take(&last, last.rest.size - sizeof(uint32_t));
    buffer scratch = {0};
    bool same = reader_le32(&last) == replay_check(m, &scratch);
    buffer_free(&scratch);
    return same;
}

void replay_drop_sync_points(replay *r) {
    size_t count;
    checkpoint *all = timeline_checkpoints(&r->timeline, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].revision == r->revision)
            all[i].revision = r->timeline.type->revision;
}

void replay_count(const replay *r, uint32_t *actions, uint32_t *players) {
    uint32_t seen[256];
    *actions = *players = 0;
    for (uint64_t offset = timeline_start(&r->timeline).offset; offset < r->timeline.end.offset;) {
        action *a = timeline_read_action(&r->timeline, offset, &offset);
        if (!a)
            continue;
        ++*actions;
        size_t i = 0;
        while (i < *players && seen[i] != a->player)
            i++;
        if (a->player && i == *players && i < COUNT_OF(seen))
            seen[(*players)++] = a->player;
        mashzal__stored__action__free_unpacked(a, NULL);
    }
}

void replay_free(replay *r) {
    timeline_free(&r->timeline);
    buffer_free(&r->checks);
}
