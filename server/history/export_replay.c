// Checking each frame's state as it runs live would cost as much as running it. So the checks are
// made here, by playing; and wherever the live run left a checkpoint, playing goes on from that. If
// playing ever strayed from what really happened, verifying the replay shows it.
#include "server/history/export_replay.h"

typedef struct checking {
    replay replay;
    buffer scratch;
    moment start;
    uint64_t checked_frame;
} checking;

static bool begin(export *e, error_info *err) {
    checking *c = e->state;
    c->start = cursor_moment(&e->cursor);
    c->checked_frame = c->start.frame;
    return timeline_mark(&e->timeline, &e->cursor, err);
}

static bool follow_live_run(export *e, error_info *err) {
    moment now = cursor_moment(&e->cursor);
    if (!timeline_has_checkpoint(&e->timeline, now))
        return true;
    machine_free(e->cursor.machine);
    e->cursor.machine = NULL;
    return timeline_rewind(&e->timeline, &e->cursor, now, err);
}

static void add_check(checking *c, const machine *m) {
    buffer_add_le32(&c->replay.checks, replay_check(m, &c->scratch));
}

static bool add_frame(export *e, error_info *err) {
    checking *c = e->state;
    if (!follow_live_run(e, err))
        return false;
    if (e->cursor.frame > c->checked_frame)
        add_check(c, e->cursor.machine);
    c->checked_frame = e->cursor.frame;
    return true;
}

static bool finish(export *e, error_info *err) {
    checking *c = e->state;
    add_check(c, e->cursor.machine);
    if (!timeline_mark(&e->timeline, &e->cursor, err))
        return false;
    timeline_forget_before(&e->timeline, c->start);
    timeline_truncate(&e->timeline, cursor_moment(&e->cursor));
    replay borrowed = {
        .timeline = e->timeline, .checks = c->replay.checks, .open_at_end = e->open_at_end};
    return buffer_check(&c->scratch, err) && replay_write(&borrowed, &e->file, err);
}

static void release(export *e) {
    checking *c = e->state;
    replay_free(&c->replay);
    buffer_free(&c->scratch);
}

const export_format export_as_replay = {"replay", "mashplay", sizeof(checking), NULL,
                                        begin,    add_frame,  finish,           release};
