// The daemon that the target `rpc` runs in this process.
#pragma once

/// Starts it if need be, and returns a new socket that is connected to it.
int rpc_daemon_connect(void);
