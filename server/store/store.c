#include "server/store/store.h"

#include <stdarg.h>
#include <stdlib.h>
#include <xxhash.h>

#include "server/store/database.h"
#include "server/util/log.h"
#include "server/util/thread_role.h"

enum {
    MOST_AT_ONCE = 4096, ///< Batches that share one transaction, and so one wait for the disk.
};

record_key key_of(const char *format, ...) {
    record_key key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key.text, sizeof key.text, format, arguments);
    va_end(arguments);
    return key;
}

uint32_t key_hash(const char *key) {
    return XXH32(key, strlen(key), 0);
}

void record_copy(record *to, const record *from) {
    *to = (record){.key = from->key, .parent = from->parent};
    buffer_add(&to->body, from->body.data, from->body.size);
    to->body.failed |= from->body.failed;
    blob_set_add_all(&to->blobs, &from->blobs);
}

uint64_t record_size(const record *r) {
    uint64_t size = r->body.size;
    for (size_t i = 0; i < r->blobs.count; i++)
        size += r->blobs.items[i]->size;
    return size;
}

uint64_t record_checksum(const char *key, const char *parent, bytes body) {
    uint64_t seed = XXH3_64bits_withSeed(parent, strlen(parent), XXH3_64bits(key, strlen(key)));
    return XXH3_64bits_withSeed(body.data, body.size, seed) | 1;
}

void record_free(record *r) {
    buffer_free(&r->body);
    blob_set_free(&r->blobs);
}

static void add_step(batch *b, batch_step step) {
    batch_step *copy = must_allocate(1, sizeof *copy);
    *copy = step;
    copy->group = b->group;
    list_append(&b->steps, &copy->node);
}

void batch_put(batch *b, record *r) {
    add_step(b, (batch_step){.kind = STEP_PUT, .record = *r});
    *r = (record){0};
}

void batch_delete(batch *b, record_key prefix, record_key except) {
    add_step(b, (batch_step){.kind = STEP_DELETE, .record = {.key = prefix, .parent = except}});
}

void batch_get(batch *b, record_key prefix) {
    add_step(b, (batch_step){.kind = STEP_GET, .record = {.key = prefix}});
}

static bool note_damage(batch *b, const record_key *key, bool in_blob, error_info *err) {
    LOG_WARNING("the store is damaged", TEXT_FIELD("key", key->text),
                TEXT_FIELD("part", in_blob ? "blob" : "record"));
    if (!b->skips_damage)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the server's stored copy is damaged; add the file again, or restore a "
                           "backup");
    buffer_add(&b->damaged, key, sizeof *key);
    return buffer_check(&b->damaged, err);
}

bool batch_add_found(batch *b, record *r, uint64_t checksum, size_t blob_count, error_info *err) {
    bool sound = record_checksum(r->key.text, r->parent.text, buffer_bytes(&r->body)) == checksum;
    bool ok = buffer_check(&r->body, err) &&
              ((sound && r->blobs.count == blob_count) || note_damage(b, &r->key, sound, err));
    if (ok && sound) {
        buffer_add(&b->found, r, sizeof *r);
        if ((ok = buffer_check(&b->found, err)))
            return true;
    }
    record_free(r);
    return ok;
}

void blobs_forget_unused(blob_set *set) {
    for (size_t i = set->count; i--;) {
        if (atomic_load(&set->items[i]->references) == 1) {
            blob_release(set->items[i]);
            set->items[i] = set->items[--set->count];
        }
    }
}

void batch_forget_found(batch *b) {
    size_t count;
    record *found = batch_found(b, &count);
    for (size_t i = 0; i < count; i++)
        record_free(&found[i]);
    buffer_free(&b->found);
    buffer_free(&b->damaged);
}

static void forget_steps(batch *b) {
    LIST_DRAIN (batch_step, step, &b->steps, node) {
        record_free(&step->record);
        free(step);
    }
}

void batch_clear(batch *b) {
    forget_steps(b);
    batch_forget_found(b);
    b->error.code = ERROR_NONE;
}

/// Batches on their way back to the loop thread.
typedef struct delivery {
    mailbox_entry mailbox_entry;
    store *store;
    size_t count;
    batch *batches[];
} delivery;

