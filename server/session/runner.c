#include "server/session/runner.h"

#include <stdlib.h>

#include "server/session/hands.h"

enum {
    MILLISECOND = 1000000,
    SLICE = MILLISECOND,           ///< Of a run at full speed; real time waits no longer for it.
    GLANCE = 20 * MILLISECOND,     ///< Between pictures of such a run.
    MOST_LATE = 200 * MILLISECOND, ///< Time lost beyond this is not made up.
    STATUS_FRAMES = 10,
    EVERYONE = 0,
};

/// News for the loop thread.
typedef struct note {
    letter letter;
    runner *runner;
    message *tick;
    tick_kind kind;
    runner_status status[]; ///< One or none.
} note;

static note *add_note(runner *r, void (*deliver)(letter *), size_t extra) {
    note *n = must_allocate(1, sizeof *n + extra);
    n->letter.deliver = deliver;
    n->runner = r;
    list_append(&r->outgoing, &n->letter.node);
    return n;
}

static void deliver_tick(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->ticked(n->runner, n->tick, n->kind);
    message_release(n->tick);
    free(n);
}

static void deliver_status(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->changed(n->runner, n->status);
    free(n);
}

static void deliver_hold(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->held(n->runner);
    free(n);
}

static void deliver_farewell(letter *l) {
    runner *r = CONTAINER_OF(l, runner, farewell);
    r->pool->closed(r);
}

static void add_tick(runner *r, message *tick, tick_kind kind) {
    note *n = add_note(r, deliver_tick, 0);
    n->tick = tick;
    n->kind = kind;
}

/// Sends what has changed, with the sound since stream_listen. True if that was a keyframe.
static bool show(runner *r) {
    message *tick;
    bool key = false;
    unsigned speed = r->paused || !r->speed_percent ? SPEED_NORMAL : r->speed_percent;
    if (r->watched && stream_tick(&r->stream, r->scratch, r->machine, speed, &tick, &key))
        add_tick(r, tick, key ? TICK_KEY : TICK_DELTA);
    return key;
}

static void report_status(runner *r) {
    const machine *m = r->machine;
    if (!m)
        return;
    runner_status now;
    memset(&now, 0, sizeof now);
    now.type = m->type;
    now.paused = r->paused;
    now.speed_percent = r->speed_percent;
    now.typing = machine_text_left(m) > 0;
    memcpy(now.settings, m->settings, sizeof now.settings);
    memcpy(now.rom_labels, m->rom_labels, sizeof now.rom_labels);
    for (size_t i = 0; i < m->type->info.slot_count; i++) {
        memcpy(now.media_names[i], m->media[i].name, MEDIA_NAME_BYTES);
        now.slots[i] = m->type->slot_status(m, i);
    }
    r->status_frame = m->frames;
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the padding was zeroed.
    if (memcmp(&now, &r->status, sizeof now) == 0)
        return;
    memcpy(&r->status, &now, sizeof now);
    add_note(r, deliver_status, sizeof now)->status[0] = now;
}

/// A reply comes after the picture and the status that its job brought about.
static void finish(runner *r, job *j) {
    list_remove(&j->done.node);
    if (r->machine && (r->paused || j->every_frame)) {
        bool listening = r->machine->sound;
        show(r);
        if (listening)
            stream_listen(r->scratch, r->machine);
    }
    report_status(r);
    list_append(&r->outgoing, &j->done.node);
}

static void cancel(runner *r, uint64_t client, bool only_watching, const char *why) {
    LIST_EACH (job, j, &r->waiting, done.node) {
        if ((client != EVERYONE && j->client != client) || (only_watching && !j->every_frame))
            continue;
        error_set(&j->error, ERROR_CANCELLED, "%s", why);
        list_remove(&j->done.node);
        list_append(&r->outgoing, &j->done.node);
    }
}

void runner_cancel(runner *r, uint64_t client, bool only_watching) {
    cancel(r, client, only_watching, "the connection left the session");
}

void runner_install(runner *r, machine *m) {
    cancel(r, EVERYONE, false, "the session was restored to another state");
    hands_free(&r->hands);
    machine_free(r->machine);
    r->machine = m;
    machine_let_go(m);
    runner_redraw(r);
}

void runner_redraw(runner *r) {
    canvas_clear(&r->stream.canvas);
}

static void do_job(runner *r, job *j) {
    if (j->work(j, r) && j->is_over && !j->is_over(j, r))
        list_append(&r->waiting, &j->done.node);
    else
        finish(r, j);
}

/// Runs to the end of the frame, unless the last job that a paused machine runs for ends first.
static void run_frame(runner *r) {
    for (bool frame_ended = false; !frame_ended && (!r->paused || r->waiting.count);) {
        uint64_t until = UINT64_MAX;
        LIST_EACH (job, j, &r->waiting, done.node)
            until = j->deadline ? LESSER(until, j->deadline) : until;
        frame_ended = machine_run(r->machine, until);
        LIST_EACH (job, j, &r->waiting, done.node) {
            bool due = frame_ended || (j->deadline && r->machine->now >= j->deadline);
            if (due && j->is_over(j, r))
                finish(r, j);
        }
    }
}

