// Which keys are down, and the pacing that lets a guest see every one of them.
//
// A host presses and releases keys far faster than a scanning, debouncing firmware can follow. So
// key events and typed text wait in queues, which are part of the machine's state, and advance by
// how often the guest polls. A board reads `down` (or listens to key_changed) and calls
// keyboard_polled; the rest is reached through machine.h.
#pragma once

#include "cores/state.h"
#include "machines/descriptor.h"

typedef struct machine machine;

enum {
    CHORD_MAX_KEYS = 4,
    KEYBOARD_MAX_EVENTS = 256,
    KEYBOARD_MAX_TEXT = 16 << 20,
};

/// Keys that are pressed together, as positions in the descriptor's list, modifiers first.
typedef struct chord {
    uint8_t count;
    uint8_t keys[CHORD_MAX_KEYS];
    /// These keys only switch the alphabet or the case. After them the board is asked again.
    bool switches_mode;
} chord;

/// How fast a board's firmware, built-in or original, can take keys.
typedef struct keyboard_pace {
    /// A guest that polls this often in one frame is doing nothing but waiting for a key.
    uint16_t eager_polls;
    /// A key stays down for `hold_frames` from the guest's first poll on, and until it has polled
    /// `hold_polls` times, but at most for `longest_hold_frames`.
    uint16_t hold_polls;
    uint8_t hold_frames, longest_hold_frames;
    /// Frames from a release to the next press, at the least.
    uint8_t gap_frames;
} keyboard_pace;

typedef struct keyboard {
    bool down[MACHINE_MAX_KEYS]; ///< What the board sees.

    // The rest is private to keyboard.c.
    bool pressed[MACHINE_MAX_KEYS]; ///< Keys held by position.
    chord stroke;                   ///< Keys held for a character or a tap.
    uint32_t character;             ///< Whose release ends the stroke; 0 if it ends by itself.
    uint8_t mode_switches;          ///< Tried for the character that is next.
    uint32_t events[KEYBOARD_MAX_EVENTS];
    uint16_t event_count;
    buffer text; ///< UTF-8, with chords among it.
    uint32_t text_done;

    uint32_t frame_polls;  ///< In this frame.
    uint32_t polls;        ///< Since the last change.
    uint16_t frames;       ///< Frames ended since the last change.
    uint8_t polled_frames; ///< Those of them from its first poll on.
    bool polled;           ///< The guest polled in the last one.
    uint8_t echo_frames;   ///< Left until the screen will show the last key that was tapped.
    bool unseen;           ///< The last change was a press, of more than a modifier.
    bool eager;            ///< The guest waited for a key during the last frame.
    bool was_eager;        ///< It did when the last key went down.
    uint16_t patience;     ///< Frames that text waits for a guest that is not eager.
} keyboard;

/// The guest looked at the keyboard. A board with a latch counts only the looks that found it
/// empty.
static inline void keyboard_polled(keyboard *k) {
    k->frame_polls++;
}

// For machine.c.

void keyboard_end_frame(machine *m);
bool keyboard_busy(const keyboard *k);
void keyboard_visit(machine *m, state *s);
