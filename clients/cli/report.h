// Reports the results of scripts: for people, as TAP and as JUnit XML. Nothing is kept in memory
// for a script.
#pragma once

#include "cli/junit.h"

typedef struct report {
    const options *options;
    size_t total, reported;
    size_t counts[EXIT_ERROR + 1]; ///< How many scripts have ended with each exit status.
    enum exit_status worst;
    bool on_terminal, progress_shown;
    size_t tap_count; ///< Tests printed so far.
    bool has_plan;
    junit junit;
} report;

bool report_begin(report *r, const options *o, const string_list *scripts, error_info *err);

/// How scripts are to be run: a sum of script_run_flags. Any thread may ask at any time.
unsigned report_run_flags(const report *r);

/// Counts a script as soon as it has ended, in any order.
void report_count(report *r, const script_run *run);

/// Reports a script that has been counted. Call it in the scripts' order.
void report_add(report *r, const script_run *run);

/// On a terminal, renews a last line with the counts so far.
void report_progress(report *r);

bool report_end(report *r, error_info *err);
