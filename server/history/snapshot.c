#include "server/history/snapshot.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "stored.pb-c.h"

const container_format snapshot_format = {"MASHSNAP", 1, N_("snapshot"),
                                          &mashzal__stored__snapshot__descriptor};

bool snapshot_write(const machine *m, buffer *out, error_info *err) {
    buffer fields = {0};
    blob_set blobs = {0};
    bool ok = machine_save(m, &fields, &blobs, err);
    Mashzal__Stored__Snapshot snapshot = MASHZAL__STORED__SNAPSHOT__INIT;
    snapshot.machine = (char *)m->type->info.id;
    snapshot.state = wire_field(buffer_bytes(&fields));
    snapshot.blobs = must_allocate(blobs.count, sizeof *snapshot.blobs);
    for (size_t i = 0; i < blobs.count; i++)
        snapshot.blobs[snapshot.n_blobs++] = wire_field(blob_bytes(blobs.items[i]));
    ok = ok && container_write(&snapshot_format, &snapshot.base, out, err);
    free(snapshot.blobs);
    blob_set_free(&blobs);
    buffer_free(&fields);
    return ok;
}

machine *snapshot_read(bytes file, size_t size_limit, error_info *err) {
    Mashzal__Stored__Snapshot *snapshot = container_read(&snapshot_format, file, size_limit, err);
    if (!snapshot)
        return NULL;
    const board *type = machine_find_board(snapshot->machine, err);
    blob_set blobs = {0};
    bool ok = type != NULL;
    for (size_t i = 0; ok && i < snapshot->n_blobs; i++)
        ok = blob_set_add_copy(&blobs, wire_bytes(snapshot->blobs[i]), err);
    bytes fields = wire_bytes(snapshot->state);
    machine *m = ok ? machine_restore(type, fields, &blobs, err) : NULL;
    blob_set_free(&blobs);
    mashzal__stored__snapshot__free_unpacked(snapshot, NULL);
    return m;
}
