// What clients are told without asking.
#pragma once

#include "server/session/client.h"

/// Tells the session's viewers, and the subscribers who can reach it, how it is now.
void session_announce(const session *s);
/// Tells them that it has ended.
void session_announce_gone(const session *s, const char *reason);
void client_tell_gone(const client *c, const session *s, const char *reason);
