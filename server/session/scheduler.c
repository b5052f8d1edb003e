#include "server/session/scheduler.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    NANOSECONDS = 1000000000,
    /// Workers wake on whole multiples of this, so that one waking serves many tasks.
    WAKING_GRAIN = 1000000,
};

uint64_t scheduler_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS + now.tv_nsec;
}

static void heap_put(scheduler *s, size_t place, task *t) {
    s->heap[place] = t;
    t->heap_place = place;
}

/// Puts `t` into the hole at `place`, moving the hole up or down to where `t` belongs.
static void heap_settle(scheduler *s, size_t place, task *t) {
    for (; place > 1 && t->deadline < s->heap[place / 2]->deadline; place /= 2)
        heap_put(s, place, s->heap[place / 2]);
    for (size_t child; (child = 2 * place) <= s->heap_count; place = child) {
        child += child < s->heap_count && s->heap[child + 1]->deadline < s->heap[child]->deadline;
        if (t->deadline <= s->heap[child]->deadline)
            break;
        heap_put(s, place, s->heap[child]);
    }
    heap_put(s, place, t);
}

static void heap_add(scheduler *s, task *t) {
    if (s->heap_count + 1 == s->heap_capacity) {
        task **larger = must_allocate(2 * s->heap_capacity, sizeof(task *));
        memcpy(larger, s->heap, s->heap_capacity * sizeof(task *));
        free(s->heap);
        s->heap = larger;
        s->heap_capacity *= 2;
    }
    heap_settle(s, ++s->heap_count, t);
}

static void unqueue(scheduler *s, task *t) {
    list_remove(&t->node);
    if (!t->heap_place)
        return;
    task *last = s->heap[s->heap_count--];
    if (last != t)
        heap_settle(s, t->heap_place, last);
    t->heap_place = 0;
}

static task *next_task(const scheduler *s) {
    if (s->heap_count && s->heap[1]->deadline <= scheduler_now())
        return s->heap[1];
    return LIST_ITEM(s->woken.first ? s->woken.first : s->spare.first, task, node);
}

static void wait_for_work(scheduler *s) {
    if (!s->heap_count) {
        pthread_cond_wait(&s->work, &s->lock);
        return;
    }
    uint64_t until = (s->heap[1]->deadline / WAKING_GRAIN + 1) * WAKING_GRAIN;
    pthread_cond_timedwait(&s->work, &s->lock,
                           &(struct timespec){until / NANOSECONDS, until % NANOSECONDS});
}

static void requeue(scheduler *s, task *t, uint64_t next) {
    t->running = false;
    t->deadline = next;
    if (t->woken)
        list_append(&s->woken, &t->node);
    else if (next == TASK_SPARE_TIME)
        list_append(&s->spare, &t->node);
    else if (next != TASK_ASLEEP)
        heap_add(s, t);
}

static void *work(void *context) {
    scheduler *s = context;
    pthread_setname_np(pthread_self(), "worker");
    pthread_mutex_lock(&s->lock);
    unsigned worker = s->threads_numbered++;
    while (!s->stopping) {
        task *t = next_task(s);
        if (!t) {
            wait_for_work(s);
            continue;
        }
        // A step that serves requests may be long. Another worker must mind what waits meanwhile.
        bool may_be_long = t->woken;
        unqueue(s, t);
        t->running = true;
        t->woken = false;
        if (s->woken.first || s->spare.first || (may_be_long && s->heap_count))
            pthread_cond_signal(&s->work);
        pthread_mutex_unlock(&s->lock);
        uint64_t next = t->step(t, worker);
        // A finished task stays marked as running, so a late waking does nothing.
        if (next == TASK_FINISHED)
            t->finished(t);
        pthread_mutex_lock(&s->lock);
        if (next != TASK_FINISHED)
            requeue(s, t, next);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

bool scheduler_start(scheduler *s, unsigned workers, error_info *err) {
    *s = (scheduler){.heap_capacity = 16, .threads = must_allocate(workers, sizeof(pthread_t))};
    s->heap = must_allocate(s->heap_capacity, sizeof(task *));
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
    if (!t->running && !t->woken) {
        unqueue(s, t);
        list_append(&s->woken, &t->node);
        pthread_cond_signal(&s->work);
    }
    t->woken = true;
    pthread_mutex_unlock(&s->lock);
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
