// Publishing a session, passing its keyboard round, and trying a fork of it.
#include <time.h>

#include "server/rpc/session_factory.h"
#include "server/session/describe.h"

static bool set_sharing(call *c, error_info *err) {
    const Mashzal__Sharing *wanted = c->request->set_sharing->sharing;
    session *s = c->session;
    if (!wanted || (unsigned)wanted->keyboard > MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the keyboard is open, a lease or locked");
    if (s->pupil && (wanted->published || wanted->tryable))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "a pupil's machine cannot be published or tried");
    sharing before = s->sharing;
    s->sharing = (sharing){wanted->keyboard, wanted->published, wanted->tryable};
    if (before.keyboard != wanted->keyboard)
        lease_reset(s);
    if (before.published)
        token_withdraw(s->hall->visitors, s, "it is no longer published");
    session_changed(s);
    session_put(s, &c->batch);
    return call_reply_session(c, err);
}

static bool ask_for_keyboard(seat *st, error_info *err) {
    Mashzal__KeyboardMode mode = lease_mode(st->session);
    if (mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE)
        lease_ask(st);
    return mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE ||
           lease_allows(st->client, st->session, true, err);
}

static bool give_keyboard(const seat *giver, uint32_t person, error_info *err) {
    session *s = giver->session;
    if (s->holder != giver && !client_governs(giver->client, s))
        return error_raise(err, ERROR_NO_KEYBOARD, "the keyboard is not yours to give");
    LIST_EACH (seat, st, &s->seats, in_session) {
        if ((uint32_t)st->client->id == person && client_role(st->client, s) >= ROLE_PLAYER) {
            lease_give(s, st);
            return true;
        }
    }
    return error_raise(err, ERROR_NOT_FOUND, "no player %u is here", person);
}

static bool pass_keyboard(call *c, error_info *err) {
    const Mashzal__Keyboard *wanted = c->request->keyboard;
    seat *st = seat_take(c->client, c->session);
    switch (wanted->action) {
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_KEEP:
        return true;
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK:
        return ask_for_keyboard(st, err);
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_RELEASE:
        lease_release(st);
        return true;
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_GIVE:
        return give_keyboard(st, wanted->person, err);
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_TAKE:
        if (!client_governs(c->client, c->session))
            return error_raise(err, ERROR_FORBIDDEN, "only the %s may take the keyboard",
                               c->session->room ? "teacher" : "owner");
        lease_give(c->session, st);
        return true;
    default:
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no action %d", wanted->action);
    }
}

static bool list_people(call *c, error_info *err) {
    (void)err;
    const session *s = c->session;
    arena memory = {0};
    Mashzal__People all = MASHZAL__PEOPLE__INIT;
    all.people = arena_allocate(&memory, s->seats.count, sizeof(Mashzal__Person *));
    LIST_EACH (seat, st, &s->seats, in_session) {
        role held = client_invited_role(st->client, s);
        if (!held || !(st->attached || st->in_askers.owner || st == s->holder))
            continue;
        Mashzal__Person *person = arena_message(&memory, &mashzal__person__descriptor);
        person->id = st->client->id;
        person->name = (char *)client_name(st->client);
        person->role = (Mashzal__Role)held;
        person->asking = st->in_askers.owner != NULL;
        all.people[all.n_people++] = person;
    }
    bool ok = CALL_REPLY(c, PEOPLE, people, &all);
    arena_free(&memory);
    return ok;
}

static session *trial_of(const client *c) {
    LIST_EACH (seat, st, &c->seats, in_client)
        if (st->transient && st->session->ends)
            return st->session;
    return NULL;
}

static bool check_trial(call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    if (!c->session->sharing.tryable || c->session->ends)
        return error_raise(err, ERROR_FORBIDDEN, "its owner does not let spectators try it");
    const session *own = trial_of(c->client);
    size_t others = 0;
    LIST_EACH (session, s, &c->server->hall.sessions, in_hall)
        others += s->ends && s != own;
    return others < c->limits->trials ||
           error_raise(err, ERROR_AT_CAPACITY, "all %u places for trying are taken; come back soon",
                       c->limits->trials);
}

static bool seed_trial(call *c, runner *r, error_info *err) {
    return life_save_seed(&r->life, false, &((planting *)c->scratch)->seed, err);
}

static void make_trial(planting *p, call *c, seedling *made) {
    (void)p;
    made->session->ends = (uint64_t)time(NULL) + c->limits->trial_seconds;
    made->token->role = ROLE_PLAYER;
    made->secret[0] = 0;
}

static bool sow_trial(call *c, error_info *err) {
    planting *p = c->scratch;
    p->transient = true;
    p->dress = make_trial;
    return check_trial(c, err) && planting_sow(p, c, 1, c->session->name, false, err);
}

static void end_trial(call *c) {
    planting *p = c->scratch;
    session *earlier = trial_of(c->client);
    if (planting_settle(p, c)) {
        client_grant(c->client, p->seedlings->token);
        if (earlier)
            session_close(earlier, "another trial has taken its place");
        planting_reply(p, c);
    }
    planting_free(p);
}

const call_info set_sharing_call = {.before = set_sharing};
const call_info keyboard_call = {.before = pass_keyboard, .after = call_reply_session};
const call_info list_people_call = {.before = list_people};
const call_info try_session_call = {.before = check_trial,
                                    .work = seed_trial,
                                    .after = sow_trial,
                                    .finally = end_trial,
                                    .scratch_bytes = sizeof(planting),
                                    .heavy = true};
