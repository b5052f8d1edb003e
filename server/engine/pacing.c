#include "server/engine/pacing.h"

#include "server/engine/runner.h"
#include "server/engine/runner_internal.h"
#include "server/engine/runner_output.h"
#include "server/engine/scheduler.h"
#include "server/engine/session_state.h"
#include "server/engine/stream.h"

enum {
    MILLISECOND = 1000000,
    PICTURE_INTERVAL = 20 * MILLISECOND, ///< Between pictures of a run at full speed.
    MOST_LATE = 200 * MILLISECOND,       ///< Time lost beyond this is not made up.
    STATUS_FRAMES = 10,
    // Guest time between checkpoints. At full speed they would be much of the work.
    CHECKPOINT_SECONDS = 5,
    FULL_SPEED_CHECKPOINT_SECONDS = 30,
};

static bool may_run(const runner *r) {
    return !r->state.paused || r->waiting.count || r->debugger.steps;
}

static bool wants_full_speed(const runner *r) {
    return r->state.paused ? r->waiting.count > 0 : r->state.speed_percent == SPEED_UNLIMITED;
}

/// Runs up to the next thing that needs attention: a job's deadline, a recorded action, or the end
/// of the frame. True if it was that.
static bool run_piece(runner *r) {
    session_state *st = &r->state;
    bool in_past = session_state_in_past(st);
    // No one is there to release the keys that a playback, a fork or a crash has left held.
    if (!in_past && st->keys_orphaned)
        session_state_release_keys(st);
    typists_catch_up(&r->typists, st);
    moment before = cursor_moment(&st->cursor);
    uint64_t until = timeline_catch_up(&st->timeline, &st->cursor, UINT64_MAX);
    machine *m = st->cursor.machine;
    uint64_t start = m->now;
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->deadline)
            until = LESSER(until, start + j->deadline - r->cycles);
    r->debugger.stopped = false;
    r->debugger.destination = runner_destination(r);
    bool frame_ended = debugger_run(&r->debugger, m, until);
    r->debugger.destination = NULL;
    r->cycles += m->now - start;
    r->frames += frame_ended;
    st->cursor.frame += frame_ended;
    if (in_past)
        timeline_resync(&st->timeline, &st->cursor, before);
    timeline_extend(&st->timeline, &st->cursor);
    r->unsaved = true;
    st->keys_orphaned |= in_past;
    if (in_past && !session_state_in_past(st) && st->pause_at_end) {
        st->paused = true;
        st->pause_at_end = false;
    }
    return frame_ended;
}

void runner_run_frame(runner *r) {
    for (bool frame_ended = false; !frame_ended && may_run(r);) {
        frame_ended = run_piece(r);
        if (frame_ended)
            session_state_checkpoint(
                &r->state, wants_full_speed(r) ? FULL_SPEED_CHECKPOINT_SECONDS : CHECKPOINT_SECONDS,
                r->pool->limits);
        if (r->debugger.stopped) {
            runner_halt(r);
            return;
        }
        LIST_EACH (job, j, &r->waiting, done.node)
            if ((frame_ended || (j->deadline && r->cycles >= j->deadline)) && j->is_over(j, r))
                runner_finish(r, j);
    }
}

static bool sends_every_frame(const runner *r) {
    LIST_EACH (job, j, &r->waiting, done.node)
        if (j->every_frame)
            return true;
    return false;
}

/// Makes one tick of up to `most` frames. Returns how many there was time for before `end`.
static unsigned run_and_show(runner *r, unsigned most, uint64_t end) {
    if (r->watched)
        stream_record_sound(r->scratch, runner_machine(r));
    unsigned frames = 0;
    do
        runner_run_frame(r);
    while (++frames < most && scheduler_now() < end);
    runner_show(r);
    return frames;
}

static uint64_t run_at_full_speed(runner *r) {
    bool every_frame = sends_every_frame(r);
    if (every_frame && r->held)
        return TASK_ASLEEP;
    uint64_t now = scheduler_now();
    for (uint64_t end = now + TASK_SLICE; now < end && wants_full_speed(r); now = scheduler_now()) {
        if (every_frame)
            run_and_show(r, 1, end);
        else
            runner_run_frame(r);
    }
    if (now >= r->next_picture || !wants_full_speed(r)) {
        r->next_picture = now + PICTURE_INTERVAL;
        runner_show(r);
        runner_report_status(r);
    }
    if (sends_every_frame(r))
        runner_hold(r);
    return wants_full_speed(r) ? TASK_SPARE_TIME : TASK_ASLEEP;
}

static uint64_t run_in_real_time(runner *r) {
    const machine *m = runner_machine(r);
    unsigned speed = r->state.speed_percent;
    // Above normal speed a tick spans several frames, so viewers get no more ticks than before.
    unsigned frames = sends_every_frame(r) ? 1 : (speed + SPEED_NORMAL - 1) / SPEED_NORMAL;
    uint64_t frame_time = 1e11 * m->frame_cycles / m->clock_hz / speed;
    uint64_t period = r->task.needs.period = frames * frame_time;
    r->task.needs.costly =
        speed > SPEED_NORMAL || r->debugger.breakpoint_count || runner_destination(r);
    uint64_t now = scheduler_now();
    // Sessions that start together get phases spread over the frame, by the golden ratio.
    if (!r->next_tick)
        r->next_tick = now + period * (r->stream.number * 633U % 1024) / 1024;
    if (now < r->next_tick)
        return r->next_tick;
    frames = run_and_show(r, frames, now + TASK_SLICE);
    if (r->frames - r->status_frame >= STATUS_FRAMES || r->state.paused)
        runner_report_status(r);
    r->next_tick = (now - r->next_tick > MOST_LATE ? now : r->next_tick) + frames * frame_time;
    return r->next_tick;
}

static uint64_t run_exclusive(runner *r) {
    job *j = r->exclusive;
    for (uint64_t end = scheduler_now() + TASK_SLICE; scheduler_now() < end;) {
        if (j->proceed(j, r)) {
            r->exclusive = NULL;
            runner_finish(r, j);
            break;
        }
    }
    return TASK_SPARE_TIME;
}

uint64_t runner_advance(runner *r) {
    if (!runner_machine(r))
        return TASK_ASLEEP;
    if (r->pool->lease_deadline && scheduler_now() >= *r->pool->lease_deadline)
        return scheduler_now() + MOST_LATE;
    if (!r->exclusive && !r->state.paused && r->state.speed_percent != SPEED_UNLIMITED)
        return run_in_real_time(r);
    r->next_tick = 0;
    if (r->exclusive)
        return run_exclusive(r);
    return wants_full_speed(r) ? run_at_full_speed(r) : TASK_ASLEEP;
}
