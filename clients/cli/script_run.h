// One run of one script, in a session of its own.
#pragma once

#include "cli/job.h"

enum trial_manner {
    TRIAL_GATHERS = 1, ///< What it prints is kept in the trial, and not printed at once.
    TRIAL_HEADED = 2,  ///< Its output begins with the script's name.
};

typedef struct trial {
    const char *name; ///< For people. It borrows the path.
    enum exit_status status;
    double seconds; ///< Of the host's time.

    // After a failure.
    unsigned line; ///< 0 if it concerns the whole script.
    error_info error;
    bool server_lost;

    char *out, *notes; ///< If it gathers.
    size_t out_size, notes_size;
} trial;

/// Connects the job if need be. Jobs on separate threads may do this at the same time.
trial *trial_run(job *j, const char *path, unsigned manner);

void trial_free(trial *t);
