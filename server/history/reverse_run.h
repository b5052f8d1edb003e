// Running backwards to a breakpoint. The stretches between checkpoints are played with the
// breakpoints armed, the latest first, until one has a hit.
#pragma once

#include "machines/debug/debugger.h"
#include "server/history/playback.h"

typedef struct reverse_run {
    /// A copy of the session's. Its breakpoints are the ones looked for.
    debugger debugger;
    bool found; ///< Else the cursor goes to the timeline's start.
    char reason[sizeof((debugger){0}.reason)];

    // Private.
    moment present, first, last, hit;
    bool arriving;
} reverse_run;

bool reverse_run_begin(reverse_run *r, const debugger *d, const timeline *t, cursor *c,
                       error_info *err);

/// Does about a frame's work. True when the cursor is at the latest earlier hit, or `err` is set.
bool reverse_run_proceed(reverse_run *r, const timeline *t, cursor *c, error_info *err);
