// What a runner tells the loop thread. Notes gather in `outgoing` and leave at the end of the step.
#include <stdlib.h>

#include "server/engine/runner.h"

enum {
    SAVE_NANOSECONDS = 1000000000,
    /// Saves fall due on whole multiples of this, so that many share one wait for the disk.
    SAVE_GRAIN = SAVE_NANOSECONDS / 4,
};

typedef struct note {
    letter letter;
    runner *runner;
    message *tick;
    tick_kind kind;
    bool last;
    saved_life saved[]; ///< One or none.
} note;

static note *add_note(runner *r, void (*deliver)(letter *), const saved_life *saved) {
    note *n = must_allocate(1, sizeof *n + (saved ? sizeof *saved : 0));
    n->letter.deliver = deliver;
    n->runner = r;
    if (saved)
        n->saved[0] = *saved;
    list_append(&r->outgoing, &n->letter.node);
    return n;
}

static void deliver_tick(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->ticked(n->runner, n->tick, n->kind);
    message_release(n->tick);
    free(n);
}

static void add_tick(runner *r, message *tick, tick_kind kind) {
    note *n = add_note(r, deliver_tick, NULL);
    n->tick = tick;
    n->kind = kind;
}

bool runner_show(runner *r) {
    life *l = &r->life;
    if (!r->watched || !l->cursor.machine)
        return false;
    if (l->cursor.redraw)
        stream_redraw(&r->stream);
    l->cursor.redraw = false;
    message *tick;
    bool key = false;
    unsigned speed = l->paused || !l->speed_percent ? SPEED_NORMAL : l->speed_percent;
    if (stream_tick(&r->stream, r->scratch, l->cursor.machine, speed, &tick, &key))
        add_tick(r, tick, key ? TICK_KEY : TICK_DELTA);
    return key;
}

void runner_show_keyframe(runner *r) {
    // Without a machine the stream rests, and its first tick will be a keyframe anyway.
    if (runner_machine(r) && !runner_show(r))
        add_tick(r, stream_keyframe(&r->stream, r->scratch), TICK_CATCHING_UP);
}

static void deliver_status(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->changed(n->runner, buffer_bytes(&n->saved->status));
    saved_life_free(n->saved);
    free(n);
}

void runner_report_status(runner *r) {
    if (!runner_machine(r))
        return;
    r->status_frame = r->frames;
    buffer now = {0};
    life_status(&r->life, debugger_reason(&r->debugger, runner_machine(r)), &now);
    if (now.failed ||
        (now.size == r->status.size && memcmp(now.data, r->status.data, now.size) == 0)) {
        buffer_free(&now);
        return;
    }
    r->status.size = 0;
    buffer_add(&r->status, now.data, now.size);
    add_note(r, deliver_status, &(saved_life){.status = now});
}

static void deliver_save(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->saved(n->runner, n->saved, n->last);
    saved_life_free(n->saved);
    free(n);
}

void runner_save(runner *r, bool all) {
    if (!r->durable || !runner_machine(r))
        return;
    saved_life saved;
    // When memory has run out, the records say so and the store refuses them.
    if (!life_save(&r->life, all, &saved, &(error_info){0}))
        saved.progress.body.failed = true;
    add_note(r, deliver_save, &saved)->last = all;
    r->unsaved = false;
    r->next_save = scheduler_now() / SAVE_GRAIN * SAVE_GRAIN + SAVE_NANOSECONDS;
}

static void deliver_hold(letter *l) {
    note *n = CONTAINER_OF(l, note, letter);
    n->runner->pool->held(n->runner);
    free(n);
}

void runner_hold(runner *r) {
    r->held = true;
    add_note(r, deliver_hold, NULL);
}
