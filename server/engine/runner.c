// A runner's step: its signals, its jobs, and then its time.
#include "server/engine/runner.h"

#include <stdlib.h>
#include <time.h>

#include "base/phrase.h"
#include "server/engine/held_keys.h"
#include "server/engine/pacing.h"
#include "server/engine/runner_internal.h"
#include "server/engine/runner_output.h"
#include "server/util/thread_role.h"

enum {
    EVERYONE = 0,
    WEIGHING_FRAMES = 250,
    /// A step that takes so much CPU time makes other sessions late. For a while after it, the
    /// runner is kept from the workers.
    LONG_STEP_NANOSECONDS = 15 * TASK_SLICE,
    SLOW_NANOSECONDS = 2000 * TASK_SLICE,
    SIGNALS_AFTER_JOBS = SIGNAL_SAVE_ALL | SIGNAL_CLOSE,
};

session_state *runner_state(runner *r) {
    ASSERT_WORKER_THREAD();
    return &r->state;
}

machine *runner_machine(const runner *r) {
    ASSERT_WORKER_THREAD();
    return r->state.cursor.machine;
}

debugger *runner_debugger(runner *r) {
    ASSERT_WORKER_THREAD();
    return &r->debugger;
}

list *runner_held_keys(runner *r) {
    ASSERT_WORKER_THREAD();
    return &r->held_keys;
}

media_charges *runner_media_charges(runner *r) {
    ASSERT_WORKER_THREAD();
    return &r->charges;
}

uint64_t runner_cycles(const runner *r) {
    return r->cycles;
}

uint64_t runner_frames(const runner *r) {
    return r->frames;
}

moment *runner_stepped_from(runner *r) {
    return &r->stepped_from;
}

size_t runner_waiting_jobs(const runner *r) {
    return r->waiting.count;
}

message *runner_draw_thumbnail(runner *r) {
    stream once = {.number = r->stream.number};
    message *tick = NULL;
    stream_tick(&once, r->scratch, runner_machine(r), SPEED_NORMAL, &tick, &(bool){false});
    stream_release(&once);
    return tick;
}

void runner_finish(runner *r, job *j) {
    list_remove(&j->done.node);
    machine *m = runner_machine(r);
    if (m && (r->state.paused || j->every_frame)) {
        bool listening = m->sound;
        runner_show(r);
        if (listening)
            stream_record_sound(r->scratch, m);
    }
    runner_report_status(r);

    j->stored = j->stored && r->durable && !j->error.code;
    if (j->stored)
        runner_save(r, false);
    list_append(&r->outgoing, &j->done.node);
}

static void abandon(runner *r, job *j, const char *why) {
    error_set(&j->error, ERROR_CANCELLED, "%s", why);
    j->stored = false;
    list_remove(&j->done.node);
    list_append(&r->outgoing, &j->done.node);
}

void runner_cancel(runner *r, uint64_t client, bool only_watching, const char *why) {
    LIST_EACH (job, j, &r->waiting, done.node)
        if ((client == EVERYONE || j->client == client) && (!only_watching || j->every_frame))
            abandon(r, j, why);
}

typedef struct exclusion {
    const shut_out *who;
    uint64_t before_serial;
} exclusion;

static bool is_excluded(const job *j, const void *context) {
    const exclusion *e = context;
    return j->author.client && j->serial < e->before_serial &&
           shut_out_includes(e->who, &j->author);
}

void runner_shut_out(runner *r, const shut_out *who, const job *by) {
    exclusion e = {who, by->serial};
    list excluded = {0};
    job_queue_extract(&r->queue, is_excluded, &e, &excluded);
    LIST_EACH (job, j, &excluded, done.node)
        abandon(r, j, N_("the right to change the machine was withdrawn"));
    size_t text_before = machine_text_left(runner_machine(r));
    typists_shut_out(&r->typists, &r->state, who);
    if (machine_text_left(runner_machine(r)) == text_before)
        return;
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->types)
            abandon(r, j, N_("the waiting text was dropped, as someone who typed was shut out"));
}

void runner_interrupt(runner *r, const char *why) {
    runner_cancel(r, EVERYONE, false, why);
    held_keys_free(&r->held_keys);
    r->state.keys_orphaned = true;
}

void runner_halt(runner *r) {
    r->state.paused = true;
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->is_over(j, r))
            runner_finish(r, j);
    error_info why;
    error_set(&why, ERROR_CANCELLED, "the debugger stopped the machine: %s",
              debugger_reason(&r->debugger, runner_machine(r)));
    // The pause is known before the replies come.
    runner_report_status(r);
    runner_cancel(r, EVERYONE, false, why.phrase);
}

