#include "server/engine/scheduler.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "server/engine/fair_share.h"
#include "server/util/thread_role.h"

enum {
    NANOSECONDS = 1000000000,
    /// Workers wake on whole multiples of this, so that one waking serves many tasks.
    WAKING_GRAIN = 1000000,
    /// Even while deadlines press, other work gets this fraction of a worker, so that requests are
    /// answered.
    OTHERS_SHARE = 10,
    /// Of the tasks that wait for spare time, so many are compared. The rest move up in turn.
    MOST_COMPARED = 64,
    BACKGROUND_NICENESS = 5,
};

uint64_t scheduler_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS + now.tv_nsec;
}

/// The deadline is repeated here, since the tasks themselves are seldom in the cache.
typedef struct heap_entry {
    uint64_t deadline;
    task *task;
} heap_entry;

static void heap_put(scheduler *s, size_t place, heap_entry a) {
    s->heap[place] = a;
    a.task->heap_place = place;
}

/// Puts `a` into the hole at `place`, moving the hole up or down to where `a` belongs.
static void heap_settle(scheduler *s, size_t place, heap_entry a) {
    const heap_entry *heap = s->heap;
    for (; place > 1 && a.deadline < heap[place / 2].deadline; place /= 2)
        heap_put(s, place, heap[place / 2]);
    for (size_t child; (child = 2 * place) <= s->heap_count; place = child) {
        child += child < s->heap_count && heap[child + 1].deadline < heap[child].deadline;
        if (a.deadline <= heap[child].deadline)
            break;
        heap_put(s, place, heap[child]);
    }
    heap_put(s, place, a);
}

static void heap_add(scheduler *s, task *t) {
    if (s->heap_count + 1 == s->heap_capacity) {
        heap_entry *larger = must_allocate(2 * s->heap_capacity, sizeof *larger);
        memcpy(larger, s->heap, s->heap_capacity * sizeof *larger);
        free(s->heap);
        s->heap = larger;
        s->heap_capacity *= 2;
    }
    heap_settle(s, ++s->heap_count, (heap_entry){t->deadline, t});
}

static void heap_remove(scheduler *s, task *t) {
    if (!t->heap_place)
        return;
    heap_entry last = s->heap[s->heap_count--];
    if (last.task != t)
        heap_settle(s, t->heap_place, last);
    t->heap_place = 0;
}

static task *first_due(const scheduler *s, uint64_t now) {
    return s->heap_count && s->heap[1].deadline <= now ? s->heap[1].task : NULL;
}

static void enqueue_background(scheduler *s, task *t) {
    if (!t->background_node.owner)
        list_append(&s->background, &t->background_node);
    pthread_cond_signal(&s->background_work);
}

/// Has a task wait in `queue`, unless it is one that no worker may take.
static void enqueue(scheduler *s, task *t, list *queue) {
    if (t->needs.always_slow)
        enqueue_background(s, t);
    else if (!t->node.owner)
        list_append(queue, &t->node);
}

static task *next_spare_task(const scheduler *s, uint64_t now) {
    task *best = NULL;
    unsigned compared = 0;
    LIST_EACH (task, t, &s->spare, node) {
        if (!best || fair_share_precedes(t->budget, best->budget, now))
            best = t;
        if (++compared == MOST_COMPARED)
            break;
    }
    return best;
}

static task *next_background_task(const scheduler *s, uint64_t now) {
    task *best = NULL;
    LIST_EACH (task, t, &s->background, background_node)
        if (!t->running && fair_share_allows_thread(t->budget, s->workers) &&
            (!best || fair_share_precedes(t->budget, best->budget, now)))
            best = t;
    return best;
}

static task *next_task(scheduler *s, uint64_t now) {
    task *due;
    while ((due = first_due(s, now)) && due->priority > TASK_RESERVED) {
        heap_remove(s, due);
        enqueue(s, due, &s->spare);
    }
    if (due && now < s->next_untimed)
        return due;
    task *other = s->woken.first ? LIST_ITEM(s->woken.first, task, node) : next_spare_task(s, now);
    if (!other)
        return due;
    s->untimed_task = other;
    s->next_untimed = now + (uint64_t)OTHERS_SHARE * TASK_SLICE;
    return other;
}

/// Returns the moment from which the worker was meant to be awake again.
static uint64_t wait_for_work(scheduler *s) {
    if (!s->heap_count) {
        pthread_cond_wait(&s->work, &s->lock);
        return scheduler_now();
    }
    uint64_t until = (s->heap[1].deadline / WAKING_GRAIN + 1) * WAKING_GRAIN;
    int timed_out = pthread_cond_timedwait(
        &s->work, &s->lock, &(struct timespec){until / NANOSECONDS, until % NANOSECONDS});
    return timed_out ? until : scheduler_now();
}

