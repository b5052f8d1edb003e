#include "server/engine/session_state.h"

enum {
    PLAYED_CHECKPOINT_SECONDS = 10,
};

bool life_begin(life *l, machine *m, error_info *err) {
    *l = (life){.cursor = {.machine = m}, .speed_percent = SPEED_NORMAL};
    return timeline_begin(&l->timeline, &l->cursor, err);
}

void life_free(life *l) {
    timeline_free(&l->timeline);
    machine_free(l->cursor.machine);
    *l = (life){0};
}

static void drop_future(life *l, moment from) {
    timeline_truncate(&l->timeline, from);
    l->pause_at_end = false;
    l->keys_orphaned = true;
    l->serial[0] = 0;
}

void life_let_go(life *l) {
    l->keys_orphaned = false;
    machine_let_go(l->cursor.machine);
    timeline_record(&l->timeline, &l->cursor, ACTION(LET_GO, .let_go = true));
}

/// A journal with a gap would play wrongly, so after memory has run out the past is given up.
static void mend_if_lost(life *l) {
    timeline fresh;
    if (!l->timeline.actions.failed)
        return;
    bool ok = timeline_begin(&fresh, &l->cursor, &(error_info){0});
    timeline_free(ok ? &l->timeline : &fresh);
    if (ok)
        l->timeline = fresh;
    l->serial[0] = 0;
}

void life_branch(life *l) {
    if (life_in_past(l))
        drop_future(l, cursor_moment(&l->cursor));
    if (l->keys_orphaned)
        life_let_go(l);
}

bool life_act(life *l, action *a, error_info *err) {
    if (!action_apply(l->cursor.machine, a, err))
        return false;
    if (life_in_past(l))
        drop_future(l, cursor_moment(&l->cursor));
    timeline_record(&l->timeline, &l->cursor, a);
    l->cursor.redraw |= a->what_case == MASHZAL__STORED__ACTION__WHAT_RESET;
    mend_if_lost(l);
    return true;
}

void life_note_change(life *l, uint64_t cycle, uint32_t player) {
    moment before = {l->cursor.frame, l->cursor.offset, cycle};
    if (moment_compare(before, l->timeline.end) < 0)
        drop_future(l, before);
    timeline_record_jump(&l->timeline, &l->cursor, cycle, player);
    l->cursor.redraw = true;
    l->serial[0] = 0;
    mend_if_lost(l);
}

void life_prune(life *l, const limits *bounds) {
    const machine *m = l->cursor.machine;
    uint64_t frames = (uint64_t)bounds->rewind_seconds * m->clock_hz / m->frame_cycles + 1;
    timeline_prune(&l->timeline, &l->cursor, frames, bounds->rewind_bytes, bounds->file_bytes);
}

void life_keep_up(life *l, unsigned seconds, const limits *bounds) {
    const machine *m = l->cursor.machine;
    uint64_t last = timeline_checkpoint_before(&l->timeline, cursor_moment(&l->cursor))->at.frame;
    if ((l->cursor.frame - last) * m->frame_cycles < (uint64_t)seconds * m->clock_hz)
        return;
    timeline_mark(&l->timeline, &l->cursor, &(error_info){0});
    life_prune(l, bounds);
}

bool life_play(life *l, moment goal, const limits *bounds) {
    if (timeline_play(&l->timeline, &l->cursor, goal))
        return true;
    life_keep_up(l, PLAYED_CHECKPOINT_SECONDS, bounds);
    return false;
}
