// Presenting, making and ending tokens.
#include "base/version.h"
#include "server/log.h"
#include "server/rpc/call.h"
#include "server/session/describe.h"

static bool refuse_token(call *c, error_info *err) {
    enum {
        MINUTE = 60000,
    };
    server *s = c->client->server;
    const char *address = c->client->connection->address;
    if (!throttle_take(throttle_for(&s->wrong_tokens, address), uv_now(&s->loop), 1,
                       c->limits->wrong_tokens_per_minute, MINUTE))
        return error_raise(err, ERROR_RATE_LIMITED,
                           "too many wrong tokens have come from this address; wait a minute");
    log_info("a wrong token came from %s", address);
    return error_raise(err, ERROR_UNAUTHENTICATED,
                       "the token is wrong or revoked, or its session has closed");
}

static bool hello(call *c, error_info *err) {
    token *t = token_find(&c->client->hall->tokens, c->request->hello->token);
    if (!t)
        return refuse_token(c, err);
    client_grant(c->client, t);
    Mashzal__Limits shown = MASHZAL__LIMITS__INIT;
    shown.file_bytes = c->limits->file_bytes;
    shown.text_bytes = c->limits->text_bytes;
    shown.name_bytes = c->limits->name_bytes;
    shown.requests_per_second = c->limits->requests_per_second;
    shown.input_events_per_second = c->limits->input_events_per_second;
    Mashzal__Welcome welcome = MASHZAL__WELCOME__INIT;
    welcome.role = (Mashzal__Role)t->role;
    welcome.session = t->session ? t->session->id : NULL;
    welcome.server_version = (char *)version_text;
    welcome.limits = &shown;
    return CALL_REPLY(c, WELCOME, welcome, &welcome);
}

static void describe_token(token *t, Mashzal__Invitation *to) {
    to->id = t->id;
    to->role = (Mashzal__Role)t->role;
    to->label = t->label;
}

static token *find_token(const session *s, const char *id) {
    LIST_EACH (token, t, &s->tokens, in_session)
        if (strcmp(t->id, id) == 0)
            return t;
    return NULL;
}

static void withdraw_unless_stored(call *c) {
    token *t = c->job.error.code && c->session ? find_token(c->session, c->scratch) : NULL;
    if (t)
        hall_revoke(c->client->hall, t, "");
}

static bool make_invitation(call *c, error_info *err) {
    const Mashzal__Invite *invite = c->request->invite;
    role wanted = (role)invite->role;
    if (wanted != ROLE_SPECTATOR && wanted != ROLE_PLAYER && wanted != ROLE_OWNER)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "an invitation is for a spectator, a player or an owner");
    if (!call_check_name(c, invite->label, err))
        return false;
    if (c->session->tokens.count >= c->limits->invitations)
        return error_raise(err, ERROR_AT_CAPACITY,
                           "the session is at its limit of %u invitations; revoke one",
                           c->limits->invitations);
    char secret[SECRET_LENGTH + 1];
    Mashzal__Invitation invitation = MASHZAL__INVITATION__INIT;
    token *t = session_invite(c->session, wanted, invite->label, secret);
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
    all.invitations = arena_messages(&memory, &mashzal__invitation__descriptor,
                                     c->session->tokens.count, &all.n_invitations);
    Mashzal__Invitation **next = all.invitations;
    LIST_EACH (token, t, &c->session->tokens, in_session)
        describe_token(t, *next++);
    bool ok = CALL_REPLY(c, INVITATIONS, invitations, &all);
    arena_free(&memory);
    return ok;
}

static bool revoke_token(call *c, error_info *err) {
    const char *id = c->request->revoke->invitation;
    token *t = find_token(c->session, id);
    if (!t)
        return error_raise(err, ERROR_NOT_FOUND, "the session has no invitation \"%.40s\"", id);
    token_put_deletion(t, &c->batch);
    hall_revoke(c->client->hall, t, "the link was revoked");
    return true;
}

const call_info hello_call = {.before = hello};
const call_info invite_call = {
    .before = make_invitation, .finally = withdraw_unless_stored, .scratch_bytes = ID_LENGTH + 1};
const call_info list_invitations_call = {.before = list_invitations};
const call_info revoke_call = {.before = revoke_token};
