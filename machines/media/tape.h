// A cassette recorder at signal level. A tape is a list of pulses, as wav.h describes them.
#pragma once

#include "cores/state.h"

enum {
    TAPE_MAX_RECORDING = 4 << 20, ///< Bytes of pulses. The recorder ignores what comes after.
};

/// The tape moves only while the guest listens: when it has not looked at the signal for a while,
/// the tape waits where it was. So a tape may go in before the command that reads it, and the parts
/// of a long program wait for their turn. A zeroed player stands at the start.
typedef struct tape_player {
    uint32_t offset;    ///< Of the next pulse.
    uint64_t remaining; ///< Cycles left of the present one.
    uint64_t last_look;
    bool level;
} tape_player;

/// The level at `now`. After a gap of more than `patience` cycles the tape has not moved.
bool tape_player_look(tape_player *player, bytes pulses, uint64_t now, uint32_t patience);

/// How much has been played, in per cent.
uint8_t tape_player_progress(const tape_player *player, bytes pulses);

void tape_player_visit(tape_player *player, state *s);

/// A zeroed recorder is empty. Free `pulses` to empty it again.
typedef struct tape_recorder {
    buffer pulses;
    uint64_t last_change;
    bool level;
} tape_recorder;

/// Notes the output's level at `now`. A pause is recorded as at most `longest` cycles.
void tape_recorder_set(tape_recorder *recorder, uint64_t now, bool level, uint32_t longest);

void tape_recorder_visit(tape_recorder *recorder, state *s);
