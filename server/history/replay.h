// Replay files. proto/stored.proto and docs/internals/storage.md give the format.
#pragma once

#include "server/history/container.h"
#include "server/history/playback.h"

extern const container_format replay_format;

/// A zeroed replay is empty.
typedef struct replay {
    timeline timeline;
    buffer checks; ///< As in the file.
    bool open_at_end;
    uint32_t revision; ///< Of the emulation that made the checks. replay_read sets it.
} replay;

/// The check of a machine's state. `scratch` is reused from call to call.
uint32_t replay_check(const machine *m, buffer *scratch);

bool replay_write(const replay *r, buffer *out, error_info *err);

/// Finds the image of an original ROM by its digest, and gives a reference to it; or NULL.
typedef struct rom_finder {
    blob *(*find)(const void *context, const board *type, const digest *id);
    const void *context;
} rom_finder;

/// The file may come from anyone. Free the replay whatever the outcome.
bool replay_read(replay *r, bytes file, size_t size_limit, rom_finder roms, error_info *err);

/// Whether a machine is in the state that the replay ended in.
bool replay_ends_in(const replay *r, const machine *m);

/// Makes it play by its inputs alone wherever it did when its checks were made.
void replay_drop_sync_points(replay *r);

/// How many actions its journal holds, and from how many players.
void replay_count(const replay *r, uint32_t *actions, uint32_t *players);

void replay_free(replay *r);
