// The workers' half of a session: one machine, its pace, its stream, and the jobs that are done on
// it. The loop thread submits jobs; all that comes of them returns through the mailbox, in order.
#pragma once

#include "server/mailbox.h"
#include "server/session/scheduler.h"
#include "server/session/stream.h"

typedef struct runner runner;
typedef struct job job;

enum {
    SPEED_UNLIMITED = 0,
    SPEED_NORMAL = 100,
};

struct job {
    /// Delivered when the job is over, however it ended. Until then its node is the runner's.
    letter done;
    uint64_t client;
    /// Does the job on a worker, or sets `error` and returns false.
    bool (*work)(job *j, runner *r);
    error_info error;

    // `work` sets these to wait for guest time.

    /// Asked at once, after each frame and at the deadline. True ends the job.
    bool (*is_over)(job *j, runner *r);
    uint64_t deadline; ///< A cycle at which the machine stops for the question, if not 0.
    bool every_frame;  ///< The client is sent each frame, and sets the pace.
};

/// What clients are told of a machine. Compared with memcmp, so it is zeroed before it is filled.
typedef struct runner_status {
    const board *type;
    bool paused, typing;
    unsigned speed_percent;
    uint8_t settings[MACHINE_MAX_SETTINGS];
    char rom_labels[MACHINE_MAX_ROMS][MEDIA_NAME_BYTES];
    char media_names[MACHINE_MAX_SLOTS][MEDIA_NAME_BYTES];
    slot_status slots[MACHINE_MAX_SLOTS];
} runner_status;

typedef enum tick_kind {
    TICK_DELTA,       ///< For viewers who are in step.
    TICK_KEY,         ///< For all.
    TICK_CATCHING_UP, ///< For viewers who are not.
} tick_kind;

/// What all runners share. The callbacks come on the loop thread.
typedef struct runner_pool {
    scheduler scheduler;
    mailbox *mailbox;
    stream_scratch *scratch; ///< One for each worker.
    void (*ticked)(runner *r, message *tick, tick_kind kind);
    void (*changed)(runner *r, const runner_status *status);
    /// The runner has sent a batch for an `every_frame` job, and waits for SIGNAL_GO_ON.
    void (*held)(runner *r);
    /// The last word: the runner may be freed.
    void (*closed)(runner *r);
} runner_pool;

typedef enum runner_signal {
    SIGNAL_WATCH = 1,   ///< Make ticks, and a keyframe for whoever is catching up.
    SIGNAL_UNWATCH = 2, ///< Stop making them.
    SIGNAL_GO_ON = 4,
    SIGNAL_CLOSE = 8, ///< Cancel jobs that wait and free the machine. Nothing may follow this.
} runner_signal;

struct runner {
    // For jobs, on the worker.
    machine *machine; ///< NULL until a job installs one.
    list hands;
    bool paused;
    unsigned speed_percent;

    // Private to the worker.
    runner_pool *pool;
    task task;
    stream stream;
    stream_scratch *scratch;
    list waiting, outgoing;
    bool watched, held;
    uint64_t next_tick;   ///< In real time; 0 while the machine is not keeping it.
    uint64_t next_glance; ///< When a run at full speed is next shown.
    uint64_t status_frame;
    runner_status status;
    letter farewell;

    // Shared, under the lock.
    pthread_mutex_t lock;
    list jobs;
    unsigned signals;
};

// For the loop thread.

void runner_init(runner *r, runner_pool *pool, uint32_t stream_number);
void runner_submit(runner *r, job *j);
void runner_send(runner *r, runner_signal signal);
void runner_free(runner *r);

// For jobs.

/// Replaces the machine. Jobs that wait on the old one are cancelled, and held keys let go.
void runner_install(runner *r, machine *m);

/// The machine was changed in a way that its canvas does not follow.
void runner_redraw(runner *r);

/// Ends a client's waiting jobs: all, or those with `every_frame`.
void runner_cancel(runner *r, uint64_t client, bool only_watching);
