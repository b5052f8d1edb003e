// The keyboard and its encoder: a latch, auto-repeat, the 7-bit and 8-bit tables, and a Latin and
// three Cyrillic layouts.
#pragma once

#include "machines/board.h"

/// Positions in the list of keys. The 47 that print come first, row by row.
enum pravetz_key {
    PRAVETZ_KEY_SPACE = 47,
    PRAVETZ_KEY_RETURN,
    PRAVETZ_KEY_ESC,
    PRAVETZ_KEY_TAB,
    PRAVETZ_KEY_DELETE,
    PRAVETZ_KEY_LEFT,
    PRAVETZ_KEY_RIGHT,
    PRAVETZ_KEY_UP,
    PRAVETZ_KEY_DOWN,
    PRAVETZ_KEY_SHIFT, ///< From here on, keys make no code.
    PRAVETZ_KEY_CTRL,
    PRAVETZ_KEY_CYRILLIC,
    PRAVETZ_KEY_F1,
    PRAVETZ_KEY_F2,
    PRAVETZ_KEY_CAPS_LOCK,
    PRAVETZ_KEY_CYRILLIC_LOCK,
    PRAVETZ_KEY_RESET,
    PRAVETZ_KEY_COUNT,
};

extern const key_info pravetz_keys[PRAVETZ_KEY_COUNT];
extern const char *const pravetz_layout_names[];

/// Zeroed, it is as after power-on: Latin capitals.
typedef struct key_encoder {
    uint8_t code; ///< Of the last key, with all eight bits.
    bool strobe;
    bool small_letters, cyrillic; ///< The two locks.
    uint8_t last_key;
    uint8_t frames_to_repeat; ///< 0 when the last key is up.
} key_encoder;

bool pravetz_any_key_down(const machine *m);
void pravetz_key_changed(machine *m, unsigned key);
bool pravetz_keys_for(const machine *m, uint32_t character, chord *keys);
uint32_t pravetz_arrives_as(const machine *m, uint32_t character);
void key_encoder_end_frame(key_encoder *e);
void key_encoder_visit(key_encoder *e, state *s);
