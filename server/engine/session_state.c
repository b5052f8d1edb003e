#include "server/engine/session_state.h"

enum {
    PLAYED_CHECKPOINT_SECONDS = 10,
    /// The journal between two checkpoints may be this fraction of `rewind_bytes`, or so long.
    JOURNAL_FRACTION = 4,
    LEAST_JOURNAL_BYTES = 4 << 10,
};

bool session_state_begin(session_state *st, machine *m, error_info *err) {
    *st = (session_state){.cursor = {.machine = m}, .speed_percent = SPEED_NORMAL};
    return timeline_begin(&st->timeline, &st->cursor, err);
}

void session_state_free(session_state *st) {
    timeline_free(&st->timeline);
    machine_free(st->cursor.machine);
    *st = (session_state){0};
}

static void drop_future(session_state *st, moment from) {
    timeline_truncate(&st->timeline, from);
    st->pause_at_end = false;
    st->keys_orphaned = true;
    st->serial[0] = 0;
}

void session_state_release_keys(session_state *st) {
    st->keys_orphaned = false;
    machine_let_go(st->cursor.machine);
    timeline_record(&st->timeline, &st->cursor, ACTION(LET_GO, .let_go = true));
}

/// A journal with a gap would play wrongly, so after memory has run out the past is given up.
static void mend_if_lost(session_state *st) {
    timeline fresh;
    if (!st->timeline.actions.failed)
        return;
    bool ok = timeline_begin(&fresh, &st->cursor, &(error_info){0});
    timeline_free(ok ? &st->timeline : &fresh);
    if (ok)
        st->timeline = fresh;
    st->serial[0] = 0;
}

void session_state_branch(session_state *st) {
    if (session_state_in_past(st))
        drop_future(st, cursor_moment(&st->cursor));
    if (st->keys_orphaned)
        session_state_release_keys(st);
}

bool session_state_act(session_state *st, action *a, error_info *err) {
    if (!action_apply(st->cursor.machine, a, err))
        return false;
    if (session_state_in_past(st))
        drop_future(st, cursor_moment(&st->cursor));
    timeline_record(&st->timeline, &st->cursor, a);
    st->cursor.redraw |= a->what_case == MASHZAL__STORED__ACTION__WHAT_RESET;
    mend_if_lost(st);
    return true;
}

void session_state_note_change(session_state *st, uint64_t cycle, uint32_t player) {
    moment before = {st->cursor.frame, st->cursor.offset, cycle};
    if (moment_compare(before, st->timeline.end) < 0)
        drop_future(st, before);
    timeline_record_jump(&st->timeline, &st->cursor, cycle, player);
    st->cursor.redraw = true;
    st->serial[0] = 0;
    mend_if_lost(st);
}

/// The past is forgotten from checkpoint to checkpoint, and a paused machine lays none by itself.
static void cut_long_journal(session_state *st, const limits *bounds) {
    const checkpoint *last = timeline_checkpoint_before(&st->timeline, cursor_moment(&st->cursor));
    size_t most = GREATER(bounds->rewind_bytes / JOURNAL_FRACTION, LEAST_JOURNAL_BYTES);
    if (st->cursor.offset > last->at.offset + most && !session_state_in_past(st))
        timeline_mark(&st->timeline, &st->cursor, &(error_info){0});
}

void session_state_prune(session_state *st, const limits *bounds) {
    cut_long_journal(st, bounds);
    const machine *m = st->cursor.machine;
    uint64_t frames = (uint64_t)bounds->rewind_seconds * m->clock_hz / m->frame_cycles + 1;
    timeline_prune(&st->timeline, &st->cursor, frames, bounds->rewind_bytes, bounds->file_bytes);
}

void session_state_checkpoint(session_state *st, unsigned seconds, const limits *bounds) {
    const machine *m = st->cursor.machine;
    uint64_t last = timeline_checkpoint_before(&st->timeline, cursor_moment(&st->cursor))->at.frame;
    if ((st->cursor.frame - last) * m->frame_cycles < (uint64_t)seconds * m->clock_hz)
        return;
    timeline_mark(&st->timeline, &st->cursor, &(error_info){0});
    session_state_prune(st, bounds);
}

bool session_state_play(session_state *st, moment goal, const limits *bounds) {
    if (timeline_play(&st->timeline, &st->cursor, goal))
        return true;
    session_state_checkpoint(st, PLAYED_CHECKPOINT_SECONDS, bounds);
    return false;
}
