// A doubly linked list whose nodes live inside its items. Zeroed lists and nodes are ready.
#pragma once

#include "base/basics.h"

typedef struct list_node {
    struct list_node *previous, *next;
    struct list *owner; ///< NULL while the item is in no list.
} list_node;

typedef struct list {
    list_node *first, *last;
    size_t count;
} list;

void list_append(list *l, list_node *node);

/// Takes the node out of whichever list it is in, if any.
void list_remove(list_node *node);

/// Puts `node`, which is in no list, in the place of `old`, which is in one.
void list_replace(list_node *old, list_node *node);

/// Takes the first node out, or gives NULL.
list_node *list_pop(list *l);

/// Moves every node to the end of `to`.
void list_move_all(list *to, list *from);

static inline void *list_item_at(list_node *node, size_t offset) {
    return node ? (char *)node - offset : NULL;
}

#define LIST_ITEM(node, type, member) ((type *)list_item_at(node, offsetof(type, member)))

// NOLINTBEGIN(bugprone-macro-parentheses): a type and a name cannot stand in parentheses.
/// Runs for each item. The body may remove and free that item, but no other.
#define LIST_EACH(type, item, l, member)                                           \
    for (type *item = LIST_ITEM((l)->first, type, member), *item##_next;           \
         item && (item##_next = LIST_ITEM(item->member.next, type, member), true); \
         item = item##_next)

/// Takes each item out and runs for it, until the list is empty.
#define LIST_DRAIN(type, item, l, member) \
    for (type * item; (item = LIST_ITEM(list_pop(l), type, member));)
// NOLINTEND(bugprone-macro-parentheses)
