// The pool of workers. A task runs in short steps, on one worker at a time. Tasks whose deadline
// has come go first, then those that were woken, then those that use whatever time is left.
#pragma once

#include <pthread.h>

#include "base/error.h"
#include "server/list.h"

/// What a step asks for: a deadline in nanoseconds of scheduler_now, or one of these.
#define TASK_SPARE_TIME UINT64_C(0)
#define TASK_ASLEEP (UINT64_MAX - 1)
#define TASK_FINISHED UINT64_MAX

/// A task starts asleep.
typedef struct task {
    uint64_t (*step)(struct task *t, unsigned worker);
    /// Called on the worker once the scheduler has let go of a finished task for good.
    void (*finished)(struct task *t);

    // Private, under the scheduler's lock.
    list_node node;
    uint64_t deadline;
    size_t heap_place; ///< From 1; 0 when not waiting for a deadline.
    bool running, woken;
} task;

typedef struct scheduler {
    // Private.
    pthread_mutex_t lock;
    pthread_cond_t work;
    task **heap; ///< Earliest deadline first, from index 1.
    size_t heap_count, heap_capacity;
    list woken, spare;
    bool stopping;
    pthread_t *threads;
    unsigned thread_count, threads_numbered;
} scheduler;

uint64_t scheduler_now(void);

/// Stop it whatever the outcome.
bool scheduler_start(scheduler *s, unsigned workers, error_info *err);

/// Has the task take a step soon. Any thread may call.
void scheduler_wake(scheduler *s, task *t);

/// Joins the workers. Every task must have finished.
void scheduler_stop(scheduler *s);
