// A writer claims a blob before a page names it, and erasing goes by revision, so the sweep never
// takes what is coming into use.
#include "server/cluster/sweep.h"

#include <search.h>
#include <stdlib.h>

#include "server/cluster/bucket_reader.h"
#include "server/cluster/record_store.h"
#include "server/store/keys.h"

enum {
    /// So many revisions fill more than one of the 4 MB blocks in which NATS keeps a bucket.
    TOMBSTONE_REVISIONS = 65536,
};

typedef struct sweep {
    jetstream *jetstream;
    bucket bucket;
    sweep_horizon since;
    const atomic_bool *giving_up;
    void *marked;   ///< A tree of the keys of states, and of blobs' first pieces.
    buffer garbage; ///< Of garbage_key, in the present bucket.
} sweep;

typedef struct garbage_key {
    blob_key key; ///< For any piece of a blob, that of its first.
    bool is_later_piece;
    uint64_t revision;
} garbage_key;

static int by_text(const void *a, const void *b) {
    return strcmp(a, b);
}

static bool is_marked(const sweep *s, const char *key) {
    return tfind(key, &s->marked, by_text);
}

static void mark_key(sweep *s, const char *key) {
    if (!is_marked(s, key) && !tsearch(must_copy_text(key), &s->marked, by_text))
        abort();
}

static void mark_blob(sweep *s, const Mashzal__Cluster__Blob *name) {
    if (name && name->hash.len == DIGEST_BYTES)
        mark_key(s, blob_store_key((const digest *)name->hash.data, 0).text);
}

static bool mark_page(sweep *s, bucket in, const char *key, error_info *err) {
    buffer value = {0};
    arena memory = {0};
    uint64_t revision;
    const store_page *page = jetstream_get(s->jetstream, in, key, &value, &revision, err)
                                 ? record_store_unpack(&memory, buffer_bytes(&value), err)
                                 : NULL;
    mark_key(s, key);
    for (size_t i = 0; page && i < page->n_entries; i++) {
        mark_blob(s, page->entries[i]->bulk);
        for (size_t k = 0; k < page->entries[i]->n_blobs; k++)
            mark_blob(s, page->entries[i]->blobs[k]);
    }
    arena_free(&memory);
    buffer_free(&value);
    return page;
}

/// After a crash NATS rebuilds its index from its blocks, where replaced revisions lie until the
/// block is compacted. With its tombstone gone, a deleted key would be back. A lease may come back,
/// since it then runs out again; a revoked token never may.
static bool is_tombstone_needed(const sweep *s, const char *key, uint64_t revision) {
    return key_after(key, token_key("")) ||
           (!key_after(key, key_of(NODE_PREFIX)) &&
            revision + TOMBSTONE_REVISIONS > s->since.revisions[BUCKET_DIRECTORY]);
}

static void collect_if_garbage(void *context, const char *key, bytes value, uint64_t revision) {
    sweep *s = context;
    garbage_key g = {.revision = revision};
    snprintf(g.key.text, sizeof g.key.text, s->bucket == BUCKET_BLOBS ? "%.*s.0" : "%.*s",
             BLOB_HASH_LETTERS, key);
    g.is_later_piece = s->bucket == BUCKET_BLOBS && strcmp(key, g.key.text) != 0;
    bool is_needed = s->bucket == BUCKET_DIRECTORY
                         ? value.size || is_tombstone_needed(s, key, revision)
                         : is_marked(s, g.key.text);
    if (!is_needed && revision <= s->since.revisions[s->bucket])
        buffer_add(&s->garbage, &g, sizeof g);
}

static bool erase(const sweep *s, const garbage_key *g, error_info *err) {
    jetstream *js = s->jetstream;
    if (js->status->rollbacks != s->since.rollbacks)
        return error_raise(err, ERROR_UNAVAILABLE, "NATS has lost writes that it had acknowledged");
    // Tombstones and claims hold nothing of users'.
    if (s->bucket == BUCKET_DIRECTORY || strlen(g->key.text) == BLOB_HASH_LETTERS)
        return jetstream_delete(js, s->bucket, g->revision, err);
    if (s->bucket == BUCKET_STATES)
        return jetstream_erase(js, BUCKET_STATES, g->revision, err);
    if (!g->is_later_piece)
        return blob_store_erase_first_piece(js, g->key.text, g->revision,
                                            s->since.revisions[BUCKET_STATES], err);
    // While a first piece is gone, whoever wants the blob writes all its pieces anew.
    uint64_t first;
    return jetstream_get(js, BUCKET_BLOBS, g->key.text, NULL, &first, err) &&
           (first || jetstream_erase(js, BUCKET_BLOBS, g->revision, err));
}

static bool sweep_bucket(sweep *s, error_info *err) {
    s->garbage.size = 0;
    bool ok = bucket_list(s->jetstream, s->bucket, s->bucket == BUCKET_DIRECTORY,
                          collect_if_garbage, s, err);
    const garbage_key *all = (const garbage_key *)s->garbage.data;
    // From the newest back, so that a blob's first piece goes before the rest.
    for (size_t i = s->garbage.size / sizeof *all; ok && !*s->giving_up && i--;)
        ok = erase(s, &all[i], err);
    return ok;
}

bool sweep_run(jetstream *js, const record_key *keys, size_t count, sweep_horizon *since,
               const atomic_bool *giving_up, error_info *err) {
    sweep_horizon now = {.rollbacks = js->status->rollbacks};
    sweep s = {.jetstream = js, .giving_up = giving_up};
    if (since->rollbacks == now.rollbacks)
        s.since = *since;
    bool ok = true;
    for (bucket in = 0; ok && in < BUCKETS; in++)
        ok = jetstream_last_revision(js, in, &now.revisions[in], err);
    for (size_t i = 0; ok && !*giving_up && i < count; i++) {
        const char *id = key_after(keys[i].text, session_key(""));
        ok = mark_page(&s, BUCKET_DIRECTORY, keys[i].text, err) &&
             (!id || mark_page(&s, BUCKET_STATES, id, err));
    }
    for (s.bucket = 0; ok && !*giving_up && s.bucket < BUCKETS; s.bucket++)
        ok = !s.since.revisions[s.bucket] || sweep_bucket(&s, err);
    if (ok)
        *since = now;
    tdestroy(s.marked, free);
    buffer_free(&s.garbage);
    return ok;
}
