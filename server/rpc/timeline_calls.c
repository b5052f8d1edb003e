// Looking into the past, and going there.
#include "server/rpc/call.h"

static bool reply_timeline(call *c, runner *r, error_info *err) {
    (void)err;
    const life *l = &r->life;
    Mashzal__Timeline shown = MASHZAL__TIMELINE__INIT;
    shown.first_frame = timeline_start(&l->timeline).frame;
    shown.last_frame = l->timeline.end.frame;
    shown.frame = l->cursor.frame;
    shown.frame_rate = (double)l->cursor.machine->clock_hz / l->cursor.machine->frame_cycles;
    shown.in_past = life_in_past(l);
    shown.memory_bytes = timeline_bytes(&l->timeline);
    return CALL_REPLY(c, TIMELINE, timeline, &shown);
}

static bool check_frame(const timeline *t, uint64_t frame, error_info *err) {
    if (frame >= timeline_start(t).frame)
        return true;
    return error_raise(err, ERROR_NOT_FOUND, "frame %llu is forgotten; the timeline starts at %llu",
                       (unsigned long long)frame, (unsigned long long)timeline_start(t).frame);
}

static bool play_to_frame(job *j, runner *r) {
    call *c = call_of(j);
    if (!life_play(&r->life, moment_of_frame(c->request->seek->frame), c->limits))
        return false;
    reply_timeline(c, r, &j->error);
    return true;
}

static bool seek(call *c, runner *r, error_info *err) {
    life *l = &r->life;
    uint64_t frame = c->request->seek->frame;
    if (!check_frame(&l->timeline, frame, err) ||
        !timeline_rewind(&l->timeline, &l->cursor, moment_of_frame(frame), err))
        return false;
    runner_interrupt(r, "the session was wound to another frame");
    l->paused = true;
    c->job.proceed = play_to_frame;
    return true;
}

static bool branch(call *c, runner *r, error_info *err) {
    if (life_in_past(&r->life))
        life_branch(&r->life);
    return reply_timeline(c, r, err);
}

/// A second machine, which plays a copy of the timeline.
typedef struct previewing {
    timeline timeline;
    cursor cursor;
} previewing;

static bool copy_timeline(call *c, runner *r, error_info *err) {
    previewing *p = c->scratch;
    return check_frame(&r->life.timeline, c->request->preview->frame, err) &&
           timeline_copy(&p->timeline, &r->life.timeline, err);
}

static bool play_preview(call *c, error_info *err) {
    previewing *p = c->scratch;
    moment goal = moment_of_frame(c->request->preview->frame);
    if (!p->cursor.machine && !timeline_rewind(&p->timeline, &p->cursor, goal, err))
        return true;
    if (!timeline_play(&p->timeline, &p->cursor, goal))
        return false;
    call_reply_screenshot(c, p->cursor.machine, err);
    return true;
}

static void end_preview(call *c) {
    previewing *p = c->scratch;
    timeline_free(&p->timeline);
    machine_free(p->cursor.machine);
}

const call_info get_timeline_call = {.work = reply_timeline};
const call_info seek_call = {.work = seek};
const call_info branch_call = {.work = branch};
const call_info preview_call = {.work = copy_timeline,
                                .chore = play_preview,
                                .finally = end_preview,
                                .scratch_bytes = sizeof(previewing),
                                .heavy = true};
