#include "server/engine/scheduler.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    NANOSECONDS = 1000000000,
    /// Workers wake on whole multiples of this, so that one waking serves many tasks.
    WAKING_GRAIN = 1000000,
    /// Even while deadlines press, other work gets this fraction of a worker, so that requests are
    /// answered.
    OTHERS_SHARE = 10,
};

uint64_t scheduler_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS + now.tv_nsec;
}

/// The deadline is repeated here, since the tasks themselves are seldom in the cache.
typedef struct appointment {
    uint64_t deadline;
    task *task;
} appointment;

static void heap_put(scheduler *s, size_t place, appointment a) {
    s->heap[place] = a;
    a.task->heap_place = place;
}

/// Puts `a` into the hole at `place`, moving the hole up or down to where `a` belongs.
static void heap_settle(scheduler *s, size_t place, appointment a) {
    const appointment *heap = s->heap;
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
        appointment *larger = must_allocate(2 * s->heap_capacity, sizeof *larger);
        memcpy(larger, s->heap, s->heap_capacity * sizeof *larger);
        free(s->heap);
        s->heap = larger;
        s->heap_capacity *= 2;
    }
    heap_settle(s, ++s->heap_count, (appointment){t->deadline, t});
}

static void heap_remove(scheduler *s, task *t) {
    if (!t->heap_place)
        return;
    appointment last = s->heap[s->heap_count--];
    if (last.task != t)
        heap_settle(s, t->heap_place, last);
    t->heap_place = 0;
}

static task *first_due(const scheduler *s, uint64_t now) {
    return s->heap_count && s->heap[1].deadline <= now ? s->heap[1].task : NULL;
}

