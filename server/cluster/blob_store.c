#include "server/cluster/blob_store.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <uv.h>

#include "server/store/database.h"

enum {
    PIECE_BYTES = 256 << 10,
    MOST_RETAINED_BYTES = 64 << 20,
};

blob_key blob_store_key(const digest *id, size_t piece) {
    blob_key key;
    sodium_bin2hex(key.text, sizeof key.text, id->value, DIGEST_BYTES);
    snprintf(key.text + BLOB_HASH_LETTERS, sizeof key.text - BLOB_HASH_LETTERS, ".%zu", piece);
    return key;
}

static size_t count_pieces(size_t size) {
    return GREATER((size + PIECE_BYTES - 1) / PIECE_BYTES, 1);
}

// Claims.

typedef struct claim {
    blob_key key;
    uint64_t revision; ///< 0 if there is none.
    uint64_t erasing;  ///< The revision of piece 0 that it names, or 0.
} claim;

static bool read_claim(jetstream *js, const char *piece_key, claim *c, error_info *err) {
    snprintf(c->key.text, sizeof c->key.text, "%.*s", BLOB_HASH_LETTERS, piece_key);
    buffer value = {0};
    bool ok = jetstream_get(js, BUCKET_STATES, c->key.text, &value, &c->revision, err);
    c->erasing = strtoull(buffer_text(&value), NULL, 10);
    buffer_free(&value);
    return ok;
}

/// Keeps the sweep off that revision of a first piece. `*kept` is false if it is too late for that.
static bool claim_for_use(jetstream *js, const char *key, uint64_t revision, bool *kept,
                          error_info *err) {
    claim before, after;
    if (!read_claim(js, key, &before, err))
        return false;
    *kept = before.erasing != revision;
    if (!*kept || jetstream_put(js, BUCKET_STATES, before.key.text, (bytes){0},
                                &(uint64_t){before.revision}, err))
        return true;
    // Another writer's claim is as good.
    return read_claim(js, key, &after, &(error_info){0}) && after.revision > before.revision &&
           !after.erasing;
}

bool blob_store_erase_first_piece(jetstream *js, const char *key, uint64_t revision,
                                  uint64_t claimed_before, error_info *err) {
    claim c;
    if (!read_claim(js, key, &c, err))
        return false;
    if (c.revision > claimed_before && !c.erasing)
        return true;
    char number[24];
    snprintf(number, sizeof number, "%" PRIu64, revision);
    return jetstream_put(js, BUCKET_STATES, c.key.text, bytes_of_text(number), &c.revision, err) &&
           jetstream_erase(js, BUCKET_BLOBS, revision, err);
}

// Writing.

static bool put_piece(jetstream *js, const digest *id, bytes contents, size_t piece,
                      uint64_t revision, error_info *err) {
    size_t start = piece * PIECE_BYTES;
    bytes part = {contents.data + start, LESSER(contents.size - start, PIECE_BYTES)};
    return jetstream_put(js, BUCKET_BLOBS, blob_store_key(id, piece).text, part, &revision, err);
}

static bool put_blob(jetstream *js, const digest *id, bytes contents, error_info *err) {
    size_t last_piece = count_pieces(contents.size) - 1;
    blob_key key = blob_store_key(id, 0);
    uint64_t first, last;
    if (!jetstream_get(js, BUCKET_BLOBS, key.text, NULL, &first, err))
        return false;
    // A crash of NATS can bring back a replaced revision of piece 0 after the rest has been erased.
    last = first;
    if (first && last_piece &&
        !jetstream_get(js, BUCKET_BLOBS, blob_store_key(id, last_piece).text, NULL, &last, err))
        return false;
    bool kept = false;
    if (last && !claim_for_use(js, key.text, first, &kept, err))
        return false;
    // Pieces that are left of an erased blob get new revisions, since the sweep goes by the old.
    for (size_t piece = last ? 0 : last_piece; piece; piece--)
        if (!put_piece(js, id, contents, piece, ANY_REVISION, err))
            return false;
    return kept || put_piece(js, id, contents, 0, first, err);
}

static digest *damaged_place(blob_store *s, const digest *id) {
    return &s->damaged[id->value[0] % COUNT_OF(s->damaged)];
}

/// Whether the stored copy was found damaged since the last call for it.
static bool take_damaged(blob_store *s, const digest *id) {
    pthread_mutex_lock(&s->lock);
    bool damaged = memcmp(damaged_place(s, id), id, sizeof *id) == 0;
    if (damaged)
        *damaged_place(s, id) = (digest){0};
    pthread_mutex_unlock(&s->lock);
    return damaged;
}

