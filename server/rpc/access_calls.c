// Presenting, making and ending tokens.
#include <time.h>

#include "base/version.h"
#include "server/rpc/call.h"
#include "server/session/describe.h"
#include "server/util/log.h"

enum {
    MINUTE = 60000,
};

static throttle *guesses_of(const call *c) {
    return throttle_for(&c->server->wrong_tokens, c->client->connection->address);
}

static bool take_guess(const call *c, throttle *t) {
    return throttle_take(t, uv_now(&c->server->loop), 1, c->limits->wrong_tokens_per_minute,
                         MINUTE);
}

bool call_is_throttled(const call *c) {
    throttle copy = *guesses_of(c);
    return !take_guess(c, &copy);
}

bool call_refuse_guess(call *c, const char *why, error_info *err) {
    if (!take_guess(c, guesses_of(c)))
        return error_raise(err, ERROR_RATE_LIMITED,
                           "too many wrong tokens have come from this address; wait a minute");
    LOG_INFO("wrong token or code", TEXT_FIELD("address", c->client->connection->address));
    return error_raise(err, ERROR_UNAUTHENTICATED, "%s", why);
}

static bool hello(call *c, error_info *err) {
    const Mashzal__Hello *said = c->request->hello;
    client *caller = c->client;
    token *t = said->visitor ? caller->registry->visitors
                             : token_find(&caller->registry->tokens, said->token);
    if (!t || token_has_expired(t))
        return call_refuse_guess(
            c, "the token is wrong, revoked or expired, or its session has closed", err);
    if (!call_check_name(c, said->name, err))
        return false;
    client_grant(caller, t);
    if (*said->name || !caller->name)
        client_rename(caller, *said->name ? said->name : t->label);
    Mashzal__Limits shown = MASHZAL__LIMITS__INIT;
    shown.file_bytes = c->limits->file_bytes;
    shown.text_bytes = c->limits->text_bytes;
    shown.name_bytes = c->limits->name_bytes;
    shown.requests_per_second = c->limits->requests_per_second;
    shown.input_events_per_second = c->limits->input_events_per_second;
    shown.lease_seconds = c->limits->lease_seconds;
    Mashzal__Welcome welcome = MASHZAL__WELCOME__INIT;
    welcome.role = (Mashzal__Role)t->role;
    welcome.session = t->session ? t->session->id : NULL;
    welcome.server_version = (char *)version_text;
    welcome.limits = &shown;
    welcome.person = caller->id;
    welcome.cluster = caller->registry->cluster != NULL;
    return CALL_REPLY(c, WELCOME, welcome, &welcome);
}

static void describe_token(token *t, Mashzal__Invitation *to) {
    to->id = t->id;
    to->role = (Mashzal__Role)t->role;
    to->label = t->label;
    to->expires_unix_seconds = t->expires;
}

/// Those of the call's session or, if it names none, of the staff.
static list *tokens_of(const call *c) {
    return c->session ? &c->session->tokens : &c->client->registry->staff;
}

static token *find_token(const call *c, const char *id) {
    LIST_EACH (token, t, tokens_of(c), in_session)
        if (strcmp(t->id, id) == 0)
            return t;
    return NULL;
}

static void withdraw_unless_stored(call *c) {
    token *t = c->job.error.code ? find_token(c, c->scratch) : NULL;
    if (t)
        registry_revoke(c->client->registry, t, "");
}

static bool check_invitation(const call *c, role wanted, error_info *err) {
    if (!c->session)
        return wanted == ROLE_TEACHER || wanted == ROLE_ADMIN ||
               error_raise(err, ERROR_INVALID_ARGUMENT,
                           "name a session, or invite a teacher or an admin");
    if (wanted != ROLE_SPECTATOR && wanted != ROLE_PLAYER && wanted != ROLE_OWNER)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "an invitation to a session is for a spectator, a player or an owner");
    return c->session->tokens.count < c->limits->invitations ||
           error_raise(err, ERROR_AT_CAPACITY,
                       "the session is at its limit of %u invitations; revoke one",
                       c->limits->invitations);
}

static bool make_invitation(call *c, error_info *err) {
    const Mashzal__Invite *invite = c->request->invite;
    role wanted = (role)invite->role;
    if (!check_invitation(c, wanted, err) || !call_check_name(c, invite->label, err))
        return false;
    char secret[SECRET_LENGTH + 1];
    Mashzal__Invitation invitation = MASHZAL__INVITATION__INIT;
    const char *label = *invite->label || c->session ? invite->label : role_name(wanted);
    token *t = token_issue(&c->client->registry->tokens, wanted, label, secret);
    t->session = c->session;
    t->expires = invite->seconds ? (uint64_t)time(NULL) + invite->seconds : 0;
    list_append(tokens_of(c), &t->in_session);
    token_put(t, &c->batch);
    memcpy(c->scratch, t->id, sizeof t->id);
    describe_token(t, &invitation);
    invitation.token = secret;
    return CALL_REPLY(c, INVITATION, invitation, &invitation);
}

static bool list_invitations(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    Mashzal__InvitationList all = MASHZAL__INVITATION_LIST__INIT;
    all.invitations = arena_messages(&memory, &mashzal__invitation__descriptor, tokens_of(c)->count,
                                     &all.n_invitations);
    Mashzal__Invitation **next = all.invitations;
    LIST_EACH (token, t, tokens_of(c), in_session)
        describe_token(t, *next++);
    bool ok = CALL_REPLY(c, INVITATIONS, invitations, &all);
    arena_free(&memory);
    return ok;
}

static bool revoke_token(call *c, error_info *err) {
    const char *id = c->request->revoke->invitation;
    token *t = find_token(c, id);
    if (!t)
        return error_raise(err, ERROR_NOT_FOUND, "there is no invitation \"%.40s\"", id);
    token_put_deletion(t, &c->batch);
    registry_revoke(c->client->registry, t, "the link was revoked");
    return true;
}

const call_stages hello_call = {.before = hello};
const call_stages invite_call = {
    .before = make_invitation, .finally = withdraw_unless_stored, .scratch_bytes = ID_LENGTH + 1};
const call_stages list_invitations_call = {.before = list_invitations};
const call_stages revoke_call = {.before = revoke_token};
