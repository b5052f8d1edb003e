// The pool of workers. A task runs in short steps, on one worker at a time.
//
// A task that keeps real time has a reservation, if there was capacity. Reserved tasks whose
// deadline has come go first, then those that were woken, then in turn all that use whatever time
// is left. So whatever else is asked of a full server, the reserved ones stay on time.
//
// Steps that cannot be kept short go to background threads, which have no deadlines and a lower
// priority. Their time, like the workers' spare time, goes first to the budget that has lately had
// least.
#pragma once

#include <pthread.h>

#include "base/error.h"
#include "server/engine/load_meter.h"
#include "server/util/budget.h"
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
    uint64_t period;  ///< Between its deadlines, while it keeps real time. Else 0.
    bool costly;      ///< It takes several times what a reservation is for.
    bool behind;      ///< It has work left over for spare time. Waking it does not hurry that.
    bool slow_work;   ///< It wants a step on a background thread, besides its others.
    bool always_slow; ///< All its steps are for background threads.
} task_needs;

/// A task starts asleep.
typedef struct task {
    uint64_t (*step)(struct task *t, unsigned worker);
    /// Called on the worker once the scheduler has let go of a finished task for good.
    void (*finished)(struct task *t);
    task_needs needs;
    budget *budget;     ///< Its time is charged to this, if it is not NULL.
    bool in_background; ///< For the step to read: it runs on a background thread.

    // Private, under the scheduler's lock.
    list_node node, background_node;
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
    double background_seconds;   ///< That steps on background threads have taken.
    size_t background_waiting;   ///< Tasks that wait for one.
} scheduler_report;

typedef struct scheduler {
    // Private.
    pthread_mutex_t lock;
    pthread_cond_t work, background_work;
    mailbox *mailbox;
    struct heap_entry *heap; ///< Earliest deadline first, from index 1.
    size_t heap_count, heap_capacity;
    list woken, spare, background;
    uint64_t next_untimed;    ///< From then on a woken or spare task goes before any deadline.
    const task *untimed_task; ///< The last of those to be taken, while it runs.
    size_t class_counts[TASK_CLASSES];
    load_meter load_meter;
    double most_load;
    uint64_t frames, late_frames, background_nanoseconds;
    bool stopping;
    pthread_t *threads;
    unsigned workers, thread_count, threads_numbered;
} scheduler;

uint64_t scheduler_now(void);

/// There are as many background threads as workers. A step's `worker` is below this number.
static inline unsigned scheduler_threads_for(unsigned workers) {
    return 2 * workers;
}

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