const uint16_t *runner_destination(const runner *r) {
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->destination)
            return j->destination;
    return NULL;
}

void runner_unload(runner *r) {
    held_keys_free(&r->held_keys);
    stream_release(&r->stream);
    session_state_free(&r->state);
    typists_free(&r->typists);
    media_charges_free(&r->charges, r->task.budget);
    buffer_free(&r->status);
    r->next_tick = 0;
    r->large = false;
}

static size_t text_left(const runner *r) {
    return runner_machine(r) ? machine_text_left(runner_machine(r)) : 0;
}

static bool do_work(runner *r, job *j) {
    if (j->slow)
        media_charges_settle(&r->charges, &r->state);
    if (runner_machine(r))
        typists_catch_up(&r->typists, &r->state);
    size_t text_before = text_left(r);
    bool ok = j->work(j, r);
    if (ok && j->author.client && !j->proceed && (j->types || text_left(r) != text_before)) {
        typists_note(&r->typists, &j->author, !text_before);
        r->typists.must_drop = false;
    }
    return ok;
}

static void weigh(runner *r) {
    r->weighed_frame = r->frames;
    if (runner_machine(r))
        r->large = media_charges_weigh_state(&r->charges, &r->state, r->task.budget);
}

static void do_job(runner *r, job *j) {
    session_state *st = &r->state;
    if (!runner_machine(r) && !j->needs_no_machine) {
        error_set(&j->error, ERROR_SYSTEM, "the session could not be woken from the store");
        runner_finish(r, j);
        return;
    }
    uint64_t offset = st->cursor.offset;
    bool paused = st->paused;
    unsigned speed = st->speed_percent;
    Mashzal__WarningKind warning = st->warning.kind;
    bool ok = do_work(r, j);
    if (runner_machine(r) && st->cursor.offset != offset) {
        session_state_prune(st, r->pool->limits);
        media_charges_settle(&r->charges, &r->state);
    }
    if (j->slow) {
        weigh(r);
        // The machine has stood still meanwhile, and does not make that up.
        r->next_tick = r->next_tick ? GREATER(r->next_tick, scheduler_now()) : 0;
    }
    r->unsaved |= st->cursor.offset != offset || st->paused != paused ||
                  st->speed_percent != speed || st->warning.kind != warning || j->proceed;
    if (ok && j->proceed)
        r->exclusive = j;
    else if (ok && j->is_over && !j->is_over(j, r))
        list_append(&r->waiting, &j->done.node);
    else
        runner_finish(r, j);
}

static void handle_signals(runner *r, unsigned signals) {
    if (signals & SIGNAL_RESUME)
        r->held = false;
    if (signals & SIGNAL_SAVE_FAILED) {
        r->state.serial[0] = 0;
        r->unsaved = true;
    }
    if (signals & SIGNAL_UNWATCH) {
        r->watched = false;
        stream_release(&r->stream);
    }
    if (signals & SIGNAL_WATCH) {
        r->watched = true;
        runner_show_keyframe(r);
    }
}

static bool is_any(const job *j, const void *context) {
    (void)j;
    (void)context;
    return true;
}

static uint64_t close_down(runner *r) {
    static const char why[] = "the session was closed";
    if (r->exclusive)
        abandon(r, r->exclusive, why);
    job_queue_extract(&r->queue, is_any, NULL, &r->waiting);
    list_move_all(&r->waiting, &r->queue.own);
    runner_cancel(r, EVERYONE, false, why);
    runner_unload(r);
    return TASK_FINISHED;
}

/// Saves at most once a second, and returns when the next step is due.
static uint64_t save_in_time(runner *r, uint64_t next) {
    if (!r->durable || !r->unsaved || !runner_machine(r) || r->exclusive)
        return next;
    // In real time the next frame comes soon enough.
    if (scheduler_now() < r->next_save)
        return r->task.needs.period ? next : LESSER(next, r->next_save);
    runner_save(r, false);
    return next;
}

/// Does a slice of the jobs. A backlog gives way to a frame that is due.
static void do_jobs(runner *r) {
    uint64_t now = scheduler_now();
    bool frame_is_due = r->next_tick && now >= r->next_tick, in_background = r->task.in_background;
    if (r->task.needs.behind && frame_is_due && task_is_reserved(&r->task) && !in_background)
        return;
    for (uint64_t end = now + TASK_SLICE; !r->exclusive && now < end; now = scheduler_now()) {
        job *j = job_queue_take(&r->queue, in_background);
        if (!j)
            return;
        do_job(r, j);
    }
}

