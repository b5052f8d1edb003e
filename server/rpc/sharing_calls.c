#include "server/rpc/sharing_calls.h"

#include <time.h>

#include "server/rpc/service.h"
#include "server/rpc/session_calls.h"
#include "server/rpc/session_factory.h"
#include "server/session/access.h"
#include "server/session/keyboard_lock.h"
#include "server/session/participant.h"
#include "server/session/records.h"
#include "server/session/shut_out.h"

static bool set_sharing(call *c, error_info *err) {
    const Mashzal__Sharing *wanted = c->request->set_sharing->sharing;
    session *s = call_session(c);
    if (!wanted || (unsigned)wanted->keyboard > MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LOCKED)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the keyboard is open, a lease or locked");
    sharing before = s->sharing;
    s->sharing = (sharing){wanted->keyboard, wanted->published, wanted->tryable};
    if (before.keyboard != wanted->keyboard)
        keyboard_lock_reset(s);
    if (before.keyboard != wanted->keyboard &&
        wanted->keyboard != MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_OPEN)
        shut_out_players(s);
    if (before.published)
        token_withdraw(s->registry->visitors, s, "it is no longer published");
    session_changed(s);
    session_put(s, &c->batch);
    return call_reply_session(c, err);
}

static bool ask_for_keyboard(participant *part, error_info *err) {
    Mashzal__KeyboardMode mode = keyboard_lock_mode(part->session);
    if (mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE)
        keyboard_lock_ask(part);
    return mode == MASHZAL__KEYBOARD_MODE__KEYBOARD_MODE_LEASE ||
           keyboard_lock_allows(part->client, part->session, true, err);
}

static bool give_keyboard(const participant *giver, uint32_t person, error_info *err) {
    session *s = giver->session;
    if (s->holder != giver && !client_manages(giver->client, s))
        return error_raise(err, ERROR_NO_KEYBOARD, "the keyboard is not yours to give");
    LIST_EACH (participant, part, &s->participants, in_session) {
        if ((uint32_t)part->client->id == person && client_role(part->client, s) >= ROLE_PLAYER) {
            keyboard_lock_give(s, part);
            return true;
        }
    }
    return error_raise(err, ERROR_NOT_FOUND, "no player %u is here", person);
}

static bool pass_keyboard(call *c, error_info *err) {
    const Mashzal__Keyboard *wanted = c->request->keyboard;
    participant *part = participant_get(call_client(c), call_session(c));
    switch (wanted->action) {
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_KEEP:
        return true;
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_ASK:
        return ask_for_keyboard(part, err);
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_RELEASE:
        keyboard_lock_release(part);
        return true;
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_GIVE:
        return give_keyboard(part, wanted->person, err);
    case MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_TAKE:
        if (!client_manages(call_client(c), call_session(c)))
            return error_raise(err, ERROR_FORBIDDEN, "only the %s may take the keyboard",
                               role_name(call_session(c)->manager_role));
        keyboard_lock_give(call_session(c), part);
        shut_out_players(call_session(c));
        return true;
    default:
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no action %d", wanted->action);
    }
}

static bool list_people(call *c, error_info *err) {
    (void)err;
    const session *s = call_session(c);
    arena memory = {0};
    Mashzal__People all = MASHZAL__PEOPLE__INIT;
    all.people = arena_allocate(&memory, s->participants.count, sizeof(Mashzal__Person *));
    LIST_EACH (participant, part, &s->participants, in_session) {
        role held = client_invited_role(part->client, s);
        if (!held || !(part->attached || part->in_keyboard_queue.owner || part == s->holder))
            continue;
        Mashzal__Person *person = arena_message(&memory, &mashzal__person__descriptor);
        person->id = part->client->id;
        person->name = (char *)client_name(part->client);
        person->role = (Mashzal__Role)held;
        person->asking = part->in_keyboard_queue.owner != NULL;
        all.people[all.n_people++] = person;
    }
    bool ok = CALL_REPLY(c, PEOPLE, people, &all);
    arena_free(&memory);
    return ok;
}

static session *trial_of(const client *c) {
    LIST_EACH (participant, part, &c->participants, in_client)
        if (part->transient && part->session->ends)
            return part->session;
    return NULL;
}

static bool check_trial(call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    if (!call_session(c)->sharing.tryable || call_session(c)->ends)
        return error_raise(err, ERROR_FORBIDDEN, "its owner does not let spectators try it");
    const session *own = trial_of(call_client(c));
    size_t others = 0;
    LIST_EACH (session, s, &call_service(c)->registry.sessions, in_registry)
        others += s->ends && s != own;
    return others < c->limits->trials ||
           error_raise(err, ERROR_AT_CAPACITY, "all %u places for trying are taken; come back soon",
                       c->limits->trials);
}

static bool save_for_trial(call *c, runner *r, error_info *err) {
    return saved_state_of_machine(runner_machine(r), false,
                                  &((session_factory *)c->scratch)->initial, err);
}

static void make_trial(session_factory *p, call *c, new_session *made) {
    (void)p;
    made->session->ends = (uint64_t)time(NULL) + c->limits->trial_seconds;
    made->token->role = ROLE_PLAYER;
    made->secret[0] = 0;
}

static bool reserve_trial(call *c, error_info *err) {
    session_factory *p = c->scratch;
    p->transient = true;
    p->init = make_trial;
    return check_trial(c, err) &&
           session_factory_reserve(p, c, 1, call_session(c)->name, false, err);
}

static void commit_trial(call *c) {
    session_factory *p = c->scratch;
    session *earlier = trial_of(call_client(c));
    if (session_factory_commit(p, c)) {
        client_grant(call_client(c), p->sessions->token);
        if (earlier)
            session_close(earlier, "another trial has taken its place");
        session_factory_reply(p, c);
    }
    session_factory_free(p);
}

static bool end_trial(call *c, error_info *err) {
    if (call_session(c) != trial_of(call_client(c)))
        return error_raise(err, ERROR_INVALID_ARGUMENT, "this is not a copy that you are trying");
    session_close(call_session(c), "the spectator has left it");
    return true;
}

const rpc_method sharing_methods[] = {
    RPC(SET_SHARING, ROLE_OWNER, SCOPE_SESSION, RULE_MANAGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = set_sharing),
    RPC(KEYBOARD, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = pass_keyboard, .after = call_reply_session),
    RPC(LIST_PEOPLE, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = list_people),
    RPC(TRY_SESSION, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED,
        COST_HEAVY, KEEPS_FUTURE, .before = check_trial, .work = save_for_trial,
        .after = reserve_trial, .finally = commit_trial, .scratch_bytes = sizeof(session_factory)),
    RPC(END_TRIAL, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = end_trial),
    RPC_END,
};
