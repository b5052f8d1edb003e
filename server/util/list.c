#include "server/util/list.h"

#include <assert.h>

void list_append(list *l, list_node *node) {
    assert(!node->owner);
    *node = (list_node){.previous = l->last, .owner = l};
    *(l->last ? &l->last->next : &l->first) = node;
    l->last = node;
    l->count++;
}

void list_remove(list_node *node) {
    list *l = node->owner;
    if (!l)
        return;
    *(node->previous ? &node->previous->next : &l->first) = node->next;
    *(node->next ? &node->next->previous : &l->last) = node->previous;
    l->count--;
    *node = (list_node){0};
}

void list_replace(list_node *old, list_node *node) {
    *node = *old;
    *(node->previous ? &node->previous->next : &node->owner->first) = node;
    *(node->next ? &node->next->previous : &node->owner->last) = node;
    *old = (list_node){0};
}

list_node *list_pop(list *l) {
    list_node *node = l->first;
    if (node)
        list_remove(node);
    return node;
}

void list_move_all(list *to, list *from) {
    while (from->first)
        list_append(to, list_pop(from));
}
