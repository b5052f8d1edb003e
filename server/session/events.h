// What clients are told without asking.
#pragma once

#include "server/session/client.h"

/// Tells the session's viewers, and the subscribers who can reach it, how it is now.
void session_announce(const session *s);
/// Tells them that it has ended.
void session_announce_gone(const session *s, const char *reason);
/// Tells one client that the session, which goes on, is out of its reach.
void client_tell_access_ended(const client *c, const session *s, const char *reason);
