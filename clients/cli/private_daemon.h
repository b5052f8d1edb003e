// A daemon of this process's own, on a temporary socket and folder. There is at most one.
//
// A keeper process starts it and waits on a pipe from here. However this process ends, even by
// SIGKILL, the pipe closes, and the keeper stops the daemon and removes the folder.
#pragma once

#include "base/buffer.h"

/// Appends its admin link to `link`. `roms` may be NULL. Stop it even if this fails.
bool private_daemon_start(const char *roms, buffer *link, error_info *err);

/// Returns when nothing of it is left. False if it did not end well. With none it does nothing.
bool private_daemon_stop(error_info *err);