static task *next_task(scheduler *s, uint64_t now) {
    task *due;
    while ((due = first_due(s, now)) && due->standing > STANDING_BOOKED) {
        heap_remove(s, due);
        if (!due->node.owner)
            list_append(&s->spare, &due->node);
    }
    task *other = LIST_ITEM(s->woken.first ? s->woken.first : s->spare.first, task, node);
    if (!other || (due && now < s->next_turn))
        return due;
    s->turn_taker = other;
    s->next_turn = now + (uint64_t)OTHERS_SHARE * TASK_SLICE;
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

static void set_standing(scheduler *s, task *t, task_standing standing) {
    s->standings[t->standing] -= t->standing != STANDING_NONE;
    s->standings[standing] += standing != STANDING_NONE;
    t->standing = standing;
}

static task_standing standing_due(const scheduler *s, const task *t) {
    if (!t->needs.period)
        return STANDING_NONE;
    if (t->needs.costly)
        return STANDING_COSTLY;
    bool booked = t->standing == STANDING_BOOKED ||
                  gauge_expect(&s->gauge, s->standings[STANDING_BOOKED] + 1) <= s->most_load;
    return booked ? STANDING_BOOKED : STANDING_WAITING;
}

static void requeue(scheduler *s, task *t, uint64_t next) {
    t->running = false;
    t->deadline = next;
    set_standing(s, t, standing_due(s, t));
    if (next != TASK_SPARE_TIME && next != TASK_ASLEEP)
        heap_add(s, t);
    if (t->woken && !t->needs.behind)
        list_append(&s->woken, &t->node);
    else if (next == TASK_SPARE_TIME || t->needs.behind)
        list_append(&s->spare, &t->node);
}

/// A worker's clock: it was free to take a step from `ready`, and the step ran from `began`.
typedef struct shift {
    unsigned worker;
    uint64_t ready, began, ended;
    uint64_t rang; ///< When it last rang the mailbox, or woke.
} shift;

/// Counts the real time that a step has let pass.
static void account(scheduler *s, const task *t, const shift *at, uint64_t next) {
    uint64_t period = t->needs.period;
    if (t->standing == STANDING_NONE || !period || next <= t->deadline)
        return;
    uint64_t frames = GREATER((next - t->deadline) / period, 1);
    s->frames += frames;
    s->late_frames += at->ended > t->deadline + period ? frames : 0;
    if (t->standing == STANDING_BOOKED)
        gauge_count(&s->gauge, at->began - at->ready, at->ended - at->began, period);
}

/// Lets go of the lock meanwhile.
static void take_step(scheduler *s, task *t, shift *at) {
    // A step that is not for a deadline may be long. Another worker must mind what waits meanwhile.
    bool may_be_long = t->woken;
    list_remove(&t->node);
    heap_remove(s, t);
    t->running = true;
    t->woken = false;
    if (s->woken.first || s->spare.first || (may_be_long && s->heap_count))
        pthread_cond_signal(&s->work);
    pthread_mutex_unlock(&s->lock);
    uint64_t next = t->step(t, at->worker);
    pthread_mutex_lock(&s->lock);
    at->ended = scheduler_now();
    if (s->turn_taker == t) {
        s->turn_taker = NULL;
        s->next_turn = at->began + OTHERS_SHARE * LESSER(at->ended - at->began, TASK_SLICE);
    }
    if (next != TASK_FINISHED) {
        account(s, t, at, next);
        gauge_update(&s->gauge, at->ended);
        requeue(s, t, next);
        return;
    }
    // A finished task stays marked as running, so a late waking does nothing.
    set_standing(s, t, STANDING_NONE);
    pthread_mutex_unlock(&s->lock);
    t->finished(t);
    pthread_mutex_lock(&s->lock);
}

/// Waking the loop costs as much as a frame, so frames that are due together share that.
static void ring_in_time(scheduler *s, shift *at) {
    if (first_due(s, at->ended) && at->ended < at->rang + TASK_SLICE)
        return;
    pthread_mutex_unlock(&s->lock);
    mailbox_ring(s->mailbox);
    pthread_mutex_lock(&s->lock);
    at->rang = at->ended;
}

static void *work(void *context) {
    scheduler *s = context;
    pthread_setname_np(pthread_self(), "worker");
    pthread_mutex_lock(&s->lock);
    shift at = {.worker = s->threads_numbered++};
    at.ready = at.began = scheduler_now();
    while (!s->stopping) {
        task *t = next_task(s, at.began);
        if (t) {
            take_step(s, t, &at);
            ring_in_time(s, &at);
            at.ready = at.ended;
        } else {
            at.rang = at.ready = wait_for_work(s);
        }
        at.began = scheduler_now();
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

bool scheduler_start(scheduler *s, mailbox *box, unsigned workers, double most_load,
                     error_info *err) {
    *s = (scheduler){.mailbox = box,
                     .heap_capacity = 16,
                     .gauge = {.workers = workers, .since = scheduler_now()},
                     .most_load = most_load,
                     .threads = must_allocate(workers, sizeof(pthread_t))};
    s->heap = must_allocate(s->heap_capacity, sizeof *s->heap);
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&s->work, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&s->lock, NULL);
    for (; s->thread_count < workers; s->thread_count++) {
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
        list_append(&s->woken, &t->node);
        pthread_cond_signal(&s->work);
    }
    t->woken = true;
    pthread_mutex_unlock(&s->lock);
}

bool scheduler_has_room(scheduler *s, size_t more) {
    pthread_mutex_lock(&s->lock);
    gauge_update(&s->gauge, scheduler_now());
    size_t wanted = s->standings[STANDING_BOOKED] + s->standings[STANDING_WAITING] + more;
    bool has_room = gauge_expect(&s->gauge, wanted) <= s->most_load;
    pthread_mutex_unlock(&s->lock);
    return has_room;
}

scheduler_report scheduler_figures(scheduler *s) {
    pthread_mutex_lock(&s->lock);
    gauge_update(&s->gauge, scheduler_now());
    scheduler_report figures = {
        .frames = s->frames,
        .late_frames = s->late_frames,
        .booked = s->standings[STANDING_BOOKED],
        .unbooked = s->standings[STANDING_WAITING] + s->standings[STANDING_COSTLY],
        .load = s->gauge.latest.load,
    };
    pthread_mutex_unlock(&s->lock);
    return figures;
}

void scheduler_stop(scheduler *s) {
    pthread_mutex_lock(&s->lock);
    s->stopping = true;
    pthread_cond_broadcast(&s->work);
    pthread_mutex_unlock(&s->lock);
    for (unsigned i = 0; i < s->thread_count; i++)
        pthread_join(s->threads[i], NULL);
    pthread_cond_destroy(&s->work);
    pthread_mutex_destroy(&s->lock);
    free(s->threads);
    free(s->heap);
}
