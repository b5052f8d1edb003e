#include "server/cluster/directory_copy.h"

#include <search.h>
#include <stdlib.h>
#include <uv.h>

/// One block for each key, as there is one for each session of the cluster.
typedef struct stored_entry {
    record_key key; ///< First, for the tree.
    list_node node;
    uint64_t revision;
    uint64_t since; ///< A moment of uv_hrtime.
    bool watched;
    size_t size;
    uint8_t value[];
} stored_entry;

static int by_key(const void *a, const void *b) {
    return strcmp(a, b);
}

static stored_entry *find(const directory_copy *c, const char *key) {
    stored_entry **found = tfind(key, &c->by_key, by_key);
    return found ? *found : NULL;
}

static void remove_entry(directory_copy *c, stored_entry *e) {
    tdelete(e, &c->by_key, by_key);
    list_remove(&e->node);
    free(e);
}

static stored_entry *add_entry(directory_copy *c, record_key key, bytes value) {
    stored_entry *e = must_allocate(1, sizeof *e + value.size);
    *e = (stored_entry){.key = key, .since = uv_hrtime(), .size = value.size};
    if (value.size)
        memcpy(e->value, value.data, value.size);
    if (!tsearch(e, &c->by_key, by_key))
        abort();
    list_append(value.size ? &c->values : &c->tombstones, &e->node);
    return e;
}

/// Returns whether the watch had brought this value before.
static bool note(directory_copy *c, record_key key, bytes value, uint64_t revision, bool watched) {
    pthread_mutex_lock(&c->lock);
    stored_entry *e = find(c, key.text);
    bool is_same = e && e->size == value.size &&
                   (!value.size || memcmp(e->value, value.data, value.size) == 0);
    bool was_watched = is_same && e->watched;
    if (!e || revision >= e->revision) {
        if (e && !is_same)
            remove_entry(c, e);
        if (!is_same)
            e = add_entry(c, key, value);
        e->revision = revision;
        e->watched |= watched;
    }
    pthread_mutex_unlock(&c->lock);
    return was_watched;
}

void directory_copy_note_written(directory_copy *c, const char *key, bytes value,
                                 uint64_t revision) {
    note(c, key_of("%s", key), value, revision, false);
}

bool directory_copy_note_watched(directory_copy *c, const char *key, bytes value,
                                 uint64_t revision) {
    return !note(c, key_of("%s", key), value, revision, true);
}

void directory_copy_set_revision(directory_copy *c, const char *key, uint64_t revision) {
    pthread_mutex_lock(&c->lock);
    stored_entry *e = find(c, key);
    if (e)
        e->revision = revision;
    pthread_mutex_unlock(&c->lock);
}

static size_t copy_entries(const list *from, directory_entry *to) {
    LIST_EACH (stored_entry, e, from, node) {
        *to = (directory_entry){.key = e->key, .revision = e->revision};
        buffer_add(&to++->value, e->value, e->size);
    }
    return from->count;
}

bool directory_copy_each(directory_copy *c, directory_entry_visitor *visit, void *context,
                         error_info *err) {
    pthread_mutex_lock(&c->lock);
    directory_entry *all = must_allocate(c->tombstones.count + c->values.count + 1, sizeof *all);
    size_t count = copy_entries(&c->tombstones, all);
    count += copy_entries(&c->values, all + count);
    pthread_mutex_unlock(&c->lock);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        ok = ok && buffer_check(&all[i].value, err) && visit(context, &all[i], err);
        buffer_free(&all[i].value);
    }
    free(all);
    return ok;
}

void directory_copy_expire(directory_copy *c, uint64_t moment) {
    pthread_mutex_lock(&c->lock);
    LIST_EACH (stored_entry, e, &c->tombstones, node) {
        if (e->since >= moment)
            break;
        remove_entry(c, e);
    }
    pthread_mutex_unlock(&c->lock);
}

void directory_copy_clear(directory_copy *c) {
    pthread_mutex_lock(&c->lock);
    tdestroy(c->by_key, free);
    c->by_key = NULL;
    c->values = c->tombstones = (list){0};
    pthread_mutex_unlock(&c->lock);
}
