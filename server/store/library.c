#include "server/store/library.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "proto/wire.h"
#include "server/store/keys.h"
#include "server/util/random_id.h"
#include "server/util/thread_role.h"

/// A shelf begins with its session's id.
static int by_session(const void *a, const void *b) {
    return strcmp(a, b);
}

static int by_id(const void *a, const void *b) {
    return strcmp(((const item *)a)->info->id, ((const item *)b)->info->id);
}

const shelf *library_shelf(const library *l, const char *session) {
    static const shelf empty;
    shelf **found = tfind(session, &l->shelves, by_session);
    return found ? *found : &empty;
}

static void shelve(library *l, item *it) {
    shelf *fresh = must_allocate(1, sizeof *fresh);
    snprintf(fresh->session, sizeof fresh->session, "%s", it->info->session);
    fresh->library = l;
    shelf **found = tsearch(fresh, &l->shelves, by_session);
    if (!found || !tsearch(it, &l->by_id, by_id))
        abort();
    it->shelf = *found;
    if (it->shelf != fresh)
        free(fresh);
    list_append(&it->shelf->items, &it->on_shelf);
    it->shelf->bytes += it->info->size;
    l->bytes += it->info->size;
}

static void unshelve(item *it) {
    shelf *from = it->shelf;
    tdelete(it, &from->library->by_id, by_id);
    list_remove(&it->on_shelf);
    from->bytes -= it->info->size;
    from->library->bytes -= it->info->size;
    if (from->items.count)
        return;
    tdelete(from, &from->library->shelves, by_session);
    free(from);
}

static item *enter(library *l, bytes info) {
    ASSERT_LOOP_THREAD();
    item *it = must_allocate(1, sizeof *it);
    it->info = arena_unpack(&it->memory, &mashzal__item__descriptor, info);
    list_append(&l->items, &it->node);
    shelve(l, it);
    return it;
}

void library_adopt(library *l, bytes info) {
    enter(l, info)->stored = true;
}

void library_adopt_damaged(library *l, const char *id) {
    Mashzal__Item info = MASHZAL__ITEM__INIT;
    info.id = (char *)id;
    info.name = "Damaged item";
    info.session = "unknown";
    info.kind = MASHZAL__ITEM_KIND__ITEM_KIND_MEDIUM;
    buffer packed = {0};
    wire_pack(&info.base, &packed);
    library_adopt(l, buffer_bytes(&packed));
    buffer_free(&packed);
}

bool library_load(library *l, store *database, error_info *err) {
    batch b = {.skips_damage = true};
    batch_get(&b, item_key(""));
    bool ok = store_run_now(database, &b, err);
    size_t count;
    const record *found = batch_found(&b, &count);
    for (size_t i = 0; i < count; i++)
        library_adopt(l, buffer_bytes(&found[i].body));
    const record_key *damaged = (const record_key *)b.damaged.data;
    for (size_t i = 0; i < b.damaged.size / sizeof *damaged; i++) {
        const char *id = key_after(damaged[i].text, item_key(""));
        // Deleting goes by prefix, so a key that is too short would take other items along.
        if (id && strlen(id) == ID_LENGTH)
            library_adopt_damaged(l, id);
    }
    batch_clear(&b);
    return ok;
}

void library_free(library *l) {
    LIST_DRAIN (item, it, &l->items, node)
        item_remove(it);
}

item *library_add(library *l, Mashzal__Item *info, record *contents, batch *b) {
    char id[ID_LENGTH + 1];
    random_text(id, ID_LENGTH);
    Mashzal__Item body = *info;
    body.id = id;
    body.created_unix_seconds = time(NULL);
    record r = {.key = item_key(id)};
    wire_pack(&body.base, &r.body);
    item *it = enter(l, buffer_bytes(&r.body));
    b->group = (record_group){.root = r.key};
    contents->key = contents_key(id);
    contents->parent = r.key;
    batch_put(b, &r);
    batch_put(b, contents);
    return it;
}

item *library_find(const library *l, const char *id) {
    ASSERT_LOOP_THREAD();
    item **found = tfind(&(item){.info = &(Mashzal__Item){.id = (char *)id}}, &l->by_id, by_id);
    return found && (*found)->stored ? *found : NULL;
}

void item_get_contents(const item *it, batch *b) {
    b->group = (record_group){.root = item_key(it->info->id)};
    batch_get(b, contents_key(it->info->id));
}

void item_put_deletion(const item *it, batch *b) {
    b->group = (record_group){.root = item_key(it->info->id)};
    batch_delete(b, b->group.root, NO_KEY);
}

void item_remove(item *it) {
    ASSERT_LOOP_THREAD();
    list_remove(&it->node);
    unshelve(it);
    arena_free(&it->memory);
    free(it);
}
