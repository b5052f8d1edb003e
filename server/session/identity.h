// Whose budget a cost is charged to.
#pragma once

#include "server/session/client.h"

/// Who the client is, by the best of its tokens or else by its address. Retain the result.
budget *identity_budget_of_client(const client *c);

/// The budget of a lasting session's owner, who may be a pupil. Retain the result.
budget *identity_budget_of_session(const session *s);
