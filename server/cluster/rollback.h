// Noticing that NATS has lost writes which it had acknowledged, as after a power cut, and putting
// the directory right. These calls block.
//
// After such a *rollback* NATS gives the same revisions out again, so they no longer tell which of
// two values is the newer. The first node to notice therefore writes a notice, before anything
// else. What is older than the notice has survived, and each node replaces that where it has seen
// newer. What is newer than the notice stands. No node touches the store before it has looked for a
// notice.
#pragma once

#include "server/cluster/blob_store.h"
#include "server/cluster/directory_copy.h"

#define ROLLBACK_KEY "rollback"

/// For one thread.
typedef struct rollback_check {
    jetstream *jetstream; ///< One that does not need a verified store.
    directory_copy *directory;
    blob_store *blobs;
    const char *node;
    uint64_t lease_revision; ///< The latest that has been acknowledged, or 0.
    /// The number of the last notice that this node has dealt with.
    uint64_t handled;
    /// Also compares every page, for a NATS that can lose single keys.
    bool thorough;
} rollback_check;

typedef enum rollback_finding {
    STORE_IS_INTACT,
    STORE_IS_ROLLED_BACK,
    LEASE_HAS_ENDED, ///< All that the node knows may be stale, so it must restore nothing.
} rollback_finding;

/// For a node that knows nothing yet: earlier rollbacks are none of its business.
bool rollback_skip_earlier(rollback_check *c, error_info *err);

/// Looks for a notice and for signs of a rollback, and writes a notice if need be. It brings
/// `lease_revision` up to date unless the store is rolled back.
bool rollback_detect(rollback_check *c, rollback_finding *finding, error_info *err);

/// Writes again what NATS has lost of the directory and of retained blobs, and brings `handled` and
/// `lease_revision` up to date. The directory's watch must be stopped. If it fails, detect again.
bool rollback_repair(rollback_check *c, error_info *err);
