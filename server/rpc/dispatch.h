// From a connection's messages to calls, past the checks that all calls share.
#pragma once

#include "server/rpc/service.h"

connection_handlers dispatch_handlers(service *s);

/// Charges what the client holds, and will ask for, to the budget of who it now is.
void dispatch_identify(client *c);

// For a `route` hook, which steps in between a request's arrival and its start.

client *dispatch_new_client(service *s, connection *link, uint64_t id);

/// The session that a request names, if the client has a role in it.
session *dispatch_find_session(const call *c);

/// Whether there is room for a call that may have to wait.
bool dispatch_may_wait(call *c, error_info *err);

/// Checks a call, and starts it or refuses it.
void dispatch_run(call *c);
