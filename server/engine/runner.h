// The workers' half of a session: one machine's life, its stream, and the jobs that are done on it.
// The loop thread submits jobs; all that comes of them returns through the mailbox, in order.
#pragma once

#include "machines/debug/debugger.h"
#include "server/engine/scheduler.h"
#include "server/engine/session_state.h"
#include "server/engine/stream.h"

typedef struct runner runner;
typedef struct job job;

struct job {
    /// Delivered when the job is over, however it ended. Until then its node is the runner's.
    mailbox_entry done;
    uint64_t client;
    /// Does the job on a worker, or sets `error` and returns false.
    bool (*work)(job *j, runner *r);
    bool needs_no_machine;
    error_info error;
    /// `work` sets this to have the life saved before the job ends. It stays set if that was done.
    bool stored;

    // `work` sets these to wait for guest time.

    /// Asked at once, after each frame and at the deadline. True ends the job. It is also asked
    /// when the debugger stops the machine, and false then cancels the job.
    bool (*is_over)(job *j, runner *r);
    uint64_t deadline;           ///< The runner's `cycles` at which to stop and ask, if not 0.
    bool every_frame;            ///< The client is sent each frame, and sets the pace.
    const uint16_t *destination; ///< An address at which the debugger is to stop meanwhile.

    /// Or this, to have the machine to itself: it is called again and again, at full speed and
    /// unseen, until it returns true. Later jobs wait.
    bool (*proceed)(job *j, runner *r);
};

typedef enum tick_kind {
    TICK_DELTA,       ///< For viewers who are in step.
    TICK_KEY,         ///< For all.
    TICK_CATCHING_UP, ///< For viewers who are not.
} tick_kind;

/// What all runners share. The callbacks come on the loop thread.
typedef struct runner_pool {
    scheduler scheduler;
    mailbox *mailbox;
    const limits *limits;
    stream_scratch *scratch; ///< One for each worker.
    /// If set, the moment from which machines stand still, until it is moved on.
    const _Atomic uint64_t *lease_deadline;
    void (*ticked)(runner *r, message *tick, tick_kind kind);
    /// `status` is a packed Session with the machine's side filled in.
    void (*changed)(runner *r, bytes status);
    /// The callback may take the records over. `last` answers SIGNAL_SAVE_ALL.
    void (*saved)(runner *r, saved_state *saved, bool last);
    /// The runner has sent a batch for an `every_frame` job, and waits for SIGNAL_RESUME.
    void (*held)(runner *r);
    /// The last word: the runner may be freed.
    void (*closed)(runner *r);
} runner_pool;

typedef enum runner_signal {
    SIGNAL_WATCH = 1,   ///< Make ticks, and a keyframe for whoever is catching up.
    SIGNAL_UNWATCH = 2, ///< Stop making them.
    SIGNAL_RESUME = 4,
    SIGNAL_SAVE_FAILED = 8, ///< The store lacks what it was last sent.
    SIGNAL_SAVE_ALL = 16,   ///< After the jobs sent so far, save the whole timeline.
    SIGNAL_CLOSE = 32, ///< Cancel jobs that wait and free the machine. Nothing may follow this.
} runner_signal;

struct runner {
    // For jobs, on the worker.
    session_state state; ///< It has no machine while the session sleeps.
    list held_keys;
    uint64_t cycles, frames; ///< All that it has run, whatever happened to the machine's clock.
    runner_pool *pool;
    debugger debugger;   ///< It lasts through sleep, but is not stored.
    moment stepped_from; ///< Where steps last began other than at the end of an instruction.

    // Private to the worker.
    task task;
    stream stream;
    stream_scratch *scratch;
    list queue, waiting, outgoing;
    job *exclusive;
    bool durable, unsaved, watched, held;
    uint64_t next_tick;    ///< In real time; 0 while the machine is not keeping it.
    uint64_t next_picture; ///< When a run at full speed is next shown.
    uint64_t next_save;
    uint64_t status_frame;
    buffer status;
    mailbox_entry closed_entry;

    // Shared, under the lock.
    pthread_mutex_t lock;
    list jobs;
    unsigned signals;
};

// For the loop thread.

/// A runner that is not `durable` saves nothing.
void runner_init(runner *r, runner_pool *pool, uint32_t stream_number, bool durable);
void runner_submit(runner *r, job *j);
void runner_send(runner *r, runner_signal signal);
void runner_free(runner *r);

// For jobs.

static inline machine *runner_machine(const runner *r) {
    return r->state.cursor.machine;
}

/// The machine is about to leave its present: cancels the jobs that wait, and forgets held keys.
void runner_interrupt(runner *r, const char *why);

/// The debugger has stopped the machine: pauses, and ends all jobs that wait.
void runner_halt(runner *r);

/// The address that a waiting job wants to reach, or NULL.
const uint16_t *runner_destination(const runner *r);

/// Runs to the end of the frame, unless the machine has to stand still first.
void runner_run_frame(runner *r);

/// Ends a client's waiting jobs: all, or those with `every_frame`.
void runner_cancel(runner *r, uint64_t client, bool only_watching);

/// Frees the machine and its past.
void runner_unload(runner *r);

// Between runner.c, pace.c and notes.c.

/// Ends a job. Its reply comes after the picture, the status and the save that it brought about.
void runner_finish(runner *r, job *j);
/// Lets the time pass that is due, and returns what the step asks of the scheduler.
uint64_t runner_advance(runner *r);
/// Sends what has changed, with the sound since stream_record_sound. True if that was a keyframe.
bool runner_show(runner *r);
void runner_show_keyframe(runner *r);
void runner_report_status(runner *r);
void runner_save(runner *r, bool all);
void runner_hold(runner *r);