static bool sends_every_frame(const runner *r) {
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->every_frame)
            return true;
    return false;
}

static void run_and_show(runner *r, unsigned frames) {
    if (r->watched)
        stream_listen(r->scratch, r->machine);
    while (frames--)
        run_frame(r);
    show(r);
}

static bool wants_full_speed(const runner *r) {
    return r->paused ? r->waiting.count > 0 : r->speed_percent == SPEED_UNLIMITED;
}

static uint64_t run_at_full_speed(runner *r) {
    bool every_frame = sends_every_frame(r);
    if (every_frame && r->held)
        return TASK_ASLEEP;
    uint64_t now = scheduler_now();
    for (uint64_t end = now + SLICE; now < end && wants_full_speed(r); now = scheduler_now()) {
        if (every_frame)
            run_and_show(r, 1);
        else
            run_frame(r);
    }
    if (now >= r->next_glance) {
        r->next_glance = now + GLANCE;
        show(r);
        report_status(r);
    }
    if (sends_every_frame(r)) {
        r->held = true;
        add_note(r, deliver_hold, 0);
    }
    return wants_full_speed(r) ? TASK_SPARE_TIME : TASK_ASLEEP;
}

static uint64_t run_in_real_time(runner *r) {
    const machine *m = r->machine;
    // Above normal speed a tick spans several frames, so viewers get no more ticks than before.
    unsigned frames =
        sends_every_frame(r) ? 1 : (r->speed_percent + SPEED_NORMAL - 1) / SPEED_NORMAL;
    uint64_t period = 1e11 * frames * m->frame_cycles / m->clock_hz / r->speed_percent;
    uint64_t now = scheduler_now();
    // Sessions that start together get phases spread over the frame, by the golden ratio.
    if (!r->next_tick)
        r->next_tick = now + period * (r->stream.number * 633U % 1024) / 1024;
    if (now < r->next_tick)
        return r->next_tick;
    run_and_show(r, frames);
    if (m->frames - r->status_frame >= STATUS_FRAMES)
        report_status(r);
    r->next_tick = (now - r->next_tick > MOST_LATE ? now : r->next_tick) + period;
    return r->next_tick;
}

static void heed_viewers(runner *r, unsigned signals) {
    if (signals & SIGNAL_GO_ON)
        r->held = false;
    if (signals & SIGNAL_UNWATCH) {
        r->watched = false;
        stream_rest(&r->stream);
    }
    if (signals & SIGNAL_WATCH) {
        r->watched = true;
        if (!show(r))
            add_tick(r, stream_keyframe(&r->stream, r->scratch), TICK_CATCHING_UP);
    }
}

static uint64_t close_down(runner *r) {
    cancel(r, EVERYONE, false, "the session was closed");
    hands_free(&r->hands);
    stream_rest(&r->stream);
    machine_free(r->machine);
    return TASK_FINISHED;
}

static uint64_t advance(runner *r) {
    if (r->machine && !r->paused && r->speed_percent != SPEED_UNLIMITED)
        return run_in_real_time(r);
    r->next_tick = 0;
    return r->machine && wants_full_speed(r) ? run_at_full_speed(r) : TASK_ASLEEP;
}

static uint64_t step(task *t, unsigned worker) {
    runner *r = CONTAINER_OF(t, runner, task);
    r->scratch = &r->pool->scratch[worker];
    list jobs = {0};
    pthread_mutex_lock(&r->lock);
    list_move_all(&jobs, &r->jobs);
    unsigned signals = r->signals;
    r->signals = 0;
    pthread_mutex_unlock(&r->lock);

    heed_viewers(r, signals);
    // Jobs that were sent before a close still take effect.
    LIST_DRAIN (job, j, &jobs, done.node)
        do_job(r, j);
    uint64_t next = signals & SIGNAL_CLOSE ? close_down(r) : advance(r);
    mailbox_post_all(r->pool->mailbox, &r->outgoing);
    return next;
}

static void say_farewell(task *t) {
    runner *r = CONTAINER_OF(t, runner, task);
    mailbox_post(r->pool->mailbox, &r->farewell);
}

void runner_init(runner *r, runner_pool *pool, uint32_t stream_number) {
    *r = (runner){.pool = pool,
                  .speed_percent = SPEED_NORMAL,
                  .task = {.step = step, .finished = say_farewell},
                  .stream = {.number = stream_number},
                  .farewell = {.deliver = deliver_farewell}};
    pthread_mutex_init(&r->lock, NULL);
}

void runner_submit(runner *r, job *j) {
    pthread_mutex_lock(&r->lock);
    list_append(&r->jobs, &j->done.node);
    pthread_mutex_unlock(&r->lock);
    scheduler_wake(&r->pool->scheduler, &r->task);
}

void runner_send(runner *r, runner_signal signal) {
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
}
