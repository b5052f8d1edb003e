// One run of one script, in a session of its own.
#pragma once

#include "cli/job.h"

enum script_run_flags {
    SCRIPT_RUN_CAPTURE = 1, ///< Its output is kept in `out` and `notes`, and not printed.
    SCRIPT_RUN_HEADING = 2, ///< Its output begins with the script's name.
};

/// The steps from one `case` to the next.
typedef struct case_run {
    char *name;
    enum exit_status status;
    double seconds;
    unsigned line; ///< Of its failure.
    error_info error;
    size_t out_end, notes_end; ///< Where its part of the captured output ends.
} case_run;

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

    buffer cases; ///< Of case_run, for those that were begun.
} script_run;

/// Connects the job if need be. Jobs on separate threads may do this at the same time.
script_run *script_run_execute(job *j, const char *path, unsigned flags);

/// Calls `report` with each case as a run of its own, or with the script if it began none. It
/// must have run with SCRIPT_RUN_CAPTURE.
void script_run_each_result(const script_run *run,
                            void (*report)(void *context, const char *file,
                                           const script_run *result),
                            void *context);
size_t script_run_result_count(const script_run *run);

void script_run_free(script_run *run);
