// Which client holds which token, and what that lets it do.
#pragma once

#include "server/session/client.h"

/// A client holds a token.
typedef struct grant {
    client *client;
    token *token;
    list_node in_client, in_token;
} grant;

/// Lets the client use the token's role.
void client_grant(client *c, token *t);
void grant_free(grant *g);

/// The client's best role in a session; with NULL, its best anywhere.
role client_role(const client *c, const session *s);

/// The token that gives it that role; of several, the one that lasts longest. Or NULL.
const token *client_token_for(const client *c, const session *s);

/// Its best role in a session, leaving out what any visitor may do.
role client_invited_role(const client *c, const session *s);

/// Whether the client decides who else reaches the session.
bool client_manages(const client *c, const session *s);

/// Whether it is a player, or more, anywhere but in a trial.
bool client_may_send_files(const client *c);

/// Its best token that names no session, or NULL.
const token *client_server_token(const client *c);

/// The one session that the client's tokens name, or NULL.
session *client_only_session(const client *c);

/// The client's role in a session may have fallen: it gives up what it may no longer have, and is
/// told why if that is all. `s` may be NULL.
void client_demote(client *c, session *s, const char *reason);

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]);

/// Frees a token, and demotes its holders.
void registry_revoke(registry *reg, token *t, const char *reason);

/// The token has ceased to reach a session: demotes its holders in that session alone.
void token_withdraw(const token *t, session *s, const char *reason);
