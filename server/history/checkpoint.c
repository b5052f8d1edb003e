#include "server/history/checkpoint.h"

#include <zstd.h>

enum {
    ZSTD_LEVEL = 1,
    LARGEST_STATE = 256 << 20,
};

static int compare(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

int moment_compare(moment a, moment b) {
    return a.frame != b.frame     ? compare(a.frame, b.frame)
           : a.offset != b.offset ? compare(a.offset, b.offset)
                                  : compare(a.cycle, b.cycle);
}

bool checkpoint_make(checkpoint *c, const machine *m, moment at, error_info *err) {
    *c = (checkpoint){.at = at, .revision = m->type->revision};
    buffer fields = {0}, packed = {0};
    if (machine_save(m, &fields, &c->blobs, err)) {
        size_t room = ZSTD_compressBound(fields.size);
        if (buffer_reserve(&packed, room))
            packed.size = ZSTD_compress(packed.data, room, fields.data, fields.size, ZSTD_LEVEL);
        packed.failed |= ZSTD_isError(packed.size);
        c->state = buffer_check(&packed, err) ? blob_new(buffer_bytes(&packed), err) : NULL;
    }
    buffer_free(&fields);
    buffer_free(&packed);
    if (!c->state)
        checkpoint_free(c);
    return c->state != NULL;
}

checkpoint checkpoint_copy(const checkpoint *c) {
    checkpoint copy = {
        .at = c->at, .jump = c->jump, .revision = c->revision, .state = blob_retain(c->state)};
    blob_set_add_all(&copy.blobs, &c->blobs);
    return copy;
}

size_t checkpoint_unpacked_bytes(const checkpoint *c) {
    unsigned long long size = ZSTD_getFrameContentSize(c->state->data, c->state->size);
    return size <= LARGEST_STATE ? size : 0;
}

machine *checkpoint_restore(const checkpoint *c, const board *type, error_info *err) {
    size_t size = checkpoint_unpacked_bytes(c);
    buffer fields = {0};
    machine *m = NULL;
    if (size && !buffer_reserve(&fields, size))
        buffer_check(&fields, err);
    else if (!fields.data ||
             ZSTD_decompress(fields.data, size, c->state->data, c->state->size) != size)
        error_set(err, ERROR_DAMAGED_FILE, "a checkpoint does not decompress");
    else
        m = machine_restore(type, (bytes){fields.data, size}, &c->blobs, err);
    buffer_free(&fields);
    return m;
}

void checkpoint_free(checkpoint *c) {
    blob_assign(&c->state, NULL);
    blob_set_free(&c->blobs);
}
