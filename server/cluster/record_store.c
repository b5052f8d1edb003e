#include "server/cluster/record_store.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "server/store/database.h"
#include "server/store/keys.h"
#include "server/util/random_id.h"

enum {
    LONGEST_PAUSE = 200, ///< Between attempts, in milliseconds.
};

typedef Mashzal__Cluster__Blob blob_name;

typedef struct page_address {
    bucket bucket;
    record_key key;
} page_address;

/// One batch, or one assignment.
typedef struct record_store_task {
    record_store *store;
    const char *me;
    batch *batch;
    buffer stored; ///< The digests of the blobs that it has put.
    bool known_alive;
    uint64_t revision; ///< The highest of the directory that it has read or written.

    // The page that it is working on.
    page_address address;
    const batch_step *step;
    arena memory;
    store_page *page;
    uint64_t page_revision;
    uint64_t rollbacks; ///< As in jetstream_status, when it was read.
    bool page_has_its_blobs, recording_was_put;
} record_store_task;

typedef bool page_action(record_store_task *t, error_info *err);

static page_address address_of(const batch_step *step) {
    const char *key = step->record.key.text, *id = key_after(key, progress_key(""));
    id = id ? id : key_after(key, recording_key("", ""));
    id = id ? id : key_after(key, spare_key(""));
    return id ? (page_address){BUCKET_STATES, key_of("%.*s", ID_LENGTH, id)}
              : (page_address){BUCKET_DIRECTORY, step->group.root};
}

static bool is_on(const batch_step *step, const page_address *page) {
    page_address own = address_of(step);
    return own.bucket == page->bucket && strcmp(own.key.text, page->key.text) == 0;
}

store_page *record_store_unpack(arena *memory, bytes value, error_info *err) {
    store_page *page = arena_unpack(memory, &mashzal__cluster__page__descriptor, value);
    if (!value.size || page->version == PAGE_VERSION)
        return page;
    if (page->version < PAGE_VERSION) {
        error_set(err, ERROR_DAMAGED_FILE,
                  "a page of the cluster's store is damaged; restore a backup");
        return NULL;
    }
    error_set(
        err, ERROR_NEWER_VERSION,
        "the cluster's store has format version %u, and this release reads %d; update Mashzal",
        page->version, PAGE_VERSION);
    return NULL;
}

bool record_store_is_sound(const page_entry *e) {
    return !e->checksum || e->bulk ||
           e->checksum == record_checksum(e->key, e->parent, wire_bytes(e->body));
}

// Reading and writing a page.

static jetstream *connection_of(const record_store_task *t) {
    return t->store->blob_store->jetstream;
}

static struct cached_page *cache_slot(const record_store_task *t) {
    return &t->store->cache[key_hash(t->address.key.text) % CACHED_PAGES];
}

static void note_revision(record_store_task *t) {
    if (t->address.bucket == BUCKET_DIRECTORY)
        t->revision = GREATER(t->revision, t->page_revision);
}

/// The cache serves only a first attempt. After that it tells whether the key has gone back.
static bool read_page(record_store_task *t, bool may_use_cache, error_info *err) {
    jetstream *js = connection_of(t);
    const struct cached_page *cached = cache_slot(t);
    t->rollbacks = js->status->rollbacks;
    bool is_cached =
        cached->rollbacks == t->rollbacks && strcmp(cached->key.text, t->address.key.text) == 0;
    bool from_cache = is_cached && may_use_cache;
    buffer value = {0};
    t->page_revision = cached->revision;
    bool ok = from_cache || jetstream_get(js, t->address.bucket, t->address.key.text, &value,
                                          &t->page_revision, err);
    // Only a connection that needs a verified store has someone to repair the loss.
    if (ok && is_cached && t->page_revision < cached->revision && js->needs_verified_store)
        ok = jetstream_report_lost_write(js->status, err);
    ok = ok && (t->page = record_store_unpack(
                    &t->memory, buffer_bytes(from_cache ? &cached->value : &value), err));
    // After a rollback a page may have survived the blobs that it names.
    t->page_has_its_blobs = !t->rollbacks || (is_cached && cached->has_its_blobs);
    t->recording_was_put = false;
    buffer_free(&value);
    note_revision(t);
    return ok;
}

