// Which browsers' pages may reach the daemon. Lists are words, each followed by a space.
#pragma once

#include "base/basics.h"

/// Whether a Host header suits a daemon on loopback: an IP address, a name under "localhost", or
/// one of `names`. Any other name that leads here may have been rebound by a hostile page.
bool origin_host_is_local(const char *host, const char *names);

/// Whether an Origin header is that of the daemon's own page, or one of `origins`.
bool origin_is_allowed(const char *origin, const char *host, const char *origins);
