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

bool call_hello(call *c, error_info *err) {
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

bool call_invite(call *c, error_info *err) {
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
    describe_token(session_invite(c->session, wanted, invite->label, secret), &invitation);
    invitation.token = secret;
    return CALL_REPLY(c, INVITATION, invitation, &invitation);
}

bool call_list_invitations(call *c, error_info *err) {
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

bool call_revoke(call *c, error_info *err) {
    const char *id = c->request->revoke->invitation;
    LIST_EACH (token, t, &c->session->tokens, in_session) {
        if (strcmp(t->id, id) == 0) {
            hall_revoke(c->client->hall, t, "the link was revoked");
            return true;
        }
    }
    return error_raise(err, ERROR_NOT_FOUND, "the session has no invitation \"%.40s\"", id);
}
