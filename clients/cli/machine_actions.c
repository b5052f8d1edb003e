#include <stdlib.h>

#include "cli/actions.h"
#include "cli/files.h"
#include "proto/sound_codec.h"
#include "proto/wire.h"

// ---- Media and snapshots

bool act_demo(job *j, const arguments *a) {
    return JOB_CALL(j, LOADED, Load, load, .demo = a->id, .wait = true);
}

bool act_blank(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, InsertBlank, insert_blank, .slot = a->slot, .kind = a->kind);
}

bool act_boot(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Boot, boot, .slot = a->slot);
}

bool act_eject(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Eject, eject, .slot = a->slot);
}

bool act_export(job *j, const arguments *a) {
    char *format = ascii_lower(must_copy_text(files_extension(a->file)));
    bool good = JOB_CALL(j, FILE, ExportMedia, export_media, .slot = a->slot, .format = format) &&
                job_write_file(j, a->file);
    free(format);
    return good;
}

bool act_save(job *j, const arguments *a) {
    return JOB_CALL(j, FILE, SaveSnapshot, save_snapshot) && job_write_file(j, a->file);
}

bool act_restore(job *j, const arguments *a) {
    // A script's session is its own, so a new one will do, and that may be another machine.
    if (j->in_script)
        return act_open(j, a);
    Mashzal__File *file = job_read_file(j, a->file);
    bool good = file && JOB_CALL(j, SESSION, RestoreSnapshot, restore_snapshot, .snapshot = file);
    job_free_file(file);
    return good;
}

// ---- Input

bool act_reset(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Reset, reset, .cold = strcmp(a->keyword, "cold") == 0);
}

bool act_type(job *j, const arguments *a) {
    return JOB_CALL(j, TYPED, Type, type, .text = a->text, .wait = true);
}

bool act_press(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Press, press, .n_keys = a->list.count, .keys = a->list.items,
                    .wait = true, .warn = true);
}

bool act_stop(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, NOTHING, Stop, stop, .wait = true);
}

// ---- Time

bool act_wait(job *j, const arguments *a) {
    return JOB_CALL(j, RAN, Run, run, .microseconds = a->microseconds);
}

typedef struct viewer {
    mashzal_screen *screen;
    uint64_t bytes;
    bool garbled;
} viewer;

static bool sound_is_whole(mashzal_bytes sound) {
    sound_decoder decoder;
    if (!sound_decoder_open(&decoder, (bytes){sound.data, sound.size}))
        return false;
    while (sound_decoder_next(&decoder))
        continue;
    return !decoder.in.failed;
}

static void view(void *context, const mashzal_update *update) {
    viewer *v = context;
    if (update->kind != MASHZAL_UPDATE_TICK)
        return;
    v->bytes += update->message.size;
    if (mashzal_screen_add(v->screen, update->picture) ||
        (update->sound.size && !sound_is_whole(update->sound)))
        v->garbled = true;
}

bool act_watch(job *j, const arguments *a) {
    viewer v = {.screen = mashzal_screen_new()};
    mashzal_listen(j->client, view, &v);
    bool good = JOB_CALL(j, SESSION, Attach, attach) &&
                JOB_CALL(j, RAN, Run, run, .microseconds = a->microseconds, .every_frame = true);
    mashzal_listen(j->client, NULL, NULL);
    mashzal_screen_free(v.screen);
    j->bytes_watched = v.bytes;
    if (!good)
        return false;

    Mashzal__Reply *ran = j->reply;
    j->reply = NULL;
    good = JOB_CALL(j, NOTHING, Detach, detach);
    mashzal_reply_free(j->reply);
    j->reply = ran;
    if (good && v.garbled)
        return failure_raise(&j->error, MASHZAL_BAD_MESSAGE, "a frame could not be decoded");
    return good;
}

// ---- Looking inside

bool act_text(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, TEXT, ReadText, read_text);
}

bool act_screenshot(job *j, const arguments *a) {
    return JOB_CALL(j, FILE, Screenshot, screenshot) && job_write_file(j, a->file);
}

bool act_peek(job *j, const arguments *a) {
    return JOB_CALL(j, MEMORY, ReadMemory, read_memory, .space = a->id, .address = a->address,
                    .count = a->count);
}

bool act_dump(job *j, const arguments *a) {
    return act_peek(j, a) && job_write_bytes(j, a->file, wire_bytes(j->reply->memory));
}

bool act_poke(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, WriteMemory, write_memory, .space = a->id, .address = a->address,
                    .values = {a->values.size, a->values.data});
}

bool act_go(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Jump, jump, .address = a->address);
}

bool act_hash(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, HASH, HashState, hash_state);
}
