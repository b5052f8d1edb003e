#include "server/classroom/join_calls.h"

#include <stdlib.h>

#include "server/classroom/join_codes.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/rpc/login_limit.h"
#include "server/rpc/service.h"
#include "server/rpc/session_factory.h"
#include "server/session/access.h"
#include "server/session/persistence.h"
#include "server/session/token_records.h"

enum {
    MOST_WRONG_PINS = 5, ///< For one pupil, from anywhere, in PIN_MILLISECONDS.
    PIN_MILLISECONDS = 600000,
    MOST_DEVICES = 8,
    MINUTE = 60000,
    JOINING_BYTES = 256 << 10, ///< The room's start, as it is fetched and as it is stored again.
};

typedef struct joining {
    session_factory factory;
    buffer name;
    char room[ID_LENGTH + 1];
    bool paused;
    uint64_t start_changes;
    char secret[SECRET_LENGTH + 1]; ///< Set for one who comes back.
} joining;

static bool reply_joined(call *c, const pupil *p, char *secret) {
    arena memory = {0};
    Mashzal__Joined joined = MASHZAL__JOINED__INIT;
    joined.token = secret;
    joined.room = room_describe(&memory, room_of(p->session), p);
    bool ok = CALL_REPLY(c, JOINED, joined, &joined);
    arena_free(&memory);
    return ok;
}

static void sign_out_oldest(call *c, session *s) {
    token *oldest = NULL;
    size_t devices = 0;
    LIST_EACH (token, t, &s->tokens, in_session)
        if (t->role == ROLE_OWNER && !devices++)
            oldest = t;
    if (devices < MOST_DEVICES)
        return;
    token_put_deletion(oldest, &c->batch);
    registry_revoke(s->registry, oldest, "the pupil has joined from too many other devices");
}

static bool refuse_name(error_info *err) {
    return error_raise(err, ERROR_NAME_TAKEN,
                       "a pupil of that name is here; give your PIN, or choose another name");
}

static bool check_pin(const call *c, pupil *p, error_info *err) {
    const char *pin = c->request->join_room->pin;
    if (!*pin || !p->session->open)
        return refuse_name(err);
    throttle counted = p->wrong_pins;
    if (!throttle_take(&counted, uv_now(&call_service(c)->loop), 1, MOST_WRONG_PINS,
                       PIN_MILLISECONDS))
        return error_raise(
            err, ERROR_RATE_LIMITED,
            "too many wrong PINs; wait two minutes, or ask the teacher for a new one");
    if (pin_matches(pin, p->pin))
        return true;
    p->wrong_pins = counted;
    return error_raise(err, ERROR_UNAUTHENTICATED, "the PIN is wrong; the teacher can see it");
}

static bool rejoin(call *c, pupil *p, error_info *err) {
    joining *j = c->scratch;
    if (!check_pin(c, p, err))
        return false;
    sign_out_oldest(c, p->session);
    token_put(session_invite(p->session, ROLE_OWNER, "", j->secret), &c->batch);
    return reply_joined(c, p, j->secret);
}

static bool check_new_pupil(const call *c, const room *rm, const char *name, error_info *err) {
    if (room_find_pupil(rm, name))
        return refuse_name(err);
    if (!rm->joining)
        return error_raise(err, ERROR_FORBIDDEN, "the teacher has closed the room to new pupils");
    return rm->pupils.count < c->limits->room_pupils ||
           error_raise(err, ERROR_AT_CAPACITY, "the room is full, with %u pupils",
                       c->limits->room_pupils);
}

/// Staff may enrol a whole class.
static bool count_new_pupil(const call *c, error_info *err) {
    uint32_t most = c->limits->new_pupils_per_minute;
    return c->budget->holder.standing == STANDING_STAFF ||
           throttle_take(&rpc_client_of(call_client(c))->new_pupils, uv_now(&call_service(c)->loop),
                         1, most, MINUTE) ||
           error_raise(err, ERROR_RATE_LIMITED,
                       "one connection may bring %u new pupils a minute; wait a little", most);
}

static bool has_right_pin(const call *c, const room *rm) {
    const Mashzal__JoinRoom *wanted = c->request->join_room;
    if (!*wanted->pin || !call_check_name(c, wanted->name, &(error_info){0}))
        return false;
    buffer name = {0};
    pupil_name_tidy(wanted->name, &name);
    pupil *p = room_find_pupil(rm, buffer_text(&name));
    buffer_free(&name);
    return p && check_pin(c, p, &(error_info){0});
}

