// The window: the machine's picture in its true proportions, with crisp pixels.
#pragma once

#include <SDL.h>

#include "base/error.h"
#include "mashzal.h"

/// A zeroed display is closed.
typedef struct display {
    SDL_Window *window;
    double pixel_aspect;
    bool stale;      ///< It needs drawing.
    double progress; ///< Of an upload, from 0 to 1. A bar shows it unless it is 0.

    // Private.
    SDL_Renderer *renderer;
    SDL_Texture *native, *enlarged;
    bool sized;
} display;

bool display_open(display *d, double pixel_aspect, error_info *err);
void display_toggle_full_screen(display *d);

/// `shown` may be NULL. A `dimmed` picture is one that is not live.
void display_draw(display *d, const mashzal_picture *shown, bool dimmed);
void display_close(display *d);
