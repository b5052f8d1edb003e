// The members of a runner, for the files of this folder alone.
#pragma once

#include "server/engine/job_queue.h"
#include "server/engine/runner.h"

#ifndef MASHZAL_SERVER_ENGINE
#error "a runner is opaque outside server/engine"
#endif

struct runner {
    runner_pool *pool;
    void *owner; ///< What the pool's callbacks are given.

    // For the worker that has the runner.
    session_state state; ///< It has no machine while the session sleeps.
    list held_keys;
    uint64_t cycles, frames; ///< All that it has run, whatever happened to the machine's clock.
    debugger debugger;       ///< It lasts through sleep, but is not stored.
    moment stepped_from;     ///< Where steps last began other than at the end of an instruction.
    task task;
    stream stream;
    stream_scratch *scratch;
    job_queue queue;
    list waiting, outgoing;
    unsigned after_jobs; ///< The signals that wait for the queue to empty.
    typists typists;
    media_charges charges;
    bool large; ///< Its state is so large that it runs on background threads alone.
    uint64_t weighed_frame;
    uint64_t slow_until; ///< After a long step it does the same until then.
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
    uint64_t last_serial;
    unsigned signals;
};
