// Machines as requests ask for them: with settings and ROMs, from a snapshot, or from a replay.
// Any thread may call.
#pragma once

#include "server/history/replay.h"
#include "server/rpc/call.h"

typedef struct setup_changes {
    Mashzal__Setting **settings;
    size_t setting_count;
    Mashzal__RomFile **roms;
    size_t rom_count;
    bool prefer_originals;
} setup_changes;

machine *setup_make_machine(const call *c, const char *id, const setup_changes *all,
                            error_info *err);
bool setup_change(const call *c, machine *m, const setup_changes *all, error_info *err);

/// Opens a snapshot as the store holds it.
machine *setup_open_record(const record *contents, error_info *err);

/// Opens the library item that the call has fetched, or else the file. `id` is the kind of machine
/// that it must be of, or empty for any.
machine *setup_open_snapshot(const call *c, const Mashzal__File *file, const char *id,
                             error_info *err);

/// `out` starts zeroed, and is to be freed whatever the outcome.
bool setup_open_replay(const call *c, const Mashzal__File *file, Mashzal__RomFile *const *roms,
                       size_t rom_count, replay *out, error_info *err);
