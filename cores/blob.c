#include "cores/blob.h"

#include <sodium.h>
#include <stdlib.h>

digest digest_of(bytes contents) {
    digest result;
    crypto_generichash(result.value, sizeof result.value, contents.data, contents.size, NULL, 0);
    return result;
}

blob *blob_new(bytes contents, error_info *err) {
    blob *b = malloc(sizeof *b + contents.size);
    if (!b) {
        error_set(err, ERROR_SYSTEM, "out of memory");
        return NULL;
    }
    atomic_init(&b->references, 1);
    b->id = digest_of(contents);
    b->size = contents.size;
    if (contents.size)
        memcpy(b->data, contents.data, contents.size);
    return b;
}

blob *blob_retain(blob *b) {
    if (b)
        atomic_fetch_add(&b->references, 1);
    return b;
}

void blob_release(blob *b) {
    if (b && atomic_fetch_sub(&b->references, 1) == 1)
        free(b);
}

void blob_assign(blob **place, blob *b) {
    blob *old = *place;
    *place = blob_retain(b);
    blob_release(old);
}

void blob_set_add(blob_set *set, blob *b) {
    if (blob_set_find(set, &b->id))
        return;
    blob **items = must_allocate(set->count + 1, sizeof(blob *));
    for (size_t i = 0; i < set->count; i++)
        items[i] = set->items[i];
    items[set->count++] = blob_retain(b);
    free(set->items);
    set->items = items;
}

void blob_set_add_all(blob_set *set, const blob_set *more) {
    for (size_t i = 0; i < more->count; i++)
        blob_set_add(set, more->items[i]);
}

bool blob_set_add_copy(blob_set *set, bytes contents, error_info *err) {
    blob *b = blob_new(contents, err);
    if (!b)
        return false;
    blob_set_add(set, b);
    blob_release(b);
    return true;
}

blob *blob_set_find(const blob_set *set, const digest *id) {
    for (size_t i = 0; i < set->count; i++)
        if (memcmp(&set->items[i]->id, id, sizeof *id) == 0)
            return set->items[i];
    return NULL;
}

void blob_set_free(blob_set *set) {
    for (size_t i = 0; i < set->count; i++)
        blob_release(set->items[i]);
    free(set->items);
    *set = (blob_set){0};
}
