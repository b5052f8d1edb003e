#include "server/cluster/blob_store.h"

#include <sodium.h>

#include "server/store/database.h"

enum {
    PIECE_BYTES = 256 << 10,
};

blob_store_key blob_store_key_of(const digest *id, size_t piece) {
    blob_store_key key;
    sodium_bin2hex(key.text, sizeof key.text, id->value, DIGEST_BYTES);
    snprintf(key.text + BLOB_STORE_HASH_LETTERS, sizeof key.text - BLOB_STORE_HASH_LETTERS, ".%zu",
             piece);
    return key;
}

static size_t count_pieces(size_t size) {
    return GREATER((size + PIECE_BYTES - 1) / PIECE_BYTES, 1);
}

static bool put_piece(blob_store *v, const digest *id, bytes contents, size_t piece,
                      uint64_t revision, error_info *err) {
    size_t start = piece * PIECE_BYTES;
    bytes part = {contents.data + start, LESSER(contents.size - start, PIECE_BYTES)};
    return jetstream_put(v->jetstream, BUCKET_BLOBS, blob_store_key_of(id, piece).text, part,
                         &revision, err);
}

bool blob_store_put(blob_store *v, const digest *id, bytes contents, error_info *err) {
    size_t pieces = count_pieces(contents.size);
    buffer first = {0};
    uint64_t revision = 0;
    bool ok = pieces == 1 || jetstream_get(v->jetstream, BUCKET_BLOBS,
                                           blob_store_key_of(id, 0).text, &first, &revision, err);
    buffer_free(&first);
    if (ok && revision)
        return put_piece(v, id, contents, 0, revision, err);
    while (ok && pieces--)
        ok = put_piece(v, id, contents, pieces, ANY_REVISION, err);
    return ok;
}

/// Adds the blob to `to` if it is in memory, or once `fetched` has put it there.
static bool share(blob_store *v, const digest *id, blob *fetched, blob_set *to) {
    pthread_mutex_lock(&v->lock);
    blobs_forget_unused(&v->handed_out);
    if (fetched)
        blob_set_add(&v->handed_out, fetched);
    blob *found = blob_set_find(&v->handed_out, id);
    if (found)
        blob_set_add(to, found);
    pthread_mutex_unlock(&v->lock);
    return found;
}

bool blob_store_get(blob_store *v, const Mashzal__Cluster__Blob *wanted, blob_set *to,
                    error_info *err) {
    const digest *id = (const digest *)wanted->hash.data;
    if (wanted->hash.len != DIGEST_BYTES || share(v, id, NULL, to))
        return true;
    buffer whole = {0}, part = {0};
    uint64_t revision = ANY_REVISION;
    bool ok = true;
    for (size_t i = 0; ok && revision && i < count_pieces(wanted->size); i++) {
        ok = jetstream_get(v->jetstream, BUCKET_BLOBS, blob_store_key_of(id, i).text, &part,
                           &revision, err);
        buffer_add(&whole, part.data, part.size);
    }
    blob *fetched = ok && buffer_check(&whole, err) ? blob_new(buffer_bytes(&whole), err) : NULL;
    if (fetched)
        share(v, id, fetched, to);
    blob_release(fetched);
    buffer_free(&whole);
    buffer_free(&part);
    return fetched;
}
