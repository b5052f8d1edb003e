#include "server/history/reverse_step.h"

#include <stdlib.h>

#include "machines/debug/processor.h"

static bool is_before(moment a, moment b) {
    return moment_compare(a, b) < 0;
}

static bool head_for(reverse_step *r, const timeline *t, cursor *c, reverse_step_stage stage,
                     moment goal, error_info *err) {
    r->stage = stage;
    r->goal = goal;
    return timeline_rewind(t, c, goal, err);
}

/// Chooses a stretch that starts before the last one did. It starts at a checkpoint, except that
/// the frame before the present is tried first.
static bool look_further(reverse_step *r, const timeline *t, cursor *c, error_info *err) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    while (count && !is_before(all[count - 1].at, r->first))
        count--;
    r->fell_short = !count;
    if (!count)
        return head_for(r, t, c, REVERSE_STEP_ARRIVE, timeline_start(t), err);
    moment start = all[count - 1].at;
    if (r->first.frame == r->present.frame && start.frame + 1 < r->present.frame)
        start = moment_of_frame(r->present.frame - 1);
    return head_for(r, t, c, REVERSE_STEP_APPROACH, start, err);
}

bool reverse_step_begin(reverse_step *r, const timeline *t, cursor *c, uint32_t steps,
                        moment bookmark, error_info *err) {
    moment now = cursor_moment(c);
    *r = (reverse_step){
        .present = now, .bookmark = bookmark, .first = now, .last = now, .steps = steps};
    r->beginnings = must_allocate(steps, sizeof *r->beginnings);
    return look_further(r, t, c, err);
}

static void note_end(reverse_step *r, moment now) {
    if (!r->found)
        r->first_ended = now;
    r->beginnings[r->found++ % r->steps] = r->began;
    r->began = now;
}

/// Lowers `until` so that a run does not pass a moment.
static uint64_t short_of(moment limit, moment now, uint64_t until) {
    bool ahead = limit.frame == now.frame && limit.offset == now.offset && limit.cycle > now.cycle;
    return ahead ? LESSER(until, limit.cycle) : until;
}

/// Surveys up to the end of a frame. True at the end of the stretch.
static bool survey(reverse_step *r, const timeline *t, cursor *c) {
    uint64_t until = 0;
    for (bool frame_ended = false; !frame_ended;) {
        if (c->machine->now >= until) {
            uint64_t offset = c->offset;
            until = timeline_catch_up(t, c, UINT64_MAX);
            // What was done to the machine before an instruction ran is not undone with it.
            if (c->offset != offset &&
                (c->machine->now == r->began.cycle || !processor_position(c->machine).halted))
                r->began = cursor_moment(c);
        }
        moment now = cursor_moment(c);
        if (!is_before(now, r->last))
            return true;
        if (now.frame == r->bookmark.frame && now.cycle == r->bookmark.cycle)
            r->began = now;
        beat b = processor_beat(c->machine,
                                short_of(r->bookmark, now, short_of(r->last, now, until)), false);
        frame_ended = b.frame_ended;
        c->frame += frame_ended;
        now = cursor_moment(c);
        // A step that only waited in a halt is undone too.
        bool waited = b.after.halted && moment_compare(now, r->present) == 0 &&
                      moment_compare(r->began, r->bookmark) == 0;
        if (b.completed || waited)
            note_end(r, now);
    }
    return false;
}

static bool conclude_survey(reverse_step *r, const timeline *t, cursor *c, error_info *err) {
    bool first_is_whole = !is_before(timeline_start(t), r->first);
    if (r->found + first_is_whole > r->steps)
        return head_for(r, t, c, REVERSE_STEP_ARRIVE, r->beginnings[r->found % r->steps], err);
    r->last = r->found ? r->first_ended : r->first;
    r->steps -= r->found ? r->found - 1 : 0;
    return look_further(r, t, c, err);
}

bool reverse_step_proceed(reverse_step *r, timeline *t, cursor *c, error_info *err) {
    if (r->stage == REVERSE_STEP_SURVEY)
        return survey(r, t, c) && !conclude_survey(r, t, c, err);
    if (!timeline_play(t, c, r->goal))
        return false;
    if (r->stage == REVERSE_STEP_ARRIVE)
        return true;
    // With a checkpoint here, the arrival and the next steps back are quick.
    timeline_mark(t, c, &(error_info){0});
    r->stage = REVERSE_STEP_SURVEY;
    r->first = r->began = cursor_moment(c);
    r->found = 0;
    return false;
}

void reverse_step_free(reverse_step *r) {
    free(r->beginnings);
}
