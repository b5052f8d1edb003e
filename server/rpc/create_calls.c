// Making sessions: new, from a snapshot, from a replay, for a room, or as forks.
#include "server/classroom/room.h"
#include "server/rpc/session_factory.h"
#include "server/rpc/setup.h"

enum {
    MOST_FORKS = 1000,
};

typedef struct creation {
    planting planting;
    life life; ///< Of a replay, while it is played through.
    bool open_at_end;
    char source_name[MEDIA_NAME_BYTES];
} creation;

static const Mashzal__CreateSession *wish_of(const call *c) {
    return c->request->call_case == MASHZAL__REQUEST__CALL_OPEN_ROOM
               ? c->request->open_room->machine
               : c->request->create_session;
}

static bool check_creation(call *c, error_info *err) {
    const Mashzal__CreateSession *create = wish_of(c);
    if ((create->snapshot != NULL) + (create->replay != NULL) + (*create->item != 0) > 1)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "give only one of a snapshot, an item and a replay");
    return call_check_name(c, create->name, err) && hall_has_room(&c->server->hall, 1, err) &&
           (!*create->item ||
            call_fetch_item(c, create->item, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, NULL, err));
}

static bool open_replay(call *c, creation *made, error_info *err) {
    const Mashzal__CreateSession *create = wish_of(c);
    replay opened = {0};
    life *l = &made->life;
    bool ok = setup_open_replay(c, create->replay, create->roms, create->n_roms, &opened, err);
    *l = (life){.timeline = opened.timeline, .paused = true, .speed_percent = SPEED_NORMAL};
    made->open_at_end = opened.open_at_end;
    buffer_free(&opened.checks);
    return ok && timeline_rewind(&l->timeline, &l->cursor, moment_of_frame(0), err);
}

/// Playing it through once lays the checkpoints that make seeking quick.
static bool play_replay_through(call *c, creation *made, error_info *err) {
    life *l = &made->life;
    if (!l->cursor.machine)
        return !open_replay(c, made, err);
    if (!life_play(l, l->timeline.end, c->limits))
        return false;
    timeline_extend(&l->timeline, &l->cursor);
    l->pause_at_end = true;
    if (made->open_at_end || timeline_rewind(&l->timeline, &l->cursor, moment_of_frame(0), err))
        life_save(l, true, &made->planting.seed, err);
    return true;
}

static bool make_machine(call *c, error_info *err) {
    const Mashzal__CreateSession *create = wish_of(c);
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
        planting_take(&((creation *)c->scratch)->planting, m, create->paused, err);
    return true;
}

static bool sow_one(call *c, error_info *err) {
    creation *made = c->scratch;
    made->planting.transient = wish_of(c)->transient;
    return planting_sow(&made->planting, c, 1, wish_of(c)->name, false, err);
}

static void end_creation(call *c) {
    creation *made = c->scratch;
    if (planting_settle(&made->planting, c))
        planting_reply(&made->planting, c);
    planting_free(&made->planting);
    life_free(&made->life);
}

static bool check_room(call *c, error_info *err) {
    const Mashzal__CreateSession *create = wish_of(c);
    if (!create || create->transient || create->replay)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "a room needs a machine or a snapshot, and cannot be transient");
    return check_creation(c, err);
}

static void make_desk(planting *p, call *c, seedling *made) {
    (void)p;
    room_new(made->session, client_office(c->client)->id);
}

static bool sow_room(call *c, error_info *err) {
    planting *p = &((creation *)c->scratch)->planting;
    const token *office = client_office(c->client);
    if (!office || office->role < ROLE_TEACHER)
        return error_raise(err, ERROR_CANCELLED, "the teacher has gone");
    size_t count = 0;
    LIST_EACH (room, rm, &c->server->hall.rooms, in_hall)
        count += strcmp(rm->teacher, office->id) == 0;
    if (office->role == ROLE_TEACHER && count >= c->limits->teacher_rooms)
        return error_raise(err, ERROR_AT_CAPACITY, "a teacher may have %u rooms; close one",
                           c->limits->teacher_rooms);
    p->dress = make_desk;
    if (!sow_one(c, err))
        return false;
    room_put_start(p->seedlings->session->room, &p->seed, &c->batch);
    return true;
}

static void end_room(call *c) {
    planting *p = &((creation *)c->scratch)->planting;
    if (planting_settle(p, c)) {
        c->session = p->seedlings->session;
        call_reply_room(c, &c->job.error);
    }
    planting_free(p);
}

static bool check_fork(call *c, error_info *err) {
    const Mashzal__Fork *wanted = c->request->fork;
    creation *made = c->scratch;
    if (wanted->count < 1 || wanted->count > MOST_FORKS)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "make from 1 to %d forks, not %u",
                           MOST_FORKS, wanted->count);
    if (!*wanted->item && !c->session)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "name a session or a snapshot to fork");
    const item *source = NULL;
    if (!call_check_name(c, wanted->name, err) ||
        !hall_has_room(&c->server->hall, wanted->count, err) ||
        (*wanted->item &&
         !call_fetch_item(c, wanted->item, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, &source, err)))
        return false;
    snprintf(made->source_name, sizeof made->source_name, "%s",
             source ? source->info->name : c->session->name);
    if (source)
        c->session = NULL;
    return true;
}

static bool fork_session(call *c, runner *r, error_info *err) {
    creation *made = c->scratch;
    return life_save_seed(&r->life, c->request->fork->paused, &made->planting.seed, err);
}

static bool fork_item(call *c, error_info *err) {
    if (*c->request->fork->item)
        planting_take(&((creation *)c->scratch)->planting, setup_open_snapshot(c, NULL, "", err),
                      c->request->fork->paused, err);
    return true;
}

static bool sow_forks(call *c, error_info *err) {
    const Mashzal__Fork *wanted = c->request->fork;
    creation *made = c->scratch;
    made->planting.transient = wanted->transient;
    made->planting.anywhere = !wanted->transient;
    return planting_sow(&made->planting, c, wanted->count,
                        *wanted->name ? wanted->name : made->source_name, true, err);
}

static void end_fork(call *c) {
    planting *p = &((creation *)c->scratch)->planting;
    if (planting_settle(p, c)) {
        arena memory = {0};
        Mashzal__Forked forked = MASHZAL__FORKED__INIT;
        forked.sessions =
            arena_messages(&memory, &mashzal__created__descriptor, p->count, &forked.n_sessions);
        for (size_t i = 0; i < p->count; i++)
            planting_describe(&p->seedlings[i], c, &memory, forked.sessions[i]);
        CALL_REPLY(c, FORKED, forked, &forked);
        arena_free(&memory);
    }
    planting_free(p);
}

const call_info create_session_call = {.before = check_creation,
                                       .chore = make_machine,
                                       .after = sow_one,
                                       .finally = end_creation,
                                       .scratch_bytes = sizeof(creation)};
const call_info open_room_call = {.before = check_room,
                                  .chore = make_machine,
                                  .after = sow_room,
                                  .finally = end_room,
                                  .scratch_bytes = sizeof(creation)};
const call_info fork_call = {.before = check_fork,
                             .work = fork_session,
                             .chore = fork_item,
                             .after = sow_forks,
                             .finally = end_fork,
                             .scratch_bytes = sizeof(creation)};
