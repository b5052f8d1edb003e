#include "server/rpc/library_calls.h"

#include <stdlib.h>

#include "base/file.h"
#include "proto/wire.h"
#include "server/history/snapshot.h"
#include "server/rpc/backup.h"
#include "server/rpc/item_quota.h"
#include "server/rpc/library_access.h"
#include "server/rpc/service.h"
#include "server/rpc/setup.h"
#include "server/session/access.h"
#include "server/util/phrase_fields.h"

typedef struct new_item {
    Mashzal__Item info;
    saved_state saved;
    buffer thumbnail;
    arena memory;
    item *item;
} new_item;

static bool enter_item(call *c, error_info *err) {
    new_item *k = c->scratch;
    record *contents = &k->saved.recording;
    k->info.size = record_size(contents);
    if (call_had_session(c) && !call_check_open(c, err))
        return false;
    if (call_session(c) && !k->info.automatic && !item_quota_allows(c, k->info.size, err))
        return false;
    k->info.session = call_session(c) ? call_session(c)->id : NULL;
    k->item = library_add(&call_service(c)->library, &k->info, contents, &c->batch);
    return true;
}

static void end_new_item(call *c) {
    new_item *k = c->scratch;
    if (k->item && c->job.error.code) {
        item_remove(k->item);
    } else if (k->item) {
        k->item->stored = true;
        if (k->info.automatic && call_session(c))
            backup_delete_oldest(call_service(c), call_session(c)->id, k->info.name);
        CALL_REPLY(c, ITEM, item, k->item->info);
    }
    saved_state_free(&k->saved);
    buffer_free(&k->thumbnail);
    arena_free(&k->memory);
}

static bool take_snapshot(call *c, runner *r, error_info *err) {
    new_item *k = c->scratch;
    const machine *m = runner_machine(r);
    char *name = c->request->keep_snapshot->name;
    if (!call_check_name(c, name, err) ||
        !saved_state_of_machine(runner_machine(r), false, &k->saved, err) ||
        !machine_screenshot(m, &k->thumbnail, err))
        return false;
    mashzal__item__init(&k->info);
    SET_PHRASE(&k->memory, &k->info, name, *name ? name : m->type->info.name);
    k->info.machine = (char *)m->type->info.id;
    k->info.thumbnail = wire_field(buffer_bytes(&k->thumbnail));
    return true;
}

static bool enter_despite_quota(call *c, error_info *err) {
    new_item *k = c->scratch;
    k->info.automatic = call_session(c) &&
                        !item_quota_allows(c, record_size(&k->saved.recording), &(error_info){0});
    return enter_item(c, err);
}

const call_stages library_keep_despite_quota = {.work = take_snapshot,
                                                .after = enter_despite_quota,
                                                .finally = end_new_item,
                                                .scratch_bytes = sizeof(new_item)};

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
    const list *items = &call_service(c)->library.items;
    Mashzal__ItemList all = MASHZAL__ITEM_LIST__INIT;
    all.items = must_allocate(items->count, sizeof(Mashzal__Item *));
    for (list_node *node = items->last; node; node = node->previous) {
        const item *it = CONTAINER_OF(node, item, node);
        const char *home = it->info->session;
        if (it->stored && (!call_session(c) || !*home || strcmp(home, call_session(c)->id) == 0))
            all.items[all.n_items++] = it->info;
    }
    // Items never change, so their ids tell two lists apart.
    for (size_t i = 0; i < all.n_items; i++)
        all.version = bytes_hash(bytes_of_text(all.items[i]->id), all.version);
    all.version |= 1;
    if (all.version == c->request->list_items->known_version)
        all.n_items = 0;
    bool ok = CALL_REPLY(c, ITEMS, items, &all);
    free(all.items);
    return ok;
}

typedef struct fetching {
    char name[MEDIA_NAME_BYTES];
} fetching;

static bool fetch_contents(call *c, error_info *err) {
    fetching *f = c->scratch;
    const item *it = call_find_item(c, c->request->fetch_item->item, err);
    if (!it || !call_hold(c, it->info->size, err))
        return false;
    snprintf(f->name, sizeof f->name, "%s", it->info->name);
    item_get_contents(it, &c->batch);
    return true;
}

static bool send_contents(call *c, error_info *err) {
    const fetching *f = c->scratch;
    bytes contents;
    size_t count;
    const record *found = batch_found(&c->batch, &count);
    // A medium's record has no body.
    if (!count || !found->body.size) {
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

static bool delete_item(call *c, error_info *err) {
    const item *it = call_find_item(c, c->request->delete_item->item, err);
    if (!it)
        return false;
    if (!*it->info->session && client_role(call_client(c), NULL) < ROLE_ADMIN)
        return error_raise(err, ERROR_FORBIDDEN, "only an admin may delete what is open to all");
    item_put_deletion(it, &c->batch);
    return true;
}

static bool forget_item(call *c, error_info *err) {
    (void)err;
    item *it = library_find(&call_service(c)->library, c->request->delete_item->item);
    if (it)
        item_remove(it);
    return true;
}

const rpc_method library_methods[] = {
    RPC(KEEP_SNAPSHOT, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = take_snapshot, .after = enter_item, .finally = end_new_item,
        .scratch_bytes = sizeof(new_item)),
    RPC(KEEP_MEDIUM, ROLE_PLAYER, SCOPE_EITHER, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .background = take_medium, .after = enter_item, .finally = end_new_item,
        .scratch_bytes = sizeof(new_item)),
    RPC(LIST_ITEMS, ROLE_PLAYER, SCOPE_EITHER, RULE_NONE, ROUTE_LOCAL, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = list_items),
    RPC(FETCH_ITEM, ROLE_PLAYER, SCOPE_EITHER, RULE_NONE, ROUTE_OWNER, READS_LATEST, COST_HEAVY,
        KEEPS_FUTURE, .before = fetch_contents, .background = send_contents,
        .scratch_bytes = sizeof(fetching)),
    RPC(DELETE_ITEM, ROLE_OWNER, SCOPE_EITHER, RULE_NONE, ROUTE_OWNER, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = delete_item, .after = forget_item),
    RPC_END,
};
