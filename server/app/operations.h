// What the daemon does for those who run it: it says where it is, tells systemd how it is, reads
// its certificate again on SIGHUP, and answers /healthz, /readyz and /metrics.
#pragma once

#include "server/app/admin_links.h"
#include "server/app/metrics.h"

/// A zeroed one is stopped.
typedef struct operations {
    int64_t started; ///< Unix time.

    // Private.
    admin_links links;
    uv_signal_t hangup;
    bool at_terminal;
} operations;

/// Once all else has started, and before the loop runs.
void operations_start(struct server *s, const options *o);
void operations_stop(operations *ops);

/// NULL, or why new clients had better go elsewhere.
const char *operations_why_not_ready(struct server *s);
