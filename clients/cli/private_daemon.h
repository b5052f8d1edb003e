// A daemon of this process's own, on a temporary socket and folder. There is at most one.
//
// A supervisor process starts it and waits on a pipe from here. However this process ends, even by
// SIGKILL, the pipe closes, and the supervisor stops the daemon and removes the folder.
#pragma once

#include "base/buffer.h"

/// Its admin link, or NULL on failure; stop it even then. The first call starts it, and must come
/// before any other thread does. `roms` may be NULL.
const char *private_daemon_link(const char *roms, error_info *err);

/// Returns when nothing of it is left. False if it did not end well. With none it does nothing.
bool private_daemon_stop(error_info *err);
