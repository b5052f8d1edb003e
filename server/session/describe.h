// A session as the protocol shows it. The result borrows from the session.
#pragma once

#include "server/session/session.h"
#include "server/util/arena.h"

Mashzal__Session *describe_session(arena *a, const session *s, role asker);
