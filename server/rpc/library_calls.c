// Named snapshots and media that the server keeps.
#include <stdlib.h>

#include "base/file.h"
#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/history/snapshot.h"
#include "server/rpc/setup.h"

static bool may_use(const call *c, const item *it) {
    const char *home = it->info->session;
    const session *s = session_find(c->client->registry, home);
    return client_role(c->client, NULL) >= ROLE_ADMIN || !*home ||
           (s && (s == c->session || client_role(c->client, s) >= ROLE_TEACHER));
}

static item *find_item(const call *c, const char *id, error_info *err) {
    item *it = library_find(&c->server->library, id);
    if (it && may_use(c, it))
        return it;
    error_set(err, ERROR_NOT_FOUND, "the library has no item \"%.40s\"", id);
    return NULL;
}

bool call_fetch_item(call *c, const char *id, Mashzal__ItemKind kind, const item **found,
                     error_info *err) {
    const item *it = find_item(c, id, err);
    if (!it)
        return false;
    if (it->info->kind != kind)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "\"%s\" is a %s", it->info->name,
                           kind == MASHZAL__ITEM_KIND__ITEM_KIND_MEDIUM
                               ? "snapshot; restore it instead"
                               : "medium; load it instead");
    if (!call_hold(c, it->info->size, err))
        return false;
    item_get_contents(it, &c->batch);
    if (found)
        *found = it;
    return true;
}

typedef struct new_item {
    Mashzal__Item info;
    saved_state saved;
    buffer thumbnail;
    item *item;
} new_item;

static bool check_room_quota(const call *c, uint64_t size, error_info *err) {
    uint32_t most = c->limits->room_item_bytes;
    if (!c->session->room || most == LIMIT_NONE)
        return true;
    LIST_EACH (item, it, &c->server->library.items, node) {
        const session *home = session_find(c->client->registry, it->info->session);
        size += home && home->room == c->session->room ? it->info->size : 0;
    }
    return size <= most || error_raise(err, ERROR_AT_CAPACITY,
                                       "a room may keep items of %u bytes; delete some", most);
}

static bool check_quota(const call *c, uint64_t size, error_info *err) {
    if (c->session->ends)
        return error_raise(err, ERROR_FORBIDDEN, "a machine on trial has no library");
    if (!check_room_quota(c, size, err))
        return false;
    size_t count = 1;
    LIST_EACH (item, it, &c->server->library.items, node) {
        bool ours = strcmp(it->info->session, c->session->id) == 0;
        count += ours;
        size += ours ? it->info->size : 0;
    }
    if (count <= c->limits->session_items &&
        (size <= c->limits->session_item_bytes || c->limits->session_item_bytes == LIMIT_NONE))
        return true;
    return error_raise(err, ERROR_AT_CAPACITY,
                       "a session may keep %u items of %u bytes together; delete some",
                       c->limits->session_items, c->limits->session_item_bytes);
}

static bool enter_item(call *c, error_info *err) {
    new_item *k = c->scratch;
    record *contents = &k->saved.recording;
    k->info.size = contents->body.size;
    for (size_t i = 0; i < contents->blobs.count; i++)
        k->info.size += contents->blobs.items[i]->size;
    if (*c->session_id && !call_check_open(c, err))
        return false;
    if (c->session && !check_quota(c, k->info.size, err))
        return false;
    k->info.session = c->session ? c->session->id : NULL;
    k->item = library_add(&c->server->library, &k->info, contents, &c->batch);
    return true;
}

static void end_new_item(call *c) {
    new_item *k = c->scratch;
    if (k->item && c->job.error.code) {
        item_remove(k->item);
    } else if (k->item) {
        k->item->stored = true;
        CALL_REPLY(c, ITEM, item, k->item->info);
    }
    saved_state_free(&k->saved);
    buffer_free(&k->thumbnail);
}

static bool take_snapshot(call *c, runner *r, error_info *err) {
    new_item *k = c->scratch;
    const machine *m = runner_machine(r);
    char *name = c->request->keep_snapshot->name;
    if (!call_check_name(c, name, err) ||
        !saved_state_of_present(&r->state, false, &k->saved, err) ||
        !machine_screenshot(m, &k->thumbnail, err))
        return false;
    mashzal__item__init(&k->info);
    k->info.name = *name ? name : (char *)m->type->info.name;
    k->info.machine = (char *)m->type->info.id;
    k->info.thumbnail = wire_field(buffer_bytes(&k->thumbnail));
    return true;
}

