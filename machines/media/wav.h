// WAV files of cassette recordings, as the times between the signal's crossings.
#pragma once

#include "base/buffer.h"

/// Whether the file claims to be a WAV.
bool wav_matches(bytes file);

/// Appends the lengths of the signal's half waves to `pulses`, as varints in cycles of `clock_hz`,
/// none of them zero. The first is a low level and they alternate; the recording's polarity is
/// unknown. Takes any rate, width and channel count, a DC offset, a weak signal and some noise.
/// A file that is cut short gives what it has, and a line in `warnings`.
bool wav_decode(bytes file, uint32_t clock_hz, buffer *pulses, buffer *warnings, error_info *err);

/// The reverse: a mono 8-bit WAV at 44,100 Hz, of at most 25 minutes. A short pulse is added at
/// the end, so that the last edge is in the file.
bool wav_encode(bytes pulses, uint32_t clock_hz, buffer *out, error_info *err);
