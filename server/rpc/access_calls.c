#include "server/rpc/access_calls.h"

#include <time.h>

#include "base/version.h"
#include "server/rpc/call.h"
#include "server/rpc/connection_limit.h"
#include "server/rpc/dispatch.h"
#include "server/rpc/login_limit.h"
#include "server/rpc/service.h"
#include "server/session/access.h"
#include "server/session/reconnection.h"
#include "server/session/token_records.h"
#include "server/util/log.h"

static void set_up_connection(client *caller, const Mashzal__Hello *said) {
    connection *link = caller->connection;
    link->wants_heartbeats |= said->heartbeat;
    link->wants_progress |= said->heartbeat || said->progress;
    if (*said->replaces) {
        client_take_key(caller, said->replaces, true);
    } else if (!*caller->connection_key) {
        char key[SECRET_LENGTH + 1];
        random_text(key, SECRET_LENGTH);
        client_take_key(caller, key, false);
    }
}

static bool hello(call *c, error_info *err) {
    const Mashzal__Hello *said = c->request->hello;
    client *caller = call_client(c);
    token *t = said->visitor ? caller->registry->visitors
                             : token_find(&caller->registry->tokens, said->token);
    if (!t || token_has_expired(t))
        return call_refuse_guess(
            c, "the token is wrong, revoked or expired, or its session has closed", err);
    if (!call_check_name(c, said->name, err))
        return false;
    if (*said->replaces && strlen(said->replaces) != SECRET_LENGTH)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "that is not a connection's key");
    bool is_first = !caller->grants.count;
    client_grant(caller, t);
    set_up_connection(caller, said);
    dispatch_identify(caller);
    if (is_first && !connection_limit_admit(caller, err))
        return false;
    if (*said->name || !caller->name)
        client_rename(caller, *said->name ? said->name : t->label);
    Mashzal__Limits shown = MASHZAL__LIMITS__INIT;
    shown.file_bytes = c->limits->file_bytes;
    shown.text_bytes = c->limits->text_bytes;
    shown.name_bytes = c->limits->name_bytes;
    shown.requests_per_second = c->limits->requests_per_second;
    shown.input_events_per_second = c->limits->input_events_per_second;
    shown.lease_seconds = c->limits->keyboard_seconds;
    Mashzal__Welcome welcome = MASHZAL__WELCOME__INIT;
    welcome.role = (Mashzal__Role)t->role;
    welcome.session = t->session ? t->session->id : NULL;
    welcome.server_version = (char *)version_text;
    welcome.limits = &shown;
    welcome.person = caller->id;
    welcome.cluster = call_service(c)->clustered;
    welcome.heartbeat_milliseconds =
        caller->connection->wants_heartbeats ? c->limits->heartbeat_milliseconds : 0;
    welcome.connection_key = caller->connection_key;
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
    return call_session(c) ? &call_session(c)->tokens : &call_client(c)->registry->staff;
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
        registry_revoke(call_client(c)->registry, t, "");
}

static bool check_invitation(const call *c, role wanted, error_info *err) {
    if (!call_session(c))
        return wanted == ROLE_TEACHER || wanted == ROLE_ADMIN ||
               error_raise(err, ERROR_INVALID_ARGUMENT,
                           "name a session, or invite a teacher or an admin");
    if (wanted != ROLE_SPECTATOR && wanted != ROLE_PLAYER && wanted != ROLE_OWNER)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "an invitation to a session is for a spectator, a player or an owner");
    return call_session(c)->tokens.count < c->limits->invitations ||
           error_raise(err, ERROR_AT_CAPACITY,
                       "the session is at its limit of %u invitations; revoke one",
                       c->limits->invitations);
}

/// A link outlasts neither the time asked for nor the link that issues it.
static uint64_t expiry_for(const call *c, uint32_t seconds) {
    uint64_t asked = seconds ? (uint64_t)time(NULL) + seconds : 0;
    uint64_t own = client_token_for(call_client(c), call_session(c))->expires;
    return asked && own ? LESSER(asked, own) : GREATER(asked, own);
}

static bool make_invitation(call *c, error_info *err) {
    const Mashzal__Invite *invite = c->request->invite;
    role wanted = (role)invite->role;
    if (!check_invitation(c, wanted, err) || !call_check_name(c, invite->label, err))
        return false;
    char secret[SECRET_LENGTH + 1];
    Mashzal__Invitation invitation = MASHZAL__INVITATION__INIT;
    const char *label = *invite->label || call_session(c) ? invite->label : role_name(wanted);
    token *t = token_issue(&call_client(c)->registry->tokens, wanted, label, secret);
    t->session = call_session(c);
    t->expires = expiry_for(c, invite->seconds);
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
    registry_revoke(call_client(c)->registry, t, "the link was revoked");
    return true;
}

const rpc_method access_methods[] = {
    RPC(HELLO, ROLE_NONE, SCOPE_SERVER, RULE_NONE, ROUTE_LOCAL, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = hello),
    RPC(INVITE, ROLE_OWNER, SCOPE_EITHER, RULE_MANAGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = make_invitation, .finally = withdraw_unless_stored,
        .scratch_bytes = ID_LENGTH + 1),
    RPC(LIST_INVITATIONS, ROLE_OWNER, SCOPE_EITHER, RULE_MANAGES, ROUTE_OWNER, READS_LATEST,
        COST_LIGHT, KEEPS_FUTURE, .before = list_invitations),
    RPC(REVOKE, ROLE_OWNER, SCOPE_EITHER, RULE_MANAGES, ROUTE_OWNER, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = revoke_token),
    RPC_END,
};
