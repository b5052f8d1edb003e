// The small things that are done to a machine from outside. Live input and playback both come
// through here, so they cannot differ.
#pragma once

#include "machines/machine.h"
#include "stored.pb-c.h"

typedef Mashzal__Stored__Action action;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are designators.
/// A pointer to an action that lasts to the end of the block: ACTION(JUMP, .jump = 0x100).
#define ACTION(CASE, ...)                                                             \
    (&(action){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__stored__action__descriptor), \
               .what_case = MASHZAL__STORED__ACTION__WHAT_##CASE,                     \
               __VA_ARGS__})
// NOLINTEND(bugprone-macro-parentheses)

enum action_type_bits {
    ACTION_TYPE_REPLACE = 1,
    ACTION_TYPE_SKIP = 2,
};

/// The action may come from a file. On failure the machine is as it was.
bool action_apply(machine *m, const action *a, error_info *err);
