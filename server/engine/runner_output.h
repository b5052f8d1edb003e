// What a runner tells the loop thread. It is queued, and sent at the end of the step. Workers only.
#pragma once

#include "server/engine/job.h"

/// Sends what has changed, with the sound since stream_record_sound. True if that was a keyframe.
bool runner_show(runner *r);
void runner_show_keyframe(runner *r);

/// Sends the session's status, if it has changed.
void runner_report_status(runner *r);

/// Sends what the store lacks. With `all` that is the whole timeline.
void runner_save(runner *r, bool all);

/// Makes no more ticks for `every_frame` jobs until SIGNAL_RESUME.
void runner_hold(runner *r);
