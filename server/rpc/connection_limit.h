// The limit of connections. When it is reached, those who have most give way: any visitor or
// player to staff, and the address or person with most connections to one with fewer.
#pragma once

#include "server/rpc/service.h"

/// For a connection that has just opened. It is closed at once only if no one could give way to it.
void connection_limit_check_new(client *c);

/// For a client that has shown its first token: closes another's connection if need be. If no one
/// has to give way, it fails and closes the client's own.
bool connection_limit_admit(client *c, error_info *err);
