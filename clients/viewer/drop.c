#include "viewer/drop.h"

#include <stdlib.h>

#include "base/file.h"
#include "proto/wire.h"

void drop_add(drop *d, const char *path) {
    if (d->count < DROP_MAX_FILES)
        d->paths[d->count] = must_copy_text(path);
    d->count++;
}

static bool may_send(const drop *d, const session_link *l, error_info *err) {
    if (!l->connected || !l->plays)
        return error_raise(err, ERROR_FORBIDDEN,
                           l->connected ? "a spectator cannot load files" : "not connected");
    if (d->call)
        return error_raise(err, ERROR_RATE_LIMITED, "the last file is still on its way");
    return d->count <= DROP_MAX_FILES ||
           error_raise(err, ERROR_TOO_LARGE, "drop at most %d files together", DROP_MAX_FILES);
}

static bool start_call(drop *d, session_link *l, const buffer *contents, error_info *err) {
    Mashzal__File files[DROP_MAX_FILES], *list[DROP_MAX_FILES];
    for (size_t i = 0; i < d->count; i++) {
        files[i] = *MASHZAL_MESSAGE(File, file, .name = (char *)file_base_name(d->paths[i]),
                                    .contents = wire_field(buffer_bytes(&contents[i])));
        list[i] = &files[i];
    }
    Mashzal__Request *load =
        MASHZAL_REQUEST(l->session, Load, load, .n_files = d->count, .files = list);
    Mashzal__Request *restore =
        MASHZAL_REQUEST(l->session, RestoreSnapshot, restore_snapshot, .snapshot = files);
    bool snapshot = bytes_start_with(buffer_bytes(contents), "MASHSNAP", 8);
    return mashzal_start(l->client, snapshot ? restore : load, &d->call) == MASHZAL_OK ||
           error_raise(err, ERROR_SYSTEM, "%s", mashzal_error(l->client));
}

bool drop_send(drop *d, session_link *l, error_info *err) {
    buffer contents[DROP_MAX_FILES] = {0};
    bool ok = may_send(d, l, err);
    uint32_t limit = ok ? mashzal_welcomed(l->client)->file_bytes : 0;
    for (size_t i = 0; ok && i < d->count; i++)
        ok = file_read(d->paths[i], limit ? limit : INT32_MAX, &contents[i], err);
    ok = ok && (!d->count || start_call(d, l, contents, err));
    for (size_t i = 0; i < LESSER(d->count, DROP_MAX_FILES); i++) {
        free(d->paths[i]);
        buffer_free(&contents[i]);
    }
    d->count = 0;
    return ok;
}

bool drop_finish(drop *d, session_link *l, buffer *outcome) {
    Mashzal__Reply *reply = NULL;
    mashzal_status status =
        d->call ? mashzal_finish(l->client, d->call, 0, &reply) : MASHZAL_PENDING;
    if (status == MASHZAL_PENDING)
        return false;
    d->call = 0;
    const Mashzal__Loaded *loaded =
        reply && reply->result_case == MASHZAL__REPLY__RESULT_LOADED ? reply->loaded : NULL;
    buffer_printf(outcome, "%s",
                  status   ? mashzal_error(l->client)
                  : loaded ? loaded->note
                           : "restored");
    for (size_t i = 0; loaded && i < loaded->n_warnings; i++)
        buffer_printf(outcome, "; %s", loaded->warnings[i]);
    mashzal_reply_free(reply);
    return true;
}