static void set_class(scheduler *s, task *t, task_class priority) {
    s->class_counts[t->priority] -= t->priority != TASK_UNTIMED;
    s->class_counts[priority] += priority != TASK_UNTIMED;
    t->priority = priority;
}

static task_class class_for(const scheduler *s, const task *t) {
    if (!t->needs.period)
        return TASK_UNTIMED;
    if (t->needs.costly || t->needs.always_slow)
        return TASK_COSTLY;
    bool reserved =
        t->priority == TASK_RESERVED ||
        load_meter_expect(&s->load_meter, s->class_counts[TASK_RESERVED] + 1) <= s->most_load;
    return reserved ? TASK_RESERVED : TASK_WAITING;
}

static void requeue(scheduler *s, task *t, uint64_t next) {
    t->running = false;
    t->deadline = next;
    set_class(s, t, class_for(s, t));
    if (next != TASK_SPARE_TIME && next != TASK_ASLEEP)
        heap_add(s, t);
    if (t->woken && !t->needs.behind)
        enqueue(s, t, &s->woken);
    else if (next == TASK_SPARE_TIME || t->needs.behind)
        enqueue(s, t, &s->spare);
    if (t->needs.slow_work)
        enqueue_background(s, t);
    else if (!t->needs.always_slow)
        list_remove(&t->background_node);
}

/// A worker's clock: it was free to take a step from `ready`, and the step ran from `began`.
typedef struct worker_clock {
    unsigned worker;
    uint64_t ready, began, ended;
    uint64_t notified; ///< When it last rang the mailbox, or woke.
} worker_clock;

/// Counts the real time that a step has let pass.
static void account(scheduler *s, const task *t, const worker_clock *at, uint64_t next) {
    uint64_t period = t->needs.period;
    if (t->priority == TASK_UNTIMED || !period || next <= t->deadline)
        return;
    uint64_t frames = GREATER((next - t->deadline) / period, 1);
    s->frames += frames;
    s->late_frames += at->ended > t->deadline + period ? frames : 0;
    if (t->priority == TASK_RESERVED && !t->in_background)
        load_meter_count(&s->load_meter, at->began - at->ready, at->ended - at->began, period);
}

static void charge(scheduler *s, const task *t, const worker_clock *at) {
    uint64_t spent = at->ended - at->began;
    if (t->in_background) {
        s->background_nanoseconds += spent;
        fair_share_count_thread(t->budget, -1);
    }
    if (t->in_background || t->priority != TASK_RESERVED || t->needs.behind)
        fair_share_charge(t->budget, spent, at->ended);
}

/// Lets go of the lock meanwhile.
static void take_step(scheduler *s, task *t, worker_clock *at) {
    // A step that is not for a deadline may be long. Another worker must mind what waits meanwhile.
    bool may_be_long = t->woken;
    list_remove(&t->node);
    heap_remove(s, t);
    t->running = true;
    t->woken = false;
    t->in_background = at->worker >= s->workers;
    if (t->in_background) {
        list_remove(&t->background_node);
        fair_share_count_thread(t->budget, 1);
    }
    if (s->woken.first || s->spare.first || (may_be_long && s->heap_count))
        pthread_cond_signal(&s->work);
    pthread_mutex_unlock(&s->lock);
    uint64_t next = t->step(t, at->worker);
    pthread_mutex_lock(&s->lock);
    at->ended = scheduler_now();
    if (s->untimed_task == t) {
        s->untimed_task = NULL;
        s->next_untimed = at->began + OTHERS_SHARE * LESSER(at->ended - at->began, TASK_SLICE);
    }
    charge(s, t, at);
    if (next != TASK_FINISHED) {
        account(s, t, at, next);
        load_meter_update(&s->load_meter, at->ended);
        requeue(s, t, next);
        if (t->in_background && (t->node.owner || t->heap_place))
            pthread_cond_signal(&s->work);
        return;
    }
    // A finished task stays marked as running, so a late waking does nothing.
    set_class(s, t, TASK_UNTIMED);
    list_remove(&t->background_node);
    pthread_mutex_unlock(&s->lock);
    t->finished(t);
    pthread_mutex_lock(&s->lock);
}

/// Waking the loop costs as much as a frame, so frames that are due together share that.
static void notify_loop(scheduler *s, worker_clock *at) {
    if (first_due(s, at->ended) && at->ended < at->notified + TASK_SLICE)
        return;
    pthread_mutex_unlock(&s->lock);
    mailbox_notify(s->mailbox);
    pthread_mutex_lock(&s->lock);
    at->notified = at->ended;
}

