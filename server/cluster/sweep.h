// Garbage collection in JetStream, by mark and sweep. It blocks.
#pragma once

#include "server/cluster/jetstream.h"
#include "server/store/store.h"

/// The last revision of each bucket at some moment. Zeroed, it is before all.
typedef struct sweep_horizon {
    uint64_t revisions[BUCKETS];
    uint64_t rollbacks; ///< As in jetstream_status.
} sweep_horizon;

/// Erases the states and blobs that nothing names, and old tombstones, but nothing newer than
/// `*since`, which it then moves to the present. `keys` are those of all sessions and items, as
/// they were some time after `*since`.
bool sweep_run(jetstream *js, const record_key *keys, size_t count, sweep_horizon *since,
               const atomic_bool *giving_up, error_info *err);
