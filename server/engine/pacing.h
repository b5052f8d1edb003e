// How guest time passes: against the clock, at full speed, or not at all. Workers only.
#pragma once

#include "server/engine/job.h"

/// Runs to the end of the frame, unless the machine has to stop first.
void runner_run_frame(runner *r);

/// Lets the time pass that is due, and returns what the step asks of the scheduler.
uint64_t runner_advance(runner *r);
