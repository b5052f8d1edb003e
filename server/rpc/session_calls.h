// Finding, watching and closing sessions.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method session_methods[];

/// Replies with the session as it is now.
call_stage call_reply_session;
