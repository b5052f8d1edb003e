// The state visitor. A part lists its fields once, each with a tag and a valid range, and that one
// list saves, loads and hashes it:
//
//     void timer_visit(timer *t, state *s) {
//         state_uint(s, 1, &t->count, 0xFFFF);
//         state_bool(s, 2, &t->running);
//     }
//
// Within a group tags rise, from 1. A tag keeps its meaning for ever. A field that is zero is not
// written, and one that is absent loads as zero; so a new field whose zero means "as before"
// changes neither old snapshots nor their hashes.
//
// What is loaded comes from a stranger. Ranges, with state_require for what ties fields together,
// must leave nothing that could index out of bounds, divide by zero or stall a run. After the first
// failure all calls do nothing, and the caller throws the half-loaded object away.
#pragma once

#include "cores/blob.h"

typedef struct state state;
typedef void state_visitor(void *object, state *s);

/// Appends the fields to `out`. Blobs are written as digests and added to `blobs`. Without
/// `blobs` it appends what a hash covers, which leaves labels out.
void state_save(state_visitor *visit, void *object, buffer *out, blob_set *blobs);
bool state_load(state_visitor *visit, void *object, bytes saved, const blob_set *blobs,
                error_info *err);

/// Whether this is a load with no failure so far: the time to rebuild pointers and caches.
bool state_loading(const state *s);

/// Fails a load unless `holds`. `what` names the thing checked, as in "the DMA burst".
void state_require(state *s, bool holds, const char *what);

/// A group of fields with tags of their own.
void state_enter(state *s, unsigned tag);
void state_leave(state *s);

/// An unsigned integer of any width, or an enum, from 0 to `most`.
#define state_uint(s, tag, field, most) state_unsigned(s, tag, field, sizeof *(field), most)
/// The same, for a field whose every value is valid.
#define state_any(s, tag, field) state_uint(s, tag, field, UINT64_MAX >> (64 - 8 * sizeof *(field)))
/// An array of unsigned integers, each from 0 to `most`.
#define state_uints(s, tag, array, most) \
    state_array(s, tag, array, COUNT_OF(array), sizeof *(array), most)

void state_unsigned(state *s, unsigned tag, void *field, size_t width, uint64_t most);
void state_array(state *s, unsigned tag, void *array, size_t count, size_t width, uint64_t most);
void state_int(state *s, unsigned tag, int32_t *field, int32_t least, int32_t most);
void state_bool(state *s, unsigned tag, bool *field);

/// Memory of a fixed size.
void state_bytes(state *s, unsigned tag, void *memory, size_t size);

/// Memory that is allocated when first written. NULL and all zeros are the same state. A load
/// frees `*memory` and leaves NULL or `size` bytes from the heap.
void state_lazy_bytes(state *s, unsigned tag, uint8_t **memory, size_t size);

/// Bytes of any length up to `most`.
void state_buffer(state *s, unsigned tag, buffer *field, size_t most);

/// A reference to a blob, or NULL. The part checks the size and contents of one that is loaded.
void state_blob(state *s, unsigned tag, blob **field);

/// The same, but no part of the hash.
void state_unhashed_blob(state *s, unsigned tag, blob **field);

/// A field or a group that earlier releases wrote, and that has no meaning any more. A load passes
/// over it, and nothing is saved. The tag is never used again.
void state_retired(state *s, unsigned tag);

/// UTF-8 for people, such as a file's name. It is saved but is no part of the hash.
void state_label(state *s, unsigned tag, char *text, size_t capacity);
