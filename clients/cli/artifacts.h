// The files that are written when a script's expectation fails.
#pragma once

#include "cli/job.h"

/// Writes a screenshot, a replay that opens at this moment and the job's difference image, if it
/// has one, and names them in the job's notes after `where`. A write error is only a warning.
void artifacts_write(job *j, const char *script_path, const char *where);