static bool write_page(record_store_task *t, error_info *err) {
    buffer value = {0};
    t->page->version = PAGE_VERSION;
    t->page->first_revision = !t->page_revision;
    if (t->page->n_entries)
        wire_pack(&t->page->base, &value);
    bool ok = buffer_check(&value, err) &&
              jetstream_put(connection_of(t), t->address.bucket, t->address.key.text,
                            buffer_bytes(&value), &t->page_revision, err);
    note_revision(t);
    if (ok && t->address.bucket == BUCKET_DIRECTORY && t->store->directory)
        directory_copy_note_written(t->store->directory, t->address.key.text, buffer_bytes(&value),
                                    t->page_revision);
    if (ok && t->address.bucket == BUCKET_STATES && strcmp(t->page->owner, t->me) == 0) {
        struct cached_page *slot = cache_slot(t);
        buffer_free(&slot->value);
        *slot = (struct cached_page){t->address.key, value, t->page_revision, t->rollbacks,
                                     t->page_has_its_blobs || t->recording_was_put};
    } else {
        buffer_free(&value);
    }
    return ok;
}

/// Every action can be done twice, so one whose outcome is unknown starts again from the reading.
static bool run_with_retries(record_store_task *t, page_action *act, error_info *err) {
    for (int pause = 0;; pause = LESSER(2 * pause + 1, LONGEST_PAUSE)) {
        bool ok = read_page(t, !pause, err) && act(t, err);
        arena_free(&t->memory);
        if (ok)
            return true;
        if (err->code != ERROR_UNAVAILABLE || *t->store->giving_up) {
            cache_slot(t)->key = NO_KEY;
            return false;
        }
        t->stored.size = 0;
        nats_Sleep(pause);
    }
}

static bool refuse(error_info *err) {
    return error_raise(err, ERROR_FORBIDDEN, "this node has lost its lease");
}

// Changing entries.

static bool is_same_blob(const blob_name *name, const digest *id) {
    return name && name->hash.len == DIGEST_BYTES && memcmp(name->hash.data, id, sizeof *id) == 0;
}

static bool is_stored(const record_store_task *t, const digest *id) {
    for (size_t at = 0; at < t->stored.size; at += sizeof *id)
        if (memcmp(t->stored.data + at, id, sizeof *id) == 0)
            return true;
    for (size_t i = 0; t->page_has_its_blobs && i < t->page->n_entries; i++)
        for (size_t k = 0; k < t->page->entries[i]->n_blobs; k++)
            if (is_same_blob(t->page->entries[i]->blobs[k], id))
                return true;
    return false;
}

static bool store_blob(record_store_task *t, digest id, bytes contents, blob_name *name,
                       error_info *err) {
    name->size = contents.size;
    name->hash.len = sizeof id;
    name->hash.data = memcpy(arena_allocate(&t->memory, 1, sizeof id), &id, sizeof id);
    if (is_stored(t, &id))
        return true;
    if (!blob_store_put(t->store->blob_store, &id, contents, err))
        return false;
    if (t->address.bucket == BUCKET_DIRECTORY && t->store->directory)
        blob_store_retain(t->store->blob_store, &id, contents);
    buffer_add(&t->stored, &id, sizeof id);
    return true;
}

/// Whether the body is a machine's state. That is stored as a blob, so that pages stay small.
static bool is_bulky(const char *key) {
    return key_after(key, recording_key("", "")) || key_after(key, start_key("")) ||
           key_after(key, contents_key("")) || key_after(key, spare_key(""));
}

static size_t find_entry(const store_page *page, const char *key) {
    size_t place = 0;
    while (place < page->n_entries && strcmp(page->entries[place]->key, key) != 0)
        place++;
    return place;
}

