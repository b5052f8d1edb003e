#include "server/store/library.h"

#include <stdlib.h>
#include <time.h>

#include "proto/wire.h"
#include "server/store/keys.h"
#include "server/util/random_id.h"
#include "server/util/thread_role.h"

static item *enter(library *l, bytes info) {
    ASSERT_LOOP_THREAD();
    item *it = must_allocate(1, sizeof *it);
    it->info = arena_unpack(&it->memory, &mashzal__item__descriptor, info);
    list_append(&l->items, &it->node);
    return it;
}

void library_adopt(library *l, bytes info) {
    enter(l, info)->stored = true;
}

static void load_item(void *l, const record *r) {
    library_adopt(l, buffer_bytes(&r->body));
}

bool library_load(library *l, store *database, error_info *err) {
    return store_read_each(database, item_key(""), load_item, l, err);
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
    LIST_EACH (item, it, &l->items, node)
        if (it->stored && strcmp(it->info->id, id) == 0)
            return it;
    return NULL;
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
    arena_free(&it->memory);
    free(it);
}
