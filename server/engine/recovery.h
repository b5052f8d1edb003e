// Waking a session from what is sound of its stored records.
#pragma once

#include "server/engine/saved_state.h"

/// Each may be NULL, if it is damaged or missing.
typedef struct stored_records {
    record *recording, *spare, *progress;
} stored_records;

/// Brings back the latest state that they hold, and sets its warning if anything has been lost. It
/// may add blobs to the records. Free the state whatever the outcome.
bool recovery_restore(session_state *st, stored_records from, bool met_damage, error_info *err);
