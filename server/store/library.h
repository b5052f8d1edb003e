// The index of named snapshots and media. Their contents stay in the store. Loop thread only.
#pragma once

#include "mashzal.pb-c.h"
#include "server/store/store.h"
#include "server/util/arena.h"
#include "server/util/random_id.h"

/// The items of one session.
typedef struct shelf {
    char session[ID_LENGTH + 1];
    struct library *library;
    list items; ///< Oldest first, by `on_shelf`.
    uint64_t bytes;
} shelf;

typedef struct item {
    list_node node, on_shelf;
    shelf *shelf;
    arena memory;
    Mashzal__Item *info;
    bool stored; ///< Until then it only takes up quota.
} item;

/// A zeroed library is empty.
typedef struct library {
    list items; ///< Oldest first.
    uint64_t bytes;
    void *shelves, *by_id; ///< Private.
} library;

bool library_load(library *l, store *database, error_info *err);
void library_free(library *l);

/// Enters a copy of `info` under a new id, and adds it to a batch with its contents, which it takes
/// over. Set `stored` when the batch has succeeded, and remove the item if it fails.
item *library_add(library *l, Mashzal__Item *info, record *contents, batch *b);

/// Enters an item that the store has: a packed mashzal.Item.
void library_adopt(library *l, bytes info);

/// Enters an item whose description is damaged. Its session is unknown, so only an admin sees it,
/// and can fetch or delete it.
void library_adopt_damaged(library *l, const char *id);

item *library_find(const library *l, const char *id);

/// With an empty id, the items that are open to all. It lasts until its last item is removed.
const shelf *library_shelf(const library *l, const char *session);

/// These add to a batch.
void item_get_contents(const item *it, batch *b);
void item_put_deletion(const item *it, batch *b);

void item_remove(item *it);
