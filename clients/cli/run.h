// `mashzal run`.
#pragma once

#include "cli/job.h"

/// Runs each script in a session of its own. The status is the worst of theirs.
enum exit_status run_scripts(job *j, const words *paths);
