// The pool of workers. A task runs in short steps, on one worker at a time.
//
// A task that keeps real time has a reservation, if there was capacity. Reserved tasks whose
// deadline has come go first, then those that were woken, then in turn all that use whatever time
// is left. So whatever else is asked of a full server, the reserved ones stay on time.
#pragma once

#include <pthread.h>

#include "base/error.h"
#include "server/engine/load_meter.h"
#include "server/util/mailbox.h"

/// What a step asks for: a deadline in nanoseconds of scheduler_now, or one of these.
#define TASK_SPARE_TIME UINT64_C(0)
#define TASK_ASLEEP (UINT64_MAX - 1)
#define TASK_FINISHED UINT64_MAX

enum {
    TASK_SLICE = 1000000, ///< After so many nanoseconds a step should end.
};

typedef enum task_class {
    TASK_UNTIMED,  ///< It does not keep real time.
    TASK_RESERVED, ///< Its deadlines go first.
    TASK_WAITING,  ///< For a reservation. It keeps real time as far as spare time allows.
    TASK_COSTLY,   ///< It runs on spare time, and will get no reservation.
    TASK_CLASSES,
} task_class;

/// What a step says of its task, besides the deadline.
typedef struct task_needs {
    uint64_t period; ///< Between its deadlines, while it keeps real time. Else 0.
    bool costly;     ///< It takes several times what a reservation is for.
    bool behind;     ///< It has work left over for spare time. Waking it does not hurry that.
} task_needs;

/// A task starts asleep.
typedef struct task {
    uint64_t (*step)(struct task *t, unsigned worker);
    /// Called on the worker once the scheduler has let go of a finished task for good.
    void (*finished)(struct task *t);
    task_needs needs;

    // Private, under the scheduler's lock.
    list_node node;
    uint64_t deadline;
    size_t heap_place; ///< From 1; 0 when not waiting for a deadline.
    task_class priority;
    bool running, woken;
} task;

/// For the task's own step.
static inline bool task_is_reserved(const task *t) {
    return t->priority == TASK_RESERVED;
}

typedef struct scheduler_report {
    /// Periods of real time that have passed for all tasks, and those of them that were not done
    /// before the next was due.
    uint64_t frames, late_frames;
    size_t reserved, unreserved; ///< Tasks that keep real time.
    double load;                 ///< The share of the workers' time that the reserved ones take.
} scheduler_report;

typedef struct scheduler {
    // Private.
    pthread_mutex_t lock;
    pthread_cond_t work;
    mailbox *mailbox;
    struct heap_entry *heap; ///< Earliest deadline first, from index 1.
    size_t heap_count, heap_capacity;
    list woken, spare;
    uint64_t next_background;    ///< From then on a task from those lists goes before any deadline.
    const task *background_task; ///< The last to be taken from them, while it runs.
    size_t class_counts[TASK_CLASSES];
    load_meter load_meter;
    double most_load;
    uint64_t frames, late_frames;
    bool stopping;
    pthread_t *threads;
    unsigned thread_count, threads_numbered;
} scheduler;

uint64_t scheduler_now(void);

/// Steps may enqueue in the mailbox; the workers notify it. Reservations may take `most_load` of
/// their time. Stop it whatever the outcome.
bool scheduler_start(scheduler *s, mailbox *box, unsigned workers, double most_load,
                     error_info *err);

/// Joins the workers, whatever tasks are left.
void scheduler_stop(scheduler *s);

// Any thread may call these.

/// Has the task take a step soon.
void scheduler_wake(scheduler *s, task *t);

/// Whether so many more tasks would get a reservation.
bool scheduler_has_capacity(scheduler *s, size_t more);

scheduler_report scheduler_get_report(scheduler *s);