static void serve_deadlines(scheduler *s, worker_clock at) {
    pthread_setname_np(pthread_self(), "worker");
    at.ready = at.began = scheduler_now();
    while (!s->stopping) {
        task *t = next_task(s, at.began);
        if (t) {
            take_step(s, t, &at);
            notify_loop(s, &at);
            at.ready = at.ended;
        } else {
            at.notified = at.ready = wait_for_work(s);
        }
        at.began = scheduler_now();
    }
}

static void serve_background(scheduler *s, worker_clock at) {
    pthread_setname_np(pthread_self(), "background");
    // On Linux each thread has a niceness of its own.
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, 0) + BACKGROUND_NICENESS);
    while (!s->stopping) {
        at.ready = at.began = scheduler_now();
        task *t = next_background_task(s, at.began);
        if (!t) {
            pthread_cond_wait(&s->background_work, &s->lock);
            continue;
        }
        // The end of the last step may have let in more than this one task.
        if (s->background.count > 1)
            pthread_cond_signal(&s->background_work);
        take_step(s, t, &at);
        pthread_mutex_unlock(&s->lock);
        mailbox_notify(s->mailbox);
        pthread_mutex_lock(&s->lock);
    }
}

static void *work(void *context) {
    scheduler *s = context;
    thread_role_set(THREAD_WORKER);
    pthread_mutex_lock(&s->lock);
    worker_clock at = {.worker = s->threads_numbered++};
    (at.worker < s->workers ? serve_deadlines : serve_background)(s, at);
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

bool scheduler_start(scheduler *s, mailbox *box, unsigned workers, double most_load,
                     error_info *err) {
    *s = (scheduler){.mailbox = box,
                     .heap_capacity = 16,
                     .load_meter = {.workers = workers, .since = scheduler_now()},
                     .most_load = most_load,
                     .workers = workers,
                     .threads = must_allocate(scheduler_threads_for(workers), sizeof(pthread_t))};
    s->heap = must_allocate(s->heap_capacity, sizeof *s->heap);
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&s->work, &steady);
    pthread_cond_init(&s->background_work, NULL);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&s->lock, NULL);
    for (; s->thread_count < scheduler_threads_for(workers); s->thread_count++) {
        int status = pthread_create(&s->threads[s->thread_count], NULL, work, s);
        if (status != 0)
            return error_raise(err, ERROR_SYSTEM, "cannot start a worker: %s", strerror(status));
    }
    return true;
}

void scheduler_wake(scheduler *s, task *t) {
    pthread_mutex_lock(&s->lock);
    if (!t->running && !t->woken && !t->needs.behind) {
        list_remove(&t->node);
        enqueue(s, t, &s->woken);
        pthread_cond_signal(&s->work);
    }
    t->woken = true;
    pthread_mutex_unlock(&s->lock);
}

bool scheduler_has_capacity(scheduler *s, size_t more) {
    pthread_mutex_lock(&s->lock);
    load_meter_update(&s->load_meter, scheduler_now());
    size_t wanted = s->class_counts[TASK_RESERVED] + s->class_counts[TASK_WAITING] + more;
    bool has_room = load_meter_expect(&s->load_meter, wanted) <= s->most_load;
    pthread_mutex_unlock(&s->lock);
    return has_room;
}

scheduler_report scheduler_get_report(scheduler *s) {
    pthread_mutex_lock(&s->lock);
    load_meter_update(&s->load_meter, scheduler_now());
    scheduler_report figures = {
        .frames = s->frames,
        .late_frames = s->late_frames,
        .reserved = s->class_counts[TASK_RESERVED],
        .unreserved = s->class_counts[TASK_WAITING] + s->class_counts[TASK_COSTLY],
        .load = s->load_meter.latest.load,
        .background_seconds = (double)s->background_nanoseconds / NANOSECONDS,
        .background_waiting = s->background.count,
    };
    pthread_mutex_unlock(&s->lock);
    return figures;
}

void scheduler_stop(scheduler *s) {
    pthread_mutex_lock(&s->lock);
    s->stopping = true;
    pthread_cond_broadcast(&s->work);
    pthread_cond_broadcast(&s->background_work);
    pthread_mutex_unlock(&s->lock);
    for (unsigned i = 0; i < s->thread_count; i++)
        pthread_join(s->threads[i], NULL);
    pthread_cond_destroy(&s->work);
    pthread_cond_destroy(&s->background_work);
    pthread_mutex_destroy(&s->lock);
    free(s->threads);
    free(s->heap);
}
