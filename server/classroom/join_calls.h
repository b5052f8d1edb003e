// A pupil comes in: for the first time, or again with the PIN.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method join_methods[];

/// The room that a JoinRoom may enter, or NULL.
struct room *call_find_room(const call *c);
