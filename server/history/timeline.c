#include "server/history/timeline.h"

#include "proto/wire.h"

moment timeline_start(const timeline *t) {
    return ((const checkpoint *)t->checkpoints.data)->at;
}

size_t timeline_bytes(const timeline *t) {
    size_t count, total = t->actions.size + t->checkpoints.size;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = 0; i < count; i++)
        total += all[i].state->size;
    return total;
}

/// Takes the checkpoint over, or frees it.
static bool insert(timeline *t, size_t place, checkpoint *c, error_info *err) {
    if (!buffer_reserve(&t->checkpoints, sizeof *c)) {
        checkpoint_free(c);
        t->checkpoints.failed = false;
        return error_raise(err, ERROR_SYSTEM, "out of memory");
    }
    size_t count;
    checkpoint *all = timeline_checkpoints(t, &count);
    memmove(all + place + 1, all + place, (count - place) * sizeof *c);
    all[place] = *c;
    t->checkpoints.size += sizeof *c;
    return true;
}

static void remove_checkpoints(timeline *t, size_t first, size_t end) {
    size_t count;
    checkpoint *all = timeline_checkpoints(t, &count);
    if (first == end)
        return;
    for (size_t i = first; i < end; i++)
        checkpoint_free(&all[i]);
    memmove(all + first, all + end, (count - end) * sizeof *all);
    t->checkpoints.size -= (end - first) * sizeof *all;
}

/// How many checkpoints lie at or before a moment.
static size_t count_up_to(const timeline *t, moment at) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    while (count && moment_compare(all[count - 1].at, at) > 0)
        count--;
    return count;
}

/// How many a cursor at that moment has passed. One from a file may claim an early frame, and yet
/// lie behind actions that have not fallen due.
static size_t count_passed(const timeline *t, moment at) {
    const checkpoint *all = timeline_checkpoints(t, &(size_t){0});
    size_t count = count_up_to(t, at);
    while (count && all[count - 1].at.offset > at.offset)
        count--;
    return count;
}

const checkpoint *timeline_checkpoint_before(const timeline *t, moment goal) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    while (count > 1 && moment_compare(all[count - 1].at, goal) > 0)
        count--;
    return &all[count - 1];
}

bool timeline_copy(timeline *to, const timeline *from, error_info *err) {
    *to = (timeline){.type = from->type, .end = from->end};
    buffer_add(&to->actions, from->actions.data, from->actions.size);
    size_t count;
    const checkpoint *all = timeline_checkpoints(from, &count);
    for (size_t i = 0; i < count; i++) {
        checkpoint copy = checkpoint_copy(&all[i]);
        if (!insert(to, i, &copy, err))
            return false;
    }
    return buffer_check(&to->actions, err);
}

void timeline_free(timeline *t) {
    remove_checkpoints(t, 0, t->checkpoints.size / sizeof(checkpoint));
    buffer_free(&t->checkpoints);
    buffer_free(&t->actions);
    *t = (timeline){0};
}

static bool mark(timeline *t, const cursor *c, bool jump, error_info *err) {
    moment now = cursor_moment(c);
    size_t place = count_up_to(t, now), count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    if (place && moment_compare(all[place - 1].at, now) == 0)
        return true;
    // A journal from a file may not play as its checkpoints say. Their offsets must still rise.
    if ((place && all[place - 1].at.offset > now.offset) ||
        (place < count && all[place].at.offset < now.offset))
        return true;
    checkpoint made;
    if (!checkpoint_make(&made, c->machine, now, err))
        return false;
    made.jump = jump;
    return insert(t, place, &made, err);
}

bool timeline_has_checkpoint(const timeline *t, moment at) {
    return moment_compare(timeline_checkpoint_before(t, at)->at, at) == 0;
}

bool timeline_mark(timeline *t, const cursor *c, error_info *err) {
    return mark(t, c, false, err);
}

bool timeline_begin(timeline *t, const cursor *c, error_info *err) {
    *t = (timeline){.type = c->machine->type, .end = cursor_moment(c)};
    return timeline_mark(t, c, err);
}

void timeline_extend(timeline *t, const cursor *c) {
    // Actions from a file that never fell due stay in the journal.
    if (!timeline_is_ahead(t, c))
        t->end = (moment){c->frame, GREATER(c->offset, t->end.offset), c->machine->now};
}

void timeline_truncate(timeline *t, moment end) {
    size_t kept = count_passed(t, end);
    remove_checkpoints(t, GREATER(kept, 1), t->checkpoints.size / sizeof(checkpoint));
    t->actions.size = LESSER(t->actions.size, end.offset - timeline_start(t).offset);
    t->end = end;
}