/// A code is short enough to be guessed at, so from an address that has sent too many wrong ones
/// even the right one is refused. That spares the addresses that the room knows, and those
/// who have a name and its PIN as well.
room *call_find_room(const call *c) {
    const char *address = call_client(c)->connection->address;
    room *rm = room_find(call_client(c)->registry, c->request->join_room->code);
    if (!rm || !rm->teacher_session->open ||
        (call_is_guessing_codes(c) && !room_knows_address(rm, address) && !has_right_pin(c, rm)))
        return NULL;
    room_add_address(rm, address);
    return rm;
}

static bool check_join(call *c, error_info *err) {
    const Mashzal__JoinRoom *wanted = c->request->join_room;
    joining *j = c->scratch;
    room *rm = call_find_room(c);
    if (!rm)
        return call_refuse_code(c, err);
    if (!call_check_name(c, wanted->name, err))
        return false;
    pupil_name_tidy(wanted->name, &j->name);
    const char *name = buffer_text(&j->name);
    if (!*name)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "give your name");
    pupil *known = room_find_pupil(rm, name);
    if (known)
        return rejoin(c, known, err);
    if (*wanted->pin)
        return error_raise(err, ERROR_NOT_FOUND,
                           "no pupil has that name; spell it as before, or join without a PIN");
    if (!check_new_pupil(c, rm, name, err) || !count_new_pupil(c, err) ||
        !call_hold(c, JOINING_BYTES, err))
        return false;
    memcpy(j->room, rm->teacher_session->id, sizeof j->room);
    j->paused = rm->paused;
    j->start_changes = rm->start_changes;
    room_get_start(rm, &c->batch);
    return true;
}

static bool make_machine(call *c, error_info *err) {
    joining *j = c->scratch;
    if (*j->room)
        session_factory_take_machine(&j->factory, room_open_start(&c->batch, err), j->paused, err);
    return true;
}

static void admit_pupil(session_factory *p, call *c, new_session *made) {
    const joining *j = CONTAINER_OF(p, joining, factory);
    room_admit(room_of(session_find(&call_service(c)->registry, j->room)), made->session);
}

static bool refuse_closed(error_info *err) {
    return error_raise(err, ERROR_CANCELLED, "the room was closed");
}

static bool reserve_pupil(call *c, error_info *err) {
    joining *j = c->scratch;
    if (!*j->room)
        return true;
    const session *teacher_session = session_find(&call_service(c)->registry, j->room);
    if (!teacher_session)
        return refuse_closed(err);
    const char *name = buffer_text(&j->name);
    j->factory.init = admit_pupil;
    return check_new_pupil(c, room_of(teacher_session), name, err) &&
           session_factory_reserve(&j->factory, c, 1, name, false, err);
}

static bool toggle_pause(job *j, runner *r) {
    (void)j;
    runner_state(r)->paused = !runner_state(r)->paused;
    return true;
}

static void free_job(mailbox_entry *l) {
    free(CONTAINER_OF(l, job, done));
}

/// The teacher may have paused or resumed the room while the machine was being made.
static void catch_up(session *s, bool paused) {
    if (room_of(s)->paused == paused)
        return;
    job *toggle = must_allocate(1, sizeof *toggle);
    *toggle = (job){.done = {.deliver = free_job}, .work = toggle_pause};
    session_submit(s, toggle);
}

static void end_joining(call *c) {
    joining *j = c->scratch;
    new_session *made = j->factory.sessions;
    const pupil *p = made ? pupil_of(made->session) : NULL;
    if (made && !p)
        refuse_closed(&c->job.error);
    // The hand-out has passed this pupil by, and the machine was made before it.
    if (p && p->membership.room->start_changes != j->start_changes)
        error_set(&c->job.error, ERROR_UNAVAILABLE,
                  "the teacher has just handed something out; join again");
    if (session_factory_commit(&j->factory, c) && p) {
        catch_up(made->session, j->paused);
        room_changed(room_of(made->session));
        reply_joined(c, p, made->secret);
    }
    session_factory_free(&j->factory);
    buffer_free(&j->name);
}

const rpc_method join_methods[] = {
    RPC(JOIN_ROOM, ROLE_NONE, SCOPE_SERVER, RULE_NONE, ROUTE_ROOM, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = check_join, .background = make_machine, .after = reserve_pupil,
        .finally = end_joining, .scratch_bytes = sizeof(joining)),
    RPC_END,
};
