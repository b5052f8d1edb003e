// From a connection's messages to calls, past the checks that all calls share.
#pragma once

#include "server/server.h"

connection_handlers dispatch_handlers(server *s);
