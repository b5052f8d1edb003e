// The Lviv's cassette recorder. Its pins are shared, so it has to tell tape from other uses: the
// input's port also serves the joystick and the printer, and the output also drives the speaker.
#pragma once

#include "machines/lviv/signal.h"

/// A zeroed deck is ready.
typedef struct lviv_deck {
    tape_player player;
    uint32_t cycle; ///< See lviv_decoder.
    uint16_t looks; ///< At the input, in quick succession.

    tape_recorder take; ///< The output since it last became a steady tone.
    uint32_t last_pulse;
    uint16_t leader_pulses;
    buffer recording; ///< The takes that proved to be blocks.
} lviv_deck;

/// The input's level. The tape moves only for a guest that keeps looking.
bool lviv_deck_look(lviv_deck *deck, bytes pulses, uint64_t now);

/// The guest has addressed the joystick or the printer, so its next looks are not for the tape.
static inline void lviv_deck_look_away(lviv_deck *deck) {
    deck->looks = 0;
}

/// Whether the guest is waiting for a tape, or reading one.
bool lviv_deck_listening(const lviv_deck *deck, uint64_t now);

/// What the firmware's two reading routines do, in no time. They fail at the end of the tape, and
/// reading also fails at a pause.
bool lviv_deck_find_leader(lviv_deck *deck, bytes pulses);
bool lviv_deck_read_byte(lviv_deck *deck, bytes pulses, uint8_t *byte);

void lviv_deck_rewind(lviv_deck *deck);

/// The output has changed to `level`.
void lviv_deck_record(lviv_deck *deck, uint64_t now, bool level);
/// Call this every frame: it notices that the output has fallen silent.
void lviv_deck_tick(lviv_deck *deck, uint64_t now);

bool lviv_deck_has_recording(const lviv_deck *deck);
uint64_t lviv_deck_hash_recording(const lviv_deck *deck);
/// Appends all that was recorded.
bool lviv_deck_export_wav(const lviv_deck *deck, buffer *out, error_info *err);
/// Appends the file that was recorded last.
bool lviv_deck_export_lvt(const lviv_deck *deck, buffer *out, error_info *err);
/// Forgets the recording and frees its memory.
void lviv_deck_erase(lviv_deck *deck);

void lviv_deck_visit(lviv_deck *deck, state *s);
