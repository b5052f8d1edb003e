// Programs that the Radio-86RK's own BASICs saved: that of the magazine, and Mikron.
//
// Their tape is D3 D3 D3, one byte, and the lines as they lay in memory. Mikron puts a record with
// D3 D3 D3 D3 and a name before that. Their tokens and some of their statements are not ours.
#pragma once

#include "base/buffer.h"

/// Appends the program as the built-in BASIC keeps it, with its closing zeros. `tape` holds the
/// records as a .rk file does. What could not be carried over gets a line in `warnings`.
bool rk86_translate_basic_tape(bytes tape, buffer *lines, buffer *warnings, error_info *err);
