// Publishing a session, passing its keyboard round, and trying a fork of it.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method sharing_methods[];
