#include "server/history/playback.h"

#include "proto/wire.h"

enum {
    MOST_ACTION_FIELDS = 32,
};

action *timeline_read_action(const timeline *t, uint64_t offset, uint64_t *next) {
    uint64_t start = timeline_start(t).offset;
    reader in = {.rest = buffer_bytes(&t->actions)};
    reader_take(&in, offset - start);
    bytes packed = reader_take(&in, reader_varint(&in));
    *next = start + t->actions.size - in.rest.size;
    return in.failed ? NULL
                     : wire_unpack(&mashzal__stored__action__descriptor, packed, MOST_ACTION_FIELDS,
                                   &(error_info){0});
}

static void replace_machine(cursor *c, machine *m) {
    // One who listens goes on listening, on the new machine's clock.
    m->sound = c->machine ? c->machine->sound : NULL;
    if (m->sound)
        sound_log_restart(m->sound, m->now, m->sound_level);
    machine_free(c->machine);
    c->machine = m;
    c->redraw = true;
}

static bool adopt(const timeline *t, cursor *c, const checkpoint *from, error_info *err) {
    machine *m = checkpoint_restore(from, t->type, err);
    if (m)
        replace_machine(c, m);
    return m;
}

static const checkpoint *next_sync_point(const timeline *t, moment after) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = 1; i < count; i++)
        if (timeline_is_sync_point(t, &all[i]) && moment_compare(all[i].at, after) > 0)
            return &all[i];
    return NULL;
}

static bool is_same_state(const machine *a, const machine *b) {
    digest x, y;
    error_info ignored;
    return machine_hash(a, &x, &ignored) && machine_hash(b, &y, &ignored) &&
           memcmp(&x, &y, sizeof x) == 0;
}

void timeline_resync(const timeline *t, cursor *c, moment before) {
    const checkpoint *point = next_sync_point(t, before);
    if (!point || moment_compare(cursor_moment(c), point->at) < 0 || c->offset > point->at.offset)
        return;
    machine *m = checkpoint_restore(point, t->type, &(error_info){0});
    // A file may hold a state whose clock is behind its moment, and that would be reached for ever.
    bool is_usable = m && m->now == point->at.cycle;
    if (is_usable) {
        c->frame = point->at.frame;
        c->offset = point->at.offset;
    }
    // A machine that has not strayed is kept, so that its sound and picture go on unbroken.
    if (is_usable && !is_same_state(m, c->machine))
        replace_machine(c, m);
    else
        machine_free(m);
}

static void perform(const timeline *t, cursor *c, const action *a) {
    error_info ignored;
    if (a->what_case != MASHZAL__STORED__ACTION__WHAT_REPLACE) {
        action_apply(c->machine, a, &ignored);
        c->redraw |= a->what_case == MASHZAL__STORED__ACTION__WHAT_RESET;
        return;
    }
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].jump && all[i].at.offset == c->offset && adopt(t, c, &all[i], &ignored))
            return;
}

/// Performs the actions that are due, but none at or past the offset of `goal`, or of a sync point
/// before it, within its frame.
static uint64_t catch_up(const timeline *t, cursor *c, moment goal, uint64_t until) {
    const checkpoint *point = next_sync_point(t, cursor_moment(c));
    if (point && moment_compare(point->at, goal) < 0)
        goal = point->at;
    while (c->offset < t->end.offset && (c->frame < goal.frame || c->offset < goal.offset)) {
        uint64_t next;
        action *a = timeline_read_action(t, c->offset, &next);
        bool later =
            a && (a->frame > c->frame || (a->frame == c->frame && a->cycle > c->machine->now));
        if (later && a->frame == c->frame)
            until = LESSER(until, a->cycle);
        if (!later)
            c->offset = next;
        if (a && !later)
            perform(t, c, a);
        mashzal__stored__action__free_unpacked(a, NULL);
        if (later)
            return until;
    }
    return c->frame == goal.frame && c->offset >= goal.offset ? LESSER(until, goal.cycle) : until;
}

uint64_t timeline_catch_up(const timeline *t, cursor *c, uint64_t until) {
    return timeline_is_ahead(t, c) ? catch_up(t, c, t->end, until) : until;
}

bool timeline_play(const timeline *t, cursor *c, moment goal) {
    if (moment_compare(goal, t->end) > 0)
        goal = t->end;
    for (bool ended = false; !ended && moment_compare(cursor_moment(c), goal) < 0;) {
        moment before = cursor_moment(c);
        uint64_t until = catch_up(t, c, goal, UINT64_MAX);
        ended = machine_run(c->machine, until);
        c->frame += ended;
        timeline_resync(t, c, before);
    }
    return moment_compare(cursor_moment(c), goal) >= 0;
}

bool timeline_rewind(const timeline *t, cursor *c, moment goal, error_info *err) {
    const checkpoint *from = timeline_checkpoint_before(t, goal);
    if (c->machine && moment_compare(cursor_moment(c), from->at) >= 0 &&
        moment_compare(cursor_moment(c), goal) <= 0)
        return true;
    if (!adopt(t, c, from, err))
        return false;
    c->frame = from->at.frame;
    c->offset = from->at.offset;
    return true;
}
