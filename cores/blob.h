// Bytes that never change, known by their hash: a ROM, a tape, a disk as it came in. Machines on
// any thread share a blob by counting references.
#pragma once

#include <stdatomic.h>

#include "base/buffer.h"

enum {
    DIGEST_BYTES = 32,
};

/// BLAKE2b with 256 bits.
typedef struct digest {
    uint8_t value[DIGEST_BYTES];
} digest;

digest digest_of(bytes contents);

typedef struct blob {
    atomic_uint references;
    digest id;
    size_t size;
    uint8_t data[];
} blob;

/// A copy of `contents` with one reference, or NULL when memory runs out.
blob *blob_new(bytes contents, error_info *err);

/// Both take NULL.
blob *blob_retain(blob *b);
void blob_release(blob *b);

/// Makes `*place` a new reference to `b`, or NULL, and releases what it held.
void blob_assign(blob **place, blob *b);

static inline bytes blob_bytes(const blob *b) {
    return b ? (bytes){b->data, b->size} : (bytes){0};
}

/// References to distinct blobs. A zeroed set is empty and ready.
typedef struct blob_set {
    blob **items;
    size_t count;
} blob_set;

void blob_set_add(blob_set *set, blob *b);
void blob_set_add_all(blob_set *set, const blob_set *more);
/// Adds a copy of `contents`.
bool blob_set_add_copy(blob_set *set, bytes contents, error_info *err);
blob *blob_set_find(const blob_set *set, const digest *id);
void blob_set_free(blob_set *set);