static unsigned take_in(runner *r) {
    list arrived = {0};
    pthread_mutex_lock(&r->lock);
    list_move_all(&arrived, &r->jobs);
    unsigned signals = r->signals;
    r->signals = 0;
    pthread_mutex_unlock(&r->lock);
    LIST_DRAIN (job, j, &arrived, done.node)
        job_queue_add(&r->queue, j);
    return signals;
}

/// Jobs that were sent before a close or a last save still take effect.
static uint64_t go_on(runner *r) {
    bool jobs_wait = !job_queue_is_empty(&r->queue) && !r->exclusive;
    unsigned due = jobs_wait ? 0 : r->after_jobs;
    r->after_jobs &= ~due;
    if (due & SIGNAL_SAVE_ALL)
        runner_save(r, true);
    if (due & SIGNAL_CLOSE)
        return close_down(r);
    return r->after_jobs & SIGNAL_CLOSE ? TASK_ASLEEP : save_in_time(r, runner_advance(r));
}

static uint64_t thread_cpu_time(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * 1000000000 + used.tv_nsec;
}

static uint64_t work_and_go_on(runner *r) {
    if (r->task.in_background)
        do_jobs(r);
    // Reading that clock is a system call, which a plain frame is spared.
    bool timed =
        r->task.in_background || r->waiting.count || r->exclusive || !job_queue_is_empty(&r->queue);
    uint64_t began = timed ? thread_cpu_time() : 0;
    if (!r->task.in_background)
        do_jobs(r);
    r->task.needs = (task_needs){0};
    uint64_t next = go_on(r);
    if (timed && thread_cpu_time() - began > LONG_STEP_NANOSECONDS)
        r->slow_until = scheduler_now() + SLOW_NANOSECONDS;
    else if (r->slow_until && scheduler_now() > r->slow_until)
        r->slow_until = 0;
    return next;
}

static uint64_t step(task *t, unsigned worker) {
    runner *r = CONTAINER_OF(t, runner, task);
    r->scratch = &r->pool->scratch[worker];
    unsigned signals = take_in(r);
    r->after_jobs |= signals & SIGNALS_AFTER_JOBS;
    handle_signals(r, signals);
    uint64_t next = work_and_go_on(r);
    if (r->frames - r->weighed_frame >= WEIGHING_FRAMES) {
        media_charges_settle(&r->charges, &r->state);
        weigh(r);
    }
    t->needs.behind = !r->exclusive && job_queue_offers(&r->queue, false);
    t->needs.slow_work = !r->exclusive && job_queue_offers(&r->queue, true);
    t->needs.always_slow = r->large || r->slow_until;
    mailbox_enqueue(r->pool->mailbox, &r->outgoing);
    return next;
}

static void deliver_closed(mailbox_entry *st) {
    runner *r = CONTAINER_OF(st, runner, closed_entry);
    r->pool->closed(r->owner);
}

static void post_closed(task *t) {
    runner *r = CONTAINER_OF(t, runner, task);
    mailbox_post(r->pool->mailbox, &r->closed_entry);
}

runner *runner_new(runner_pool *pool, void *owner, uint32_t stream_number, bool durable) {
    runner *r = must_allocate(1, sizeof *r);
    *r = (runner){.pool = pool,
                  .owner = owner,
                  .durable = durable,
                  .task = {.step = step, .finished = post_closed},
                  .stream = {.number = stream_number},
                  .closed_entry = {.deliver = deliver_closed}};
    pthread_mutex_init(&r->lock, NULL);
    return r;
}

void runner_set_budget(runner *r, budget *b) {
    r->task.budget = b;
}

void runner_submit(runner *r, job *j) {
    ASSERT_LOOP_THREAD();
    pthread_mutex_lock(&r->lock);
    j->serial = ++r->last_serial;
    list_append(&r->jobs, &j->done.node);
    pthread_mutex_unlock(&r->lock);
    scheduler_wake(&r->pool->scheduler, &r->task);
}

void runner_send(runner *r, runner_signal signal) {
    ASSERT_LOOP_THREAD();
    pthread_mutex_lock(&r->lock);
    // Of watching and not watching, the later wins.
    if (signal == SIGNAL_UNWATCH)
        r->signals &= ~(unsigned)SIGNAL_WATCH;
    r->signals |= signal;
    pthread_mutex_unlock(&r->lock);
    scheduler_wake(&r->pool->scheduler, &r->task);
}

void runner_free(runner *r) {
    pthread_mutex_destroy(&r->lock);
    free(r);
}
