// A progress bar on standard error, for uploads and downloads that take a while.
#pragma once

#include "mashzal.h"

/// It starts zeroed.
typedef struct progress_bar {
    double started, drawn; ///< Seconds on a steady clock, or 0.
} progress_bar;

/// Has the client's transfers shown, if standard error is a terminal.
void progress_bar_attach(progress_bar *bar, mashzal_client *client);

/// Takes the bar away, as after a transfer that has failed.
void progress_bar_clear(progress_bar *bar);