static bool put_entry(record_store_task *t, const record *r, error_info *err) {
    store_page *page = t->page;
    // A Recording's parent is on another page.
    bool is_recording = key_after(r->key.text, recording_key("", ""));
    t->recording_was_put |= is_recording;
    if (*r->parent.text && !is_recording && find_entry(page, r->parent.text) == page->n_entries)
        return error_raise(err, ERROR_SYSTEM, "the store lacks %s", r->parent.text);
    page_entry *e = arena_message(&t->memory, &mashzal__cluster__entry__descriptor);
    e->key = (char *)r->key.text;
    e->parent = (char *)r->parent.text;
    bytes body = buffer_bytes(&r->body);
    e->checksum = record_checksum(e->key, e->parent, body);
    bool ok = buffer_check(&r->body, err);
    if (ok && body.size && is_bulky(e->key)) {
        e->bulk = arena_message(&t->memory, &mashzal__cluster__blob__descriptor);
        ok = store_blob(t, digest_of(body), body, e->bulk, err);
    } else {
        e->body = wire_field(body);
    }
    e->blobs = arena_messages(&t->memory, &mashzal__cluster__blob__descriptor, r->blobs.count,
                              &e->n_blobs);
    for (size_t i = 0; ok && i < r->blobs.count; i++)
        ok = store_blob(t, r->blobs.items[i]->id, blob_bytes(r->blobs.items[i]), e->blobs[i], err);
    size_t place = find_entry(page, e->key);
    if (place == page->n_entries) {
        page_entry **more = arena_allocate(&t->memory, ++page->n_entries, sizeof(page_entry *));
        for (size_t i = 0; i < place; i++)
            more[i] = page->entries[i];
        page->entries = more;
    }
    page->entries[place] = e;
    return ok;
}

/// Drops an entry with its descendants, and leaves NULL in their places.
static void drop_entry(store_page *page, size_t place) {
    const char *key = page->entries[place]->key;
    page->entries[place] = NULL;
    for (size_t i = 0; i < page->n_entries; i++)
        if (page->entries[i] && strcmp(page->entries[i]->parent, key) == 0)
            drop_entry(page, i);
}

static void delete_entries(store_page *page, record_key prefix, const char *except) {
    for (size_t i = 0; i < page->n_entries; i++) {
        const page_entry *e = page->entries[i];
        if (e && key_after(e->key, prefix) && strcmp(e->key, except) != 0)
            drop_entry(page, i);
    }
    size_t kept = 0;
    for (size_t i = 0; i < page->n_entries; i++)
        if (page->entries[i])
            page->entries[kept++] = page->entries[i];
    page->n_entries = kept;
}

/// A page that is new, or has no owner, has no fence of its own. The writer's lease stands in.
static bool check_lease(record_store_task *t, error_info *err) {
    if (*t->me && !t->known_alive &&
        !jetstream_is_alive(connection_of(t), t->me, &t->known_alive, err))
        return false;
    return !*t->me || t->known_alive || refuse(err);
}

static bool check_owner_gone(record_store_task *t, error_info *err) {
    bool alive;
    return jetstream_is_alive(connection_of(t), t->page->owner, &alive, err) &&
           (!alive || refuse(err));
}

static bool change_page(record_store_task *t, error_info *err) {
    store_page *page = t->page;
    const char *owner = t->step->group.owner;
    bool existed = page->n_entries;
    // A page that is made for another node, and is there, has been written by an earlier attempt.
    if (existed && owner && strcmp(owner, t->me) != 0)
        return true;
    bool is_fenced = existed && owner && strcmp(page->owner, t->me) == 0;
    // A rollback may have undone this node's taking over of a state.
    bool may_take_over = t->rollbacks && t->address.bucket == BUCKET_STATES;
    if (existed && owner && !is_fenced && !(may_take_over ? check_owner_gone(t, err) : refuse(err)))
        return false;
    if (!is_fenced && !check_lease(t, err))
        return false;
    for (const list_node *at = &t->step->node; at; at = at->next) {
        const batch_step *step = CONTAINER_OF(at, batch_step, node);
        if (address_of(step).bucket != t->address.bucket)
            continue;
        if (!is_on(step, &t->address))
            break;
        if (step->kind == STEP_DELETE)
            delete_entries(page, step->record.key, step->record.parent.text);
        else if (step->kind == STEP_PUT && !put_entry(t, &step->record, err))
            return false;
    }
    page->owner = owner ? (char *)owner : "";
    page->writer = (char *)t->me;
    return (!existed && !page->n_entries) || write_page(t, err);
}

