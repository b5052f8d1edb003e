// Which keys are down, and the pacing that lets a guest see every one of them.
//
// A host presses and releases keys far faster than a scanning, debouncing firmware can follow. So
// key events and typed text wait in queues, which are part of the machine's state, and advance by
// how often the guest polls. A board reads `down` (or listens to key_changed) and calls
// keyboard_polled; the rest is reached through machine.h.
//
// A typist presses the next key before the last is up, and a firmware's scan, which knows one key
// at a time, then drops or doubles letters. So the older key is *masked*: it reads as up although
// it is still held. A program that scans the keys itself sees all that are held.
#pragma once

#include "cores/state.h"
#include "machines/descriptor.h"

typedef struct machine machine;

enum {
    CHORD_MAX_KEYS = 4,
    KEYBOARD_MAX_EVENTS = 256,
    KEYBOARD_MAX_TEXT = 16 << 20,
    /// In the queued text: a count and that many keys follow. UTF-8 never has this byte.
    KEYBOARD_TEXT_CHORD = 0xFF,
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
    /// An encoder latches each key as it goes down, so keys that overlap need no masking.
    bool latched;
} keyboard_pace;

typedef struct keyboard {
    bool down[MACHINE_MAX_KEYS]; ///< What the board sees.
    /// `down` has changed well into this frame, whose rest is too short to count as a frame.
    bool changed_late;

    // The rest is private to keyboard.c.
    bool pressed[MACHINE_MAX_KEYS]; ///< Keys held by position.
    bool masked[MACHINE_MAX_KEYS];  ///< Those of them that read as up.
    chord stroke; ///< Keys held for a character or a tap. None, for a character that is masked.
    uint32_t character;    ///< Whose release ends the stroke; 0 if it ends by itself.
    uint8_t mode_switches; ///< Tried for the character that is next.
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

    bool stopping;      ///< The stroke is that of the stop keys.
    bool held;          ///< Derived: a person holds a key or a character.
    bool program_scans; ///< Code outside the firmware has looked at the keys that are held now.
    /// After a reset, a program's start or a line's Return, a person's next key waits until the
    /// guest is eager, but only for so many more frames, and so many in which it polls.
    uint16_t wait_frames;
    uint8_t wait_polled_frames;
} keyboard;

/// The guest looked at the keyboard. A board with a latch counts only the looks that found it
/// empty.
static inline void keyboard_polled(keyboard *k) {
    k->frame_polls++;
}

/// Whether it matters who looks: a key is held, and so far only the firmware has looked at it.
static inline bool keyboard_awaits_scan(const keyboard *k) {
    return k->held && !k->program_scans;
}

/// The guest looked at the keys from code that is not the firmware's.
static inline void keyboard_scanned_by_program(keyboard *k) {
    k->program_scans = k->held;
}

// For machine.c and typed_text.c.

static inline bytes keyboard_text_left(const keyboard *k) {
    if (!k->text.size)
        return (bytes){0};
    return (bytes){k->text.data + k->text_done, k->text.size - k->text_done};
}

/// The machine has been reset. It finds all keys down that are held.
void keyboard_restart(machine *m);
/// A program takes over, of which the firmware's use of the keyboard says nothing.
void keyboard_start_program(machine *m);
/// Presses keys at once, for long enough that a busy interpreter's rare look finds them.
void keyboard_hold_stop_keys(machine *m, chord keys);
/// Applies all events that wait, at once.
void keyboard_flush(machine *m);
void keyboard_end_frame(machine *m);
bool keyboard_busy(const keyboard *k);
void keyboard_visit(machine *m, state *s);
