// A piece of work on a session's machine. The loop thread makes it, and a worker does it.
#pragma once

#include "base/error.h"
#include "server/util/mailbox.h"

typedef struct runner runner;
typedef struct job job;

/// On whose behalf a job is done. It is all zeros for the server's own.
typedef struct job_author {
    uint64_t client;
    uint64_t token; ///< The key of the token that lets the client in.
    bool manages;   ///< No lock applies to it.
} job_author;

struct job {
    /// Delivered when the job is over, however it ended. Until then its node is the runner's.
    mailbox_entry done;
    uint64_t client;
    /// Does the job on a worker, or sets `error` and returns false.
    bool (*work)(job *j, runner *r);
    bool needs_no_machine;
    /// Its time grows with a file or a medium, so it is done on a background thread.
    bool slow;
    /// Set for a job that changes the machine, which is cancelled if its author is shut out first.
    job_author author;
    bool types;      ///< It queues text, maybe in place of as much.
    uint64_t serial; ///< For the runner: rises in the order of submitting.
    error_info error;
    /// `work` sets this to have the state saved before the job ends. It stays set if that was done.
    bool stored;

    // `work` sets these to wait for guest time.

    /// Asked at once, after each frame and at the deadline. True ends the job. It is also asked
    /// when the debugger stops the machine, and false then cancels the job.
    bool (*is_over)(job *j, runner *r);
    uint64_t deadline;           ///< The runner_cycles at which to stop and ask, if not 0.
    bool every_frame;            ///< The client is sent each frame, and sets the pace.
    const uint16_t *destination; ///< An address at which the debugger is to stop meanwhile.

    /// Or it sets this, to have the machine to itself: it is called again and again, at full speed
    /// and unseen, until it returns true. Later jobs wait.
    bool (*proceed)(job *j, runner *r);
};