/// Hashing a large file takes too long for the loop thread.
static bool take_medium(call *c, error_info *err) {
    new_item *k = c->scratch;
    const Mashzal__File *file = c->request->keep_medium->file;
    if (!call_check_file(c, file, err))
        return true;
    mashzal__item__init(&k->info);
    k->info.kind = MASHZAL__ITEM_KIND__ITEM_KIND_MEDIUM;
    k->info.name = (char *)file_base_name(file->name);
    if (file->contents.len)
        blob_set_add_copy(&k->saved.recording.blobs, wire_bytes(file->contents), err);
    else
        error_set(err, ERROR_EMPTY_FILE, "the file is empty");
    return true;
}

static bool list_items(call *c, error_info *err) {
    (void)err;
    const list *items = &c->server->library.items;
    Mashzal__ItemList all = MASHZAL__ITEM_LIST__INIT;
    all.items = must_allocate(items->count, sizeof(Mashzal__Item *));
    for (list_node *node = items->last; node; node = node->previous) {
        const item *it = CONTAINER_OF(node, item, node);
        const char *home = it->info->session;
        if (it->stored && (!c->session || !*home || strcmp(home, c->session->id) == 0))
            all.items[all.n_items++] = it->info;
    }
    bool ok = CALL_REPLY(c, ITEMS, items, &all);
    free(all.items);
    return ok;
}

typedef struct fetching {
    char name[MEDIA_NAME_BYTES];
    bool snapshot;
} fetching;

static bool fetch_contents(call *c, error_info *err) {
    fetching *f = c->scratch;
    const item *it = find_item(c, c->request->fetch_item->item, err);
    if (!it || !call_hold(c, it->info->size, err))
        return false;
    snprintf(f->name, sizeof f->name, "%s", it->info->name);
    f->snapshot = it->info->kind == MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT;
    item_get_contents(it, &c->batch);
    return true;
}

static bool send_contents(call *c, error_info *err) {
    const fetching *f = c->scratch;
    bytes contents;
    if (!f->snapshot) {
        if (call_fetched_medium(c, 0, &contents, err))
            call_reply_file(c, f->name, contents);
        return true;
    }
    buffer file = {0};
    machine *m = setup_open_snapshot(c, NULL, "", err);
    if (m && snapshot_write(m, &file, err))
        call_reply_named(c, f->name, SNAPSHOT_EXTENSION, &file);
    machine_free(m);
    buffer_free(&file);
    return true;
}

bool call_fetched_medium(const call *c, size_t index, bytes *contents, error_info *err) {
    size_t count;
    const record *found = batch_found(&c->batch, &count);
    if (index >= count || found[index].blobs.count != 1)
        return error_raise(err, ERROR_NOT_FOUND, "the item has been deleted");
    *contents = blob_bytes(found[index].blobs.items[0]);
    return true;
}

static bool delete_item(call *c, error_info *err) {
    const item *it = find_item(c, c->request->delete_item->item, err);
    if (!it)
        return false;
    if (!*it->info->session && client_role(c->client, NULL) < ROLE_ADMIN)
        return error_raise(err, ERROR_FORBIDDEN, "only an admin may delete what is open to all");
    item_put_deletion(it, &c->batch);
    return true;
}

void call_delete_items(call *c, const session *s) {
    LIST_EACH (item, it, &c->server->library.items, node) {
        if (it->stored && strcmp(it->info->session, s->id) == 0) {
            item_put_deletion(it, &c->batch);
            item_remove(it);
        }
    }
}

static bool forget_item(call *c, error_info *err) {
    (void)err;
    item *it = library_find(&c->server->library, c->request->delete_item->item);
    if (it)
        item_remove(it);
    return true;
}

const call_stages keep_snapshot_call = {.work = take_snapshot,
                                        .after = enter_item,
                                        .finally = end_new_item,
                                        .scratch_bytes = sizeof(new_item)};
const call_stages keep_medium_call = {.background = take_medium,
                                      .after = enter_item,
                                      .finally = end_new_item,
                                      .scratch_bytes = sizeof(new_item)};
const call_stages list_items_call = {.before = list_items};
const call_stages fetch_item_call = {.before = fetch_contents,
                                     .background = send_contents,
                                     .scratch_bytes = sizeof(fetching),
                                     .heavy = true};
const call_stages delete_item_call = {.before = delete_item, .after = forget_item};
