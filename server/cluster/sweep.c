// Mark and sweep. A writer gives a blob a new revision before a page names it, and erasing goes by
// revision, so the sweep never takes what is coming into use.
#include <search.h>
#include <stdlib.h>

#include "server/cluster/record_store.h"
#include "server/store/keys.h"

typedef struct sweep {
    jetstream *jetstream;
    bucket bucket;
    horizon since;
    const atomic_bool *giving_up;
    void *wanted; ///< A tree of the keys of lives, and of blobs' first pieces.
    buffer later_pieces;
} sweep;

typedef struct piece {
    blob_store_key first;
    uint64_t revision;
} piece;

static int by_text(const void *a, const void *b) {
    return strcmp(a, b);
}

static bool is_wanted(const sweep *s, const char *key) {
    return tfind(key, &s->wanted, by_text);
}

static void want(sweep *s, const char *key) {
    if (!is_wanted(s, key) && !tsearch(must_copy_text(key), &s->wanted, by_text))
        abort();
}

static void want_blob(sweep *s, const Mashzal__Cluster__Blob *name) {
    if (name && name->hash.len == DIGEST_BYTES)
        want(s, blob_store_key_of((const digest *)name->hash.data, 0).text);
}

static bool mark(sweep *s, bucket in, const char *key, error_info *err) {
    buffer value = {0};
    arena memory = {0};
    uint64_t revision;
    const store_page *page = jetstream_get(s->jetstream, in, key, &value, &revision, err)
                                 ? record_store_unpack(&memory, buffer_bytes(&value), err)
                                 : NULL;
    want(s, key);
    for (size_t i = 0; page && i < page->n_entries; i++) {
        want_blob(s, page->entries[i]->bulk);
        for (size_t k = 0; k < page->entries[i]->n_blobs; k++)
            want_blob(s, page->entries[i]->blobs[k]);
    }
    arena_free(&memory);
    buffer_free(&value);
    return page;
}

static void judge(void *context, const char *key, bytes value, uint64_t revision) {
    sweep *s = context;
    piece p = {.revision = revision};
    snprintf(p.first.text, sizeof p.first.text, s->bucket == BUCKET_BLOBS ? "%.*s.0" : "%.*s",
             BLOB_STORE_HASH_LETTERS, key);
    bool in_use = s->bucket == BUCKET_DIRECTORY ? value.size > 0 : is_wanted(s, p.first.text);
    if (in_use || revision > s->since.revisions[s->bucket] || *s->giving_up)
        return;
    if (strcmp(key, p.first.text) == 0)
        jetstream_erase(s->jetstream, s->bucket, revision);
    else
        buffer_add(&s->later_pieces, &p, sizeof p);
}

/// While a first piece is gone, whoever wants the blob writes all its pieces anew.
static bool erase_later_pieces(sweep *s, error_info *err) {
    const piece *all = (const piece *)s->later_pieces.data;
    buffer value = {0};
    bool ok = true;
    for (size_t i = 0; ok && !*s->giving_up && i < s->later_pieces.size / sizeof *all; i++) {
        uint64_t revision;
        ok = jetstream_get(s->jetstream, BUCKET_BLOBS, all[i].first.text, &value, &revision, err);
        if (ok && !revision)
            jetstream_erase(s->jetstream, BUCKET_BLOBS, all[i].revision);
    }
    buffer_free(&value);
    return ok;
}

bool record_store_sweep(jetstream *b, const record_key *keys, size_t count, horizon *since,
                        const atomic_bool *giving_up, error_info *err) {
    sweep s = {.jetstream = b, .since = *since, .giving_up = giving_up};
    horizon now;
    bool ok = true;
    for (bucket in = 0; ok && in < BUCKETS; in++)
        ok = jetstream_last_revision(b, in, &now.revisions[in], err);
    for (size_t i = 0; ok && !*giving_up && i < count; i++) {
        const char *id = key_after(keys[i].text, session_key(""));
        ok = mark(&s, BUCKET_DIRECTORY, keys[i].text, err) &&
             (!id || mark(&s, BUCKET_STATES, id, err));
    }
    for (s.bucket = 0; ok && !*giving_up && s.bucket < BUCKETS; s.bucket++)
        ok = !since->revisions[s.bucket] ||
             jetstream_list(b, s.bucket, s.bucket == BUCKET_DIRECTORY, judge, &s, err);
    ok = ok && erase_later_pieces(&s, err);
    if (ok)
        *since = now;
    tdestroy(s.wanted, free);
    buffer_free(&s.later_pieces);
    return ok;
}
