// Ends what people have under way on a machine when they lose the right to change it: their
// requests that still wait, and the text that they have queued, even if they have disconnected.
#pragma once

#include "server/session/client.h"

/// Who a client is, for the jobs in which it changes the session's machine.
job_author shut_out_author(const client *c, const session *s);

/// For the holders of a token that is being revoked.
void shut_out_token(session *s, const token *t);

/// For all but the session's managers and whoever has its keyboard.
void shut_out_players(session *s);