bool blob_store_put(blob_store *s, const digest *id, bytes contents, error_info *err) {
    bool ok = put_blob(s->jetstream, id, contents, err);
    for (size_t left = ok && take_damaged(s, id) ? count_pieces(contents.size) : 0; ok && left--;)
        ok = put_piece(s->jetstream, id, contents, left, ANY_REVISION, err);
    return ok;
}

// Reading.

/// Adds the blob to `to` if it is in memory, or once `fetched` has put it there.
static bool share(blob_store *s, const digest *id, blob *fetched, blob_set *to) {
    pthread_mutex_lock(&s->lock);
    blobs_forget_unused(&s->handed_out);
    if (fetched)
        blob_set_add(&s->handed_out, fetched);
    blob *found = blob_set_find(&s->handed_out, id);
    if (found)
        blob_set_add(to, found);
    else if (fetched)
        *damaged_place(s, id) = *id;
    pthread_mutex_unlock(&s->lock);
    return found;
}

bool blob_store_get(blob_store *s, const Mashzal__Cluster__Blob *wanted, blob_set *to,
                    error_info *err) {
    const digest *id = (const digest *)wanted->hash.data;
    if (wanted->hash.len != DIGEST_BYTES || share(s, id, NULL, to))
        return true;
    buffer whole = {0}, part = {0};
    uint64_t revision = ANY_REVISION;
    bool ok = true;
    for (size_t i = 0; ok && revision && i < count_pieces(wanted->size); i++) {
        ok = jetstream_get(s->jetstream, BUCKET_BLOBS, blob_store_key(id, i).text, &part, &revision,
                           err);
        buffer_add(&whole, part.data, part.size);
    }
    blob *fetched = ok && buffer_check(&whole, err) ? blob_new(buffer_bytes(&whole), err) : NULL;
    if (fetched)
        share(s, id, fetched, to);
    blob_release(fetched);
    buffer_free(&whole);
    buffer_free(&part);
    return fetched;
}

// Retaining.

typedef struct retained_blob {
    list_node node;
    blob *blob;
    uint64_t since;
} retained_blob;

static void release_oldest(blob_store *s) {
    retained_blob *r = LIST_ITEM(list_pop(&s->retained), retained_blob, node);
    s->retained_bytes -= r->blob->size;
    blob_release(r->blob);
    free(r);
}

void blob_store_retain(blob_store *s, const digest *id, bytes contents) {
    blob *copy = NULL;
    pthread_mutex_lock(&s->lock);
    LIST_EACH (retained_blob, r, &s->retained, node)
        if (memcmp(&r->blob->id, id, sizeof *id) == 0)
            copy = r->blob;
    pthread_mutex_unlock(&s->lock);
    if (copy || contents.size > MOST_RETAINED_BYTES ||
        !(copy = blob_new(contents, &(error_info){0})))
        return;
    retained_blob *r = must_allocate(1, sizeof *r);
    *r = (retained_blob){.blob = copy, .since = uv_hrtime()};
    pthread_mutex_lock(&s->lock);
    list_append(&s->retained, &r->node);
    s->retained_bytes += copy->size;
    while (s->retained_bytes > MOST_RETAINED_BYTES)
        release_oldest(s);
    pthread_mutex_unlock(&s->lock);
}

void blob_store_release_older(blob_store *s, uint64_t moment) {
    pthread_mutex_lock(&s->lock);
    while (s->retained.count && LIST_ITEM(s->retained.first, retained_blob, node)->since < moment)
        release_oldest(s);
    pthread_mutex_unlock(&s->lock);
}

bool blob_store_rewrite_retained(blob_store *s, jetstream *js, error_info *err) {
    blob_set all = {0};
    pthread_mutex_lock(&s->lock);
    LIST_EACH (retained_blob, r, &s->retained, node)
        blob_set_add(&all, r->blob);
    pthread_mutex_unlock(&s->lock);
    bool ok = true;
    // A full store must not keep the node from getting its lease back.
    for (size_t i = 0; ok && i < all.count; i++)
        ok = put_blob(js, &all.items[i]->id, blob_bytes(all.items[i]), err) ||
             err->code == ERROR_DISK_FULL;
    blob_set_free(&all);
    return ok;
}

void blob_store_free(blob_store *s) {
    blob_store_release_older(s, UINT64_MAX);
    blob_set_free(&s->handed_out);
}
