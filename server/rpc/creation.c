#include "server/rpc/creation.h"

#include "server/engine/present.h"
#include "server/rpc/library_access.h"
#include "server/rpc/service.h"
#include "server/rpc/setup.h"

bool creation_check(call *c, const Mashzal__CreateSession *create, error_info *err) {
    ((creation *)c->scratch)->request = create;
    if ((create->snapshot != NULL) + (create->replay != NULL) + (*create->item != 0) > 1)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "give only one of a snapshot, an item and a replay");
    return call_check_name(c, create->name, err) &&
           registry_has_capacity(&call_service(c)->registry, 1, err) &&
           (!*create->item ||
            call_fetch_item(c, create->item, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, NULL, err));
}

static bool open_replay(call *c, creation *made, error_info *err) {
    const Mashzal__CreateSession *create = made->request;
    replay *opened = &made->replay;
    session_state *st = &made->state;
    bool ok = setup_open_replay(c, create->replay, create->roms, create->n_roms, opened, err);
    *st = (session_state){
        .timeline = opened->timeline, .paused = true, .speed_percent = SPEED_NORMAL};
    opened->timeline = (timeline){0};
    return ok && timeline_rewind(&st->timeline, &st->cursor, moment_of_frame(0), err);
}

/// Playing it through once lays the checkpoints that make seeking quick.
static bool play_replay_through(call *c, creation *made, error_info *err) {
    session_state *st = &made->state;
    if (!st->cursor.machine)
        return !open_replay(c, made, err);
    if (!session_state_play(st, st->timeline.end, c->limits))
        return false;
    timeline_extend(&st->timeline, &st->cursor);
    present_mark(st);
    st->pause_at_end = true;
    if (made->replay.revision != st->timeline.type->revision)
        st->warning.kind = replay_ends_in(&made->replay, st->cursor.machine)
                               ? WARNING_KIND(OLDER_REPLAY)
                               : WARNING_KIND(REPLAY_ENDS_DIFFERENTLY);
    if (made->replay.open_at_end ||
        timeline_rewind(&st->timeline, &st->cursor, moment_of_frame(0), err))
        saved_state_take(st, true, &made->factory.initial, err);
    return true;
}

bool creation_make_machine(call *c, error_info *err) {
    const Mashzal__CreateSession *create = ((creation *)c->scratch)->request;
    if (create->replay)
        return play_replay_through(c, c->scratch, err);
    bool restored = create->snapshot || *create->item;
    setup_changes all = {create->settings, create->n_settings, create->roms, create->n_roms,
                         .prefer_originals = !restored};
    machine *m = restored ? setup_open_snapshot(c, create->snapshot, create->machine, err)
                          : setup_make_machine(c, create->machine, &all, err);
    if (m && restored && !setup_change(c, m, &all, err))
        machine_free(m);
    else
        session_factory_take_machine(&((creation *)c->scratch)->factory, m, create->paused, err);
    return true;
}

bool creation_reserve(call *c, error_info *err) {
    creation *made = c->scratch;
    made->factory.transient = made->request->transient;
    return session_factory_reserve(&made->factory, c, 1, made->request->name, false, err);
}
