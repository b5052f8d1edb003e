#include <math.h>

#include "base/utf8.h"
#include "cli/actions.h"
#include "cli/files.h"

// ---- The library

const Mashzal__Item *act_find_item(job *j, const char *wanted, char id[MASHZAL_ID_SIZE]) {
    if (!JOB_CALL(j, ITEMS, ListItems, list_items))
        return NULL;
    const Mashzal__Item *found = NULL;
    size_t matches = 0;
    for (size_t i = 0; i < j->reply->items->n_items; i++) {
        const Mashzal__Item *next = j->reply->items->items[i];
        bool by_id = strcmp(next->id, wanted) == 0;
        if (by_id || strcmp(next->name, wanted) == 0) {
            found = next;
            matches = by_id ? 1 : matches + 1;
        }
        if (by_id)
            break;
    }
    if (matches == 1) {
        utf8_copy(id, MASHZAL_ID_SIZE, found->id);
        return found;
    }
    if (matches)
        error_set(&j->error, ERROR_INVALID_ARGUMENT,
                  "%zu items have that name; give an id from `mashzal items`", matches);
    else
        error_set(&j->error, ERROR_NOT_FOUND, "there is no item \"%s\"; see `mashzal items`",
                  wanted);
    return NULL;
}

bool act_keep(job *j, const arguments *a) {
    return JOB_CALL(j, ITEM, KeepSnapshot, keep_snapshot, .name = a->text);
}

bool act_add(job *j, const arguments *a) {
    Mashzal__File *file = job_read_file(j, a->file);
    bool good = file && JOB_CALL(j, ITEM, KeepMedium, keep_medium, .file = file);
    job_free_file(file);
    return good;
}

bool act_items(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, ITEMS, ListItems, list_items);
}

bool act_fetch(job *j, const arguments *a) {
    char id[MASHZAL_ID_SIZE];
    return act_find_item(j, a->id, id) && JOB_CALL(j, FILE, FetchItem, fetch_item, .item = id) &&
           job_write_file(j, a->file);
}

bool act_delete(job *j, const arguments *a) {
    char id[MASHZAL_ID_SIZE];
    return act_find_item(j, a->id, id) && JOB_CALL(j, NOTHING, DeleteItem, delete_item, .item = id);
}

bool act_use(job *j, const arguments *a) {
    char id[MASHZAL_ID_SIZE];
    const Mashzal__Item *found = act_find_item(j, a->id, id);
    if (found && found->kind == MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT)
        return JOB_CALL(j, SESSION, RestoreSnapshot, restore_snapshot, .item = id);
    return found && JOB_CALL(j, LOADED, Load, load, .n_items = 1, .items = (char *[]){id},
                             .slot = a->slot, .wait = true);
}

// ---- The timeline

bool act_timeline(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, TIMELINE, GetTimeline, get_timeline);
}

bool act_seek(job *j, const arguments *a) {
    return JOB_CALL(j, TIMELINE, Seek, seek, .frame = a->frame);
}

bool act_rewind(job *j, const arguments *a) {
    if (!act_timeline(j, a))
        return false;
    const Mashzal__Timeline *t = j->reply->timeline;
    double frames = round((double)a->microseconds / 1e6 * t->frame_rate);
    uint64_t remembered = t->frame - t->first_frame;
    if (!(frames >= 0 && frames <= (double)remembered))
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "the session remembers only %.3gs before this moment",
                           (double)remembered / t->frame_rate);
    return JOB_CALL(j, TIMELINE, Seek, seek, .frame = t->frame - (uint64_t)frames);
}

bool act_branch(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, TIMELINE, Branch, branch);
}

bool act_preview(job *j, const arguments *a) {
    return JOB_CALL(j, FILE, Preview, preview, .frame = a->frame) && job_write_file(j, a->file);
}

bool act_replay(job *j, const arguments *a) {
    const char *extension = files_extension(a->file);
    char *format = strcasecmp(extension, "wav") == 0   ? "wav"
                   : strcasecmp(extension, "gif") == 0 ? "gif"
                                                       : "replay";
    return JOB_CALL(j, FILE, ExportReplay, export_replay, .format = format, .first_frame = a->frame,
                    .last_frame = a->last_frame) &&
           job_write_file(j, a->file);
}
