// Making sessions: new, from a snapshot, from a replay, for a room, or as forks.
#include "server/classroom/room.h"
#include "server/rpc/session_factory.h"
#include "server/rpc/setup.h"

enum {
    MOST_FORKS = 1000,
};

typedef struct creation {
    session_factory factory;
    session_state state; ///< Of a replay, while it is played through.
    bool open_at_end;
    char source_name[MEDIA_NAME_BYTES];
} creation;

static const Mashzal__CreateSession *creation_request(const call *c) {
    return c->request->call_case == MASHZAL__REQUEST__CALL_OPEN_ROOM
               ? c->request->open_room->machine
               : c->request->create_session;
}

static bool check_creation(call *c, error_info *err) {
    const Mashzal__CreateSession *create = creation_request(c);
    if ((create->snapshot != NULL) + (create->replay != NULL) + (*create->item != 0) > 1)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "give only one of a snapshot, an item and a replay");
    return call_check_name(c, create->name, err) &&
           registry_has_capacity(&c->server->registry, 1, err) &&
           (!*create->item ||
            call_fetch_item(c, create->item, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, NULL, err));
}

static bool open_replay(call *c, creation *made, error_info *err) {
    const Mashzal__CreateSession *create = creation_request(c);
    replay opened = {0};
    session_state *st = &made->state;
    bool ok = setup_open_replay(c, create->replay, create->roms, create->n_roms, &opened, err);
    *st =
        (session_state){.timeline = opened.timeline, .paused = true, .speed_percent = SPEED_NORMAL};
    made->open_at_end = opened.open_at_end;
    buffer_free(&opened.checks);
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
    st->pause_at_end = true;
    if (made->open_at_end || timeline_rewind(&st->timeline, &st->cursor, moment_of_frame(0), err))
        saved_state_take(st, true, &made->factory.initial, err);
    return true;
}

static bool make_machine(call *c, error_info *err) {
    const Mashzal__CreateSession *create = creation_request(c);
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

static bool reserve_session(call *c, error_info *err) {
    creation *made = c->scratch;
    made->factory.transient = creation_request(c)->transient;
    return session_factory_reserve(&made->factory, c, 1, creation_request(c)->name, false, err);
}

static void end_creation(call *c) {
    creation *made = c->scratch;
    if (session_factory_commit(&made->factory, c))
        session_factory_reply(&made->factory, c);
    session_factory_free(&made->factory);
    session_state_free(&made->state);
}

static bool check_room(call *c, error_info *err) {
    const Mashzal__CreateSession *create = creation_request(c);
    if (!create || create->transient || create->replay)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "a room needs a machine or a snapshot, and cannot be transient");
    return check_creation(c, err);
}

static void make_room(session_factory *p, call *c, new_session *made) {
    (void)p;
    room_new(made->session, client_server_token(c->client)->id);
}

static bool reserve_room(call *c, error_info *err) {
    session_factory *p = &((creation *)c->scratch)->factory;
    const token *server_token = client_server_token(c->client);
    if (!server_token || server_token->role < ROLE_TEACHER)
        return error_raise(err, ERROR_CANCELLED, "the teacher has gone");
    size_t count = 0;
    LIST_EACH (room, rm, &c->server->registry.rooms, in_registry)
        count += strcmp(rm->teacher, server_token->id) == 0;
    if (server_token->role == ROLE_TEACHER && count >= c->limits->teacher_rooms)
        return error_raise(err, ERROR_AT_CAPACITY, "a teacher may have %u rooms; close one",
                           c->limits->teacher_rooms);
    p->init = make_room;
    if (!reserve_session(c, err))
        return false;
    room_put_start(p->sessions->session->room, &p->initial, &c->batch);
    return true;
}

static void end_room(call *c) {
    session_factory *p = &((creation *)c->scratch)->factory;
    if (session_factory_commit(p, c)) {
        c->session = p->sessions->session;
        call_reply_room(c, &c->job.error);
    }
    session_factory_free(p);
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
        !registry_has_capacity(&c->server->registry, wanted->count, err) ||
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
    return saved_state_of_present(&r->state, c->request->fork->paused, &made->factory.initial, err);
}

static bool fork_item(call *c, error_info *err) {
    if (*c->request->fork->item)
        session_factory_take_machine(&((creation *)c->scratch)->factory,
                                     setup_open_snapshot(c, NULL, "", err),
                                     c->request->fork->paused, err);
    return true;
}

static bool reserve_forks(call *c, error_info *err) {
    const Mashzal__Fork *wanted = c->request->fork;
    creation *made = c->scratch;
    made->factory.transient = wanted->transient;
    made->factory.anywhere = !wanted->transient;
    return session_factory_reserve(&made->factory, c, wanted->count,
                                   *wanted->name ? wanted->name : made->source_name, true, err);
}

static void end_fork(call *c) {
    session_factory *p = &((creation *)c->scratch)->factory;
    if (session_factory_commit(p, c)) {
        arena memory = {0};
        Mashzal__Forked forked = MASHZAL__FORKED__INIT;
        forked.sessions =
            arena_messages(&memory, &mashzal__created__descriptor, p->count, &forked.n_sessions);
        for (size_t i = 0; i < p->count; i++)
            session_factory_describe(&p->sessions[i], c, &memory, forked.sessions[i]);
        CALL_REPLY(c, FORKED, forked, &forked);
        arena_free(&memory);
    }
    session_factory_free(p);
}

const call_stages create_session_call = {.before = check_creation,
                                         .background = make_machine,
                                         .after = reserve_session,
                                         .finally = end_creation,
                                         .scratch_bytes = sizeof(creation)};
const call_stages open_room_call = {.before = check_room,
                                    .background = make_machine,
                                    .after = reserve_room,
                                    .finally = end_room,
                                    .scratch_bytes = sizeof(creation)};
const call_stages fork_call = {.before = check_fork,
                               .work = fork_session,
                               .background = fork_item,
                               .after = reserve_forks,
                               .finally = end_fork,
                               .scratch_bytes = sizeof(creation)};
