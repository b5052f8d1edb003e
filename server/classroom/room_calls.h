// Finding, following, managing and closing rooms.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method room_methods[];

/// Replies with the session's room, as much of it as the caller may see.
call_stage call_reply_room;
