#include "server/engine/runner_output.h"

#include <stdlib.h>

#include "server/engine/runner.h"
#include "server/engine/runner_internal.h"
#include "server/engine/saved_state.h"
#include "server/engine/scheduler.h"
#include "server/engine/stream.h"

enum {
    SAVE_NANOSECONDS = 1000000000,
    /// Saves fall due on whole multiples of this, so that many share one wait for the disk.
    SAVE_GRAIN = SAVE_NANOSECONDS / 4,
};

typedef struct output {
    mailbox_entry mailbox_entry;
    runner *runner;
    message *tick;
    tick_kind kind;
    bool last;
    saved_state saved[]; ///< One or none.
} output;

static output *add_output(runner *r, void (*deliver)(mailbox_entry *), const saved_state *saved) {
    output *n = must_allocate(1, sizeof *n + (saved ? sizeof *saved : 0));
    n->mailbox_entry.deliver = deliver;
    n->runner = r;
    if (saved)
        n->saved[0] = *saved;
    list_append(&r->outgoing, &n->mailbox_entry.node);
    return n;
}

static void deliver_tick(mailbox_entry *st) {
    output *n = CONTAINER_OF(st, output, mailbox_entry);
    n->runner->pool->ticked(n->runner->owner, n->tick, n->kind);
    message_release(n->tick);
    free(n);
}

static void add_tick(runner *r, message *tick, tick_kind kind) {
    output *n = add_output(r, deliver_tick, NULL);
    n->tick = tick;
    n->kind = kind;
}

bool runner_show(runner *r) {
    session_state *st = &r->state;
    if (!r->watched || !st->cursor.machine)
        return false;
    if (st->cursor.redraw)
        stream_redraw(&r->stream);
    st->cursor.redraw = false;
    message *tick;
    bool key = false;
    unsigned speed = st->paused || !st->speed_percent ? SPEED_NORMAL : st->speed_percent;
    if (stream_tick(&r->stream, r->scratch, st->cursor.machine, speed, &tick, &key))
        add_tick(r, tick, key ? TICK_KEY : TICK_DELTA);
    return key;
}

void runner_show_keyframe(runner *r) {
    // Without a machine the stream has no pictures, and its first tick will be a keyframe anyway.
    if (runner_machine(r) && !runner_show(r))
        add_tick(r, stream_keyframe(&r->stream, r->scratch), TICK_CATCHING_UP);
}

static void deliver_status(mailbox_entry *st) {
    output *n = CONTAINER_OF(st, output, mailbox_entry);
    n->runner->pool->changed(n->runner->owner, buffer_bytes(&n->saved->status));
    saved_state_free(n->saved);
    free(n);
}

void runner_report_status(runner *r) {
    if (!runner_machine(r))
        return;
    r->status_frame = r->frames;
    buffer now = {0};
    session_state_describe(&r->state, debugger_reason(&r->debugger, runner_machine(r)), &now);
    if (now.failed ||
        (now.size == r->status.size && memcmp(now.data, r->status.data, now.size) == 0)) {
        buffer_free(&now);
        return;
    }
    r->status.size = 0;
    buffer_add(&r->status, now.data, now.size);
    add_output(r, deliver_status, &(saved_state){.status = now});
}

static void deliver_save(mailbox_entry *st) {
    output *n = CONTAINER_OF(st, output, mailbox_entry);
    n->runner->pool->saved(n->runner->owner, n->saved, n->last);
    saved_state_free(n->saved);
    free(n);
}

void runner_save(runner *r, bool all) {
    if (!r->durable || !runner_machine(r))
        return;
    saved_state saved;
    // When memory has run out, the records say so and the store refuses them.
    if (!saved_state_take(&r->state, all, &saved, &(error_info){0}))
        saved.progress.body.failed = true;
    add_output(r, deliver_save, &saved)->last = all;
    r->unsaved = false;
    r->next_save = scheduler_now() / SAVE_GRAIN * SAVE_GRAIN + SAVE_NANOSECONDS;
}

static void deliver_hold(mailbox_entry *st) {
    output *n = CONTAINER_OF(st, output, mailbox_entry);
    n->runner->pool->held(n->runner->owner);
    free(n);
}

void runner_hold(runner *r) {
    r->held = true;
    add_output(r, deliver_hold, NULL);
}
