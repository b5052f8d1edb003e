// Whose text waits to be typed on one machine, so that it can be dropped when they are shut out.
#pragma once

#include "server/engine/job.h"
#include "server/engine/session_state.h"

/// Some people who have lost the right to change a machine.
typedef struct shut_out {
    /// The key of a revoked token, or 0 for all but the session's managers and the one below.
    uint64_t token;
    uint64_t spared_client;
} shut_out;

/// A zeroed one knows of no typist.
typedef struct typists {
    buffer authors; ///< Of job_author.
    bool must_drop; ///< The text is to go as soon as the machine is in its present.
} typists;

bool shut_out_includes(const shut_out *who, const job_author *author);

/// A job has queued text. With `alone`, no earlier text waits.
void typists_note(typists *t, const job_author *author, bool alone);

/// Drops the text if any of it may be theirs. It is one queue, so all of it goes.
void typists_shut_out(typists *t, session_state *st, const shut_out *who);

/// Does the dropping that had to wait while the session was rewound.
void typists_catch_up(typists *t, session_state *st);

void typists_free(typists *t);
