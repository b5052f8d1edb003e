// The workers' half of a session: a machine, its history, its stream, and the jobs done on it.
// The loop thread submits jobs; all that comes of them returns through the mailbox, in order.
#pragma once

#include "machines/debug/debugger.h"
#include "server/engine/job.h"
#include "server/engine/media_charges.h"
#include "server/engine/saved_state.h"
#include "server/engine/scheduler.h"
#include "server/engine/session_state.h"
#include "server/engine/stream.h"
#include "server/engine/typists.h"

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
    stream_scratch *scratch; ///< One for each of the scheduler's threads.
    /// If set, the moment from which machines stand still, until it is moved on.
    const _Atomic uint64_t *lease_deadline;
    void (*ticked)(void *owner, message *tick, tick_kind kind);
    /// `status` is a packed Session with the machine's side filled in.
    void (*changed)(void *owner, bytes status);
    /// The callback may take the records over. `last` answers SIGNAL_SAVE_ALL.
    void (*saved)(void *owner, saved_state *saved, bool last);
    /// The runner has sent a batch for an `every_frame` job, and waits for SIGNAL_RESUME.
    void (*held)(void *owner);
    /// The last callback: the runner may be freed.
    void (*closed)(void *owner);
} runner_pool;

typedef enum runner_signal {
    SIGNAL_WATCH = 1,   ///< Make ticks, and a keyframe for whoever is catching up.
    SIGNAL_UNWATCH = 2, ///< Stop making them.
    SIGNAL_RESUME = 4,
    SIGNAL_SAVE_FAILED = 8, ///< The store lacks what it was last sent.
    SIGNAL_SAVE_ALL = 16,   ///< After the jobs sent so far, save the whole timeline.
    SIGNAL_CLOSE = 32, ///< Cancel jobs that wait and free the machine. Nothing may follow this.
} runner_signal;

// For the loop thread.

/// A runner that is not `durable` saves nothing.
runner *runner_new(runner_pool *pool, void *owner, uint32_t stream_number, bool durable);
/// Before its first job. The budget must last as long as the runner.
void runner_set_budget(runner *r, budget *b);
void runner_submit(runner *r, job *j);
void runner_send(runner *r, runner_signal signal);
void runner_free(runner *r);

// For jobs, on a worker.

/// It has no machine while the session sleeps.
session_state *runner_state(runner *r);
machine *runner_machine(const runner *r);
debugger *runner_debugger(runner *r);
/// The list for server/engine/held_keys.h.
list *runner_held_keys(runner *r);
media_charges *runner_media_charges(runner *r);

/// All that the runner has run, whatever has happened to the machine's clock.
uint64_t runner_cycles(const runner *r);
uint64_t runner_frames(const runner *r);

/// Where steps last began other than at the end of an instruction.
moment *runner_stepped_from(runner *r);

/// How many jobs wait for guest time.
size_t runner_waiting_jobs(const runner *r);

/// A keyframe from a canvas of its own, which leaves the stream alone. NULL if memory ran out.
message *runner_draw_thumbnail(runner *r);

/// Ends a job. Its reply comes after the picture, the status and the save that it brought about.
void runner_finish(runner *r, job *j);

/// The machine is about to leave its present: cancels the jobs that wait, and forgets held keys.
void runner_interrupt(runner *r, const char *why);

/// The debugger has stopped the machine: pauses, and ends all jobs that wait.
void runner_halt(runner *r);

/// The address that a waiting job wants to reach, or NULL.
const uint16_t *runner_destination(const runner *r);

/// Ends a client's waiting jobs: all, or those with `every_frame`.
void runner_cancel(runner *r, uint64_t client, bool only_watching, const char *why);

/// Cancels the changes that these people sent before the job `by`, and drops their waiting text.
void runner_shut_out(runner *r, const shut_out *who, const job *by);

/// Frees the machine and its past.
void runner_unload(runner *r);
