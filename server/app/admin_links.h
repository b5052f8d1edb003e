// `mashzald --admin-link`: a way in for whoever may write to the data folder.
//
// The command makes a token, and leaves a ticket in the folder: an empty file named after the
// token's hash. The daemon redeems tickets as they appear, and when it starts, so the command never
// opens the store. The daemon leaves its own address in the folder, in a file that it keeps locked.
#pragma once

#include "server/app/options.h"
#include "server/session/registry.h"

/// Prints a link on standard output. If the daemon runs, the link works by then.
bool admin_links_issue(const options *o, error_info *err);

/// The daemon's half. A zeroed one is stopped.
typedef struct admin_links {
    // Private.
    registry *registry;
    const char *folder;
    int url_file, changes;
    uv_poll_t poll;
} admin_links;

void admin_links_start(admin_links *a, registry *reg, const char *folder, const char *url);
void admin_links_redeem(admin_links *a);
void admin_links_stop(admin_links *a);
