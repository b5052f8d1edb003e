// Tape files (see signal.h) as programs: checking them, and starting them as the firmware would.
#pragma once

#include "machines/lviv/lviv.h"

/// Whether the file is complete.
bool lviv_program_check(bytes file, error_info *err);

/// Whether a complete file is of a type that can be started.
bool lviv_program_startable(bytes file);

/// Starts such a file, after a reset if an earlier program may have wrecked the system.
bool lviv_program_launch(machine *m, bytes file, media_report *report, error_info *err);

/// Enters a BASIC program from its text.
bool lviv_listing_load(machine *m, const media_request *request, media_report *report,
                       error_info *err);

/// Memory from the BASIC program's first line on, or nothing if BASIC is gone.
bytes lviv_basic_program(const lviv *l);

/// Brings the original BASIC to its prompt, as its INPUT does not heed F0.
bool lviv_stop_input(machine *m);
