// The host's keyboard as the machine's: by position, or with printing keys taken as the characters
// that they make in the host's layout.
#pragma once

#include <SDL.h>

#include "viewer/session_link.h"

/// Set `by_position`, and leave the rest zero.
typedef struct keys {
    bool by_position;

    // Private.
    SDL_Scancode last_pressed;
    uint32_t characters[SDL_NUM_SCANCODES]; ///< What each host key is holding.
    bool pressed[SDL_NUM_SCANCODES];        ///< Which were sent by position.
} keys;

void keys_change(keys *k, session_link *l, const SDL_KeyboardEvent *event);
void keys_type(keys *k, session_link *l, const char *text);
void keys_release_all(keys *k, session_link *l);
