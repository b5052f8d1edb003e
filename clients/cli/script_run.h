// One run of one script, in a session of its own.
#pragma once

#include "cli/job.h"

enum script_run_flags {
    SCRIPT_RUN_CAPTURE = 1, ///< Its output is kept in `out` and `notes`, and not printed.
    SCRIPT_RUN_HEADING = 2, ///< Its output begins with the script's name.
};

typedef struct script_run {
    const char *name; ///< For people. It borrows the path.
    enum exit_status status;
    double seconds; ///< Wall-clock time taken.

    // After a failure.
    unsigned line; ///< 0 if it concerns the whole script.
    error_info error;
    bool server_lost;

    char *out, *notes; ///< Captured output, with SCRIPT_RUN_CAPTURE.
    size_t out_size, notes_size;
} script_run;

/// Connects the job if need be. Jobs on separate threads may do this at the same time.
script_run *script_run_execute(job *j, const char *path, unsigned flags);

void script_run_free(script_run *run);
