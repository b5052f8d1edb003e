// The stages that make one session as a CreateSession asks: new, from a snapshot, or from a replay.
#pragma once

#include "server/history/replay.h"
#include "server/rpc/session_factory.h"

/// The scratch of a call that uses these stages.
typedef struct creation {
    const Mashzal__CreateSession *request;
    session_factory factory;
    session_state state; ///< Of a replay, while it is played through.
    replay replay;       ///< That replay, without its timeline.
} creation;

/// For `before`.
bool creation_check(call *c, const Mashzal__CreateSession *create, error_info *err);
call_background creation_make_machine;
/// For `after`.
call_stage creation_reserve;