/// Makes `me` the owner, unless the owner has a lease.
static bool take_over(record_store_task *t, error_info *err) {
    if (!t->page->n_entries || strcmp(t->page->owner, t->me) == 0)
        return true;
    if (!check_owner_gone(t, err))
        return false;
    t->page->owner = (char *)t->me;
    t->page->writer = "";
    return write_page(t, err);
}

// Finding records.

static bool fetch_entry(record_store_task *t, const page_entry *e, batch *to, error_info *err) {
    record r = {.key = key_of("%s", e->key), .parent = key_of("%s", e->parent)};
    blob_set bulk = {0};
    bool ok = !e->bulk || blob_store_get(t->store->blob_store, e->bulk, &bulk, err);
    bytes body = bulk.count ? blob_bytes(bulk.items[0]) : wire_bytes(e->body);
    buffer_add(&r.body, body.data, body.size);
    // An entry without a checksum is believed, unless its body is lost.
    uint64_t checksum = e->checksum || (e->bulk && !bulk.count)
                            ? e->checksum
                            : record_checksum(r.key.text, r.parent.text, body);
    blob_set_free(&bulk);
    for (size_t i = 0; ok && i < e->n_blobs; i++)
        ok = blob_store_get(t->store->blob_store, e->blobs[i], &r.blobs, err);
    if (ok)
        return batch_add_found(to, &r, checksum, e->n_blobs, err);
    record_free(&r);
    return false;
}

static bool find_records(record_store_task *t, error_info *err) {
    bool ok = t->address.bucket != BUCKET_STATES || take_over(t, err);
    batch found = {.skips_damage = t->batch->skips_damage};
    for (size_t i = 0; ok && i < t->page->n_entries; i++)
        if (key_after(t->page->entries[i]->key, t->step->record.key))
            ok = fetch_entry(t, t->page->entries[i], &found, err);
    if (ok) {
        buffer_add(&t->batch->damaged, found.damaged.data, found.damaged.size);
        buffer_add(&t->batch->found, found.found.data, found.found.size);
    }
    ok = ok && buffer_check(&t->batch->found, err);
    if (ok)
        found.found.size = 0;
    batch_forget_found(&found);
    return ok;
}

bool record_store_run(record_store *s, batch *b, const char *me, uint64_t *revision,
                      error_info *err) {
    static const bucket order[] = {BUCKET_STATES, BUCKET_DIRECTORY};
    record_store_task t = {.store = s, .me = me, .batch = b, .revision = *revision};
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        LIST_EACH (batch_step, step, &b->steps, node) {
            // The steps that follow on the same page have been taken along.
            if (step->kind == STEP_GET || address_of(step).bucket != order[i] ||
                is_on(step, &t.address))
                continue;
            t.step = step;
            t.address = address_of(step);
            ok = ok && run_with_retries(&t, change_page, err);
        }
    }
    LIST_EACH (batch_step, step, &b->steps, node) {
        t.step = step;
        t.address = address_of(step);
        ok = ok && (step->kind != STEP_GET || run_with_retries(&t, find_records, err));
    }
    if (!ok)
        batch_forget_found(b);
    buffer_free(&t.stored);
    *revision = t.revision;
    return ok;
}

bool record_store_assign(record_store *s, const char *key, const char *new_owner, error_info *err) {
    record_store_task t = {
        .store = s, .me = new_owner, .address = {BUCKET_DIRECTORY, key_of("%s", key)}};
    return run_with_retries(&t, take_over, err);
}

void record_store_free(record_store *s) {
    for (size_t i = 0; i < CACHED_PAGES; i++)
        buffer_free(&s->cache[i].value);
}
