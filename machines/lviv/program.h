// Tape files (see signal.h) as programs: checking them, and starting them as the firmware would.
#pragma once

#include "machines/lviv/lviv.h"

/// Whether the file is complete.
bool lviv_program_check(bytes file, error_info *err);

/// Whether a complete file is of a type that can be started.
bool lviv_program_startable(bytes file);

/// Whether the machine's firmware can run a complete file.
bool lviv_program_supported(const machine *m, bytes file, error_info *err);

/// Starts a supported file, after a reset if an earlier program may have wrecked the system.
bool lviv_program_launch(machine *m, bytes file, media_report *report, error_info *err);