static void append(timeline *t, cursor *c, action *a, uint64_t cycle) {
    a->frame = c->frame;
    a->cycle = cycle;
    buffer_add_varint(&t->actions, protobuf_c_message_get_packed_size(&a->base));
    wire_pack(&a->base, &t->actions);
    c->offset = timeline_start(t).offset + t->actions.size;
    t->end = cursor_moment(c);
}

void timeline_record(timeline *t, cursor *c, action *a) {
    append(t, c, a, c->machine->now);
}

void timeline_record_jump(timeline *t, cursor *c, uint64_t cycle, uint32_t player) {
    append(t, c, ACTION(REPLACE, .replace = true, .player = player), cycle);
    // Without the checkpoint the journal would mislead, and so it counts as lost.
    t->actions.failed |= !mark(t, c, true, &(error_info){0});
}

void timeline_drop_optional_checkpoints(timeline *t) {
    size_t count;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = count; i-- > 1;)
        if (!all[i].jump && (!timeline_is_sync_point(t, &all[i]) || all[i].lacks_blobs))
            remove_checkpoints(t, i, i + 1);
}

static void forget_first(timeline *t, size_t count) {
    uint64_t old_start = timeline_start(t).offset;
    remove_checkpoints(t, 0, count);
    size_t dropped = timeline_start(t).offset - old_start;
    if (dropped) {
        t->actions.size -= dropped;
        memmove(t->actions.data, t->actions.data + dropped, t->actions.size);
    }
}

void timeline_forget_before(timeline *t, moment start) {
    size_t count = count_passed(t, start);
    forget_first(t, count ? count - 1 : 0);
}

/// The checkpoint whose loss leaves the shortest gap for its age, or 0 if none may go.
static size_t least_useful(const timeline *t, uint64_t frame) {
    size_t count, best = 0;
    const checkpoint *all = timeline_checkpoints(t, &count);
    // The last sync point is where an older revision's stretch ended.
    size_t last_sync_point = count - 1;
    while (last_sync_point && !timeline_is_sync_point(t, &all[last_sync_point]))
        last_sync_point--;
    double least = 0;
    for (size_t i = 1; i < count; i++) {
        uint64_t at = all[i].at.frame, next = i + 1 < count ? all[i + 1].at.frame : t->end.frame;
        double distance = at < frame ? frame - at : at - frame;
        double worth = (double)(next - all[i - 1].at.frame) / (distance + 1);
        // The one at the end serves those who act on the present of a rewound session.
        bool needed = all[i].jump || i == last_sync_point || moment_compare(all[i].at, t->end) == 0;
        if (!needed && (!best || worth < least)) {
            best = i;
            least = worth;
        }
    }
    return best;
}

/// A copy of a medium counts too, though it has the same contents.
static size_t media_of_the_past(const timeline *t) {
    size_t count, total = 0;
    const checkpoint *all = timeline_checkpoints(t, &count);
    for (size_t i = 0; i + 1 < count; i++)
        for (size_t k = 0; k < all[i].blobs.count; k++)
            if (blob_set_find(&all[i + 1].blobs, &all[i].blobs.items[k]->id) !=
                all[i].blobs.items[k])
                total += all[i].blobs.items[k]->size;
    return total;
}

void timeline_prune(timeline *t, const cursor *c, uint64_t frames, size_t budget,
                    size_t media_budget) {
    enum {
        FEWEST = 3, ///< With fewer, the start could never move up.
    };
    moment now = cursor_moment(c);
    // A replay that is being played keeps its start.
    if (c->frame > frames && !timeline_is_ahead(t, c)) {
        moment oldest = timeline_checkpoint_before(t, moment_of_frame(c->frame - frames))->at;
        oldest.offset = LESSER(oldest.offset, now.offset);
        timeline_forget_before(t, oldest);
    }
    for (;;) {
        size_t count = t->checkpoints.size / sizeof(checkpoint);
        bool over = timeline_bytes(t) > budget;
        size_t spare = over && count > FEWEST ? least_useful(t, c->frame) : 0;
        bool past_is_heavy = (over && count > FEWEST) || t->actions.size > budget ||
                             media_of_the_past(t) > media_budget;
        if (spare && t->actions.size <= budget)
            remove_checkpoints(t, spare, spare + 1);
        else if (past_is_heavy && count_passed(t, now) > 1)
            forget_first(t, 1);
        else
            return;
    }
}