void store_end_batch(store *s, batch *b) {
    ASSERT_LOOP_THREAD();
    forget_steps(b);
    s->pending--;
    s->failures += b->error.code != ERROR_NONE;
    b->done.deliver(&b->done);
}

static void deliver(mailbox_entry *l) {
    delivery *d = CONTAINER_OF(l, delivery, mailbox_entry);
    for (size_t i = 0; i < d->count; i++)
        store_end_batch(d->store, d->batches[i]);
    free(d);
}

static void run_together(store *s, delivery *d) {
    error_info err;
    bool ok = d->count > 1 && database_run(s->database, d->batches, d->count, &err);
    for (size_t i = 0; i < d->count; i++) {
        // One at a time, so that only those which cannot be stored fail.
        if (!ok && !database_run(s->database, &d->batches[i], 1, &err))
            d->batches[i]->error = err;
        forget_steps(d->batches[i]);
    }
    mailbox_post(s->mailbox, &d->mailbox_entry);
}

static delivery *take_batches(store *s, size_t count) {
    delivery *d = must_allocate(1, sizeof *d + count * sizeof(batch *));
    d->mailbox_entry.deliver = deliver;
    d->store = s;
    while (d->count < count)
        d->batches[d->count++] = CONTAINER_OF(list_pop(&s->queue), batch, done.node);
    return d;
}

static void *serve(void *context) {
    store *s = context;
    pthread_setname_np(pthread_self(), "store");
    pthread_mutex_lock(&s->lock);
    for (bool shrinking = false; !s->stopping;) {
        size_t count = LESSER(s->queue.count, MOST_AT_ONCE);
        if (!count && !shrinking) {
            pthread_cond_wait(&s->work, &s->lock);
            continue;
        }
        delivery *d = count ? take_batches(s, count) : NULL;
        pthread_mutex_unlock(&s->lock);
        if (d)
            run_together(s, d);
        shrinking = database_shrink(s->database);
        pthread_mutex_lock(&s->lock);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

void store_open_elsewhere(store *s, store_runner *run, void *context, mailbox *box) {
    *s = (store){.mailbox = box, .run_elsewhere = run, .context = context};
    pthread_mutex_init(&s->lock, NULL);
    pthread_cond_init(&s->work, NULL);
}

bool store_open(store *s, const char *folder, uint64_t most_bytes, mailbox *box, error_info *err) {
    store_open_elsewhere(s, NULL, NULL, box);
    s->database = database_open(folder, most_bytes, err);
    if (!s->database)
        return false;
    int status = pthread_create(&s->thread, NULL, serve, s);
    s->started = status == 0;
    return s->started ||
           error_raise(err, ERROR_SYSTEM, "cannot start the store: %s", strerror(status));
}

static void mark_done(mailbox_entry *l) {
    l->deliver = NULL;
}

bool store_run_now(store *s, batch *b, error_info *err) {
    if (s->database)
        return database_run(s->database, &b, 1, err);
    b->done.deliver = mark_done;
    store_submit(s, b);
    while (b->done.deliver)
        uv_run(s->mailbox->async.loop, UV_RUN_ONCE);
    *err = b->error;
    return !err->code;
}

bool store_read_each(store *s, record_key prefix, record_reader *read, void *context,
                     error_info *err) {
    batch b = {.skips_damage = true};
    batch_get(&b, prefix);
    bool ok = store_run_now(s, &b, err);
    size_t count;
    const record *found = batch_found(&b, &count);
    for (size_t i = 0; i < count; i++)
        read(context, &found[i]);
    batch_clear(&b);
    return ok;
}

void store_submit(store *s, batch *b) {
    ASSERT_LOOP_THREAD();
    s->pending++;
    if (s->run_elsewhere) {
        s->run_elsewhere(s->context, b);
        return;
    }
    pthread_mutex_lock(&s->lock);
    list_append(&s->queue, &b->done.node);
    pthread_cond_signal(&s->work);
    pthread_mutex_unlock(&s->lock);
}

void store_close(store *s) {
    pthread_mutex_lock(&s->lock);
    s->stopping = true;
    pthread_cond_signal(&s->work);
    pthread_mutex_unlock(&s->lock);
    if (s->started)
        pthread_join(s->thread, NULL);
    database_close(s->database);
    pthread_cond_destroy(&s->work);
    pthread_mutex_destroy(&s->lock);
}
