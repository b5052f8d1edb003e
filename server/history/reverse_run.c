#include "server/history/reverse_run.h"

#include <stdio.h>

static bool arrive(reverse_run *r, const timeline *t, cursor *c, error_info *err) {
    r->arriving = true;
    r->hit = r->found ? r->hit : timeline_start(t);
    return timeline_rewind(t, c, r->hit, err);
}

/// Goes to the checkpoint before the stretch that was last played.
static bool look_further(reverse_run *r, const timeline *t, cursor *c, error_info *err) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    while (count && moment_compare(all[count - 1].at, r->first) >= 0)
        count--;
    if (!count || !r->debugger.breakpoint_count)
        return arrive(r, t, c, err);
    r->last = r->first;
    r->first = all[count - 1].at;
    r->debugger.has_seen = false;
    return timeline_rewind(t, c, r->first, err);
}

bool reverse_run_begin(reverse_run *r, const debugger *d, const timeline *t, cursor *c,
                       error_info *err) {
    *r = (reverse_run){.debugger = *d, .present = cursor_moment(c), .first = cursor_moment(c)};
    return look_further(r, t, c, err);
}

/// Plays up to the end of a frame. True at the end of the stretch.
static bool survey(reverse_run *r, const timeline *t, cursor *c) {
    for (bool frame_ended = false; !frame_ended;) {
        uint64_t until = timeline_catch_up(t, c, UINT64_MAX);
        moment now = cursor_moment(c);
        if (moment_compare(now, r->last) >= 0)
            return true;
        if (now.frame == r->last.frame && now.offset == r->last.offset)
            until = LESSER(until, r->last.cycle);
        r->debugger.stopped = false;
        frame_ended = debugger_run(&r->debugger, c->machine, until);
        c->frame += frame_ended;
        now = cursor_moment(c);
        bool is_present = now.frame == r->present.frame && now.cycle == r->present.cycle;
        if (r->debugger.stopped && !is_present && moment_compare(now, r->present) < 0) {
            r->found = true;
            r->hit = now;
            snprintf(r->reason, sizeof r->reason, "%s", debugger_reason(&r->debugger, c->machine));
        }
    }
    return false;
}

bool reverse_run_proceed(reverse_run *r, const timeline *t, cursor *c, error_info *err) {
    if (r->arriving)
        return timeline_play(t, c, r->hit);
    return survey(r, t, c) && !(r->found ? arrive(r, t, c, err) : look_further(r, t, c, err));
}
