// A report as JUnit XML. Its counts come first, so the cases wait in a temporary file.
#pragma once

#include "cli/script_run.h"

typedef struct junit {
    const char *path;
    FILE *file, *cases;
    double seconds;
    size_t counts[EXIT_ERROR + 1]; ///< Of test cases, by their status.
} junit;

/// Empties the file at once, so that a run that is cut short leaves no older report. "-" is
/// standard output.
bool junit_begin(junit *x, const char *path, error_info *err);

/// Adds a test case, or one for each `case`. The script must have run with SCRIPT_RUN_CAPTURE.
void junit_add(junit *x, const script_run *run);

bool junit_end(junit *x, error_info *err);
