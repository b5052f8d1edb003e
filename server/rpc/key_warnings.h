// Tells a caller which of its characters arrive as others, and which of its keys are dead.
#pragma once

#include "server/rpc/call.h"

enum {
    MOST_KEY_WARNINGS = 8,
    KEY_WARNING_BYTES = 200,
};

/// A zeroed list is empty. It holds no warning twice, and drops those that do not fit.
typedef struct key_warnings {
    char phrases[MOST_KEY_WARNINGS][KEY_WARNING_BYTES];
    size_t count;
} key_warnings;

void key_warnings_check_key(key_warnings *w, const machine *m, const char *name);
void key_warnings_check_event(key_warnings *w, const machine *m, const Mashzal__InputEvent *event);
void key_warnings_check_text(key_warnings *w, const machine *m, bytes text);

/// Replies with a Typed.
bool key_warnings_reply(const key_warnings *w, call *c, size_t skipped);
