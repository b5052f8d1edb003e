#include "server/rpc/timeline_calls.h"

#include "server/engine/present.h"
#include "server/rpc/call.h"

static bool reply_timeline(call *c, runner *r, error_info *err) {
    (void)err;
    const session_state *st = runner_state(r);
    Mashzal__Timeline shown = MASHZAL__TIMELINE__INIT;
    shown.first_frame = timeline_start(&st->timeline).frame;
    shown.last_frame = st->timeline.end.frame;
    shown.frame = st->cursor.frame;
    shown.frame_rate = (double)st->cursor.machine->clock_hz / st->cursor.machine->frame_cycles;
    shown.in_past = session_state_in_past(st);
    shown.memory_bytes = timeline_bytes(&st->timeline);
    Mashzal__FramePosition at = MASHZAL__FRAME_POSITION__INIT;
    at.journal_offset = st->cursor.offset;
    at.cycle = st->cursor.machine->now;
    shown.position = &at;
    return CALL_REPLY(c, TIMELINE, timeline, &shown);
}

static bool check_frame(const timeline *t, uint64_t frame, error_info *err) {
    if (frame >= timeline_start(t).frame)
        return true;
    return error_raise(err, ERROR_NOT_FOUND, "frame %llu is forgotten; the timeline starts at %llu",
                       (unsigned long long)frame, (unsigned long long)timeline_start(t).frame);
}

static moment goal_of(const Mashzal__Seek *seek) {
    const Mashzal__FramePosition *at = seek->position;
    return at ? (moment){seek->frame, at->journal_offset, at->cycle} : moment_of_frame(seek->frame);
}

static bool play_to_frame(job *j, runner *r) {
    call *c = call_of(j);
    if (!session_state_play(runner_state(r), goal_of(c->request->seek), c->limits))
        return false;
    reply_timeline(c, r, &j->error);
    return true;
}

static bool seek(call *c, runner *r, error_info *err) {
    session_state *st = runner_state(r);
    present_mark(st);
    uint64_t frame = c->request->seek->frame;
    if (!check_frame(&st->timeline, frame, err) ||
        !timeline_rewind(&st->timeline, &st->cursor, goal_of(c->request->seek), err))
        return false;
    runner_interrupt(r, "the session was wound to another frame");
    st->paused = true;
    c->job.proceed = play_to_frame;
    return true;
}

static bool branch(call *c, runner *r, error_info *err) {
    if (session_state_in_past(runner_state(r)))
        session_state_branch(runner_state(r));
    return reply_timeline(c, r, err);
}

static bool dismiss_warning(call *c, runner *r, error_info *err) {
    (void)c;
    (void)err;
    runner_state(r)->warning = (session_warning){0};
    return true;
}

/// A second machine, which plays a copy of the timeline.
typedef struct previewing {
    timeline timeline;
    cursor cursor;
} previewing;

static bool copy_timeline(call *c, runner *r, error_info *err) {
    previewing *p = c->scratch;
    return check_frame(&runner_state(r)->timeline, c->request->preview->frame, err) &&
           timeline_copy(&p->timeline, &runner_state(r)->timeline, err);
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

const rpc_method timeline_methods[] = {
    RPC(GET_TIMELINE, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .work = reply_timeline),
    RPC(SEEK, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = seek),
    RPC(BRANCH, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = branch),
    RPC(PREVIEW, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = copy_timeline, .background = play_preview, .finally = end_preview,
        .scratch_bytes = sizeof(previewing)),
    RPC(DISMISS_WARNING, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .work = dismiss_warning),
    RPC_END,
};
