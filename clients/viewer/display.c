#include "viewer/display.h"

enum {
    USUAL_HEIGHT = 600,
    MOST_ENLARGEMENT = 4,
    DIMMED = 96,
    BAR_HEIGHT = 8,
};

bool display_open(display *d, double pixel_aspect, error_info *err) {
    d->pixel_aspect = pixel_aspect > 0.1 && pixel_aspect < 10 ? pixel_aspect : 1;
    d->window = SDL_CreateWindow("Mashzal", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                 USUAL_HEIGHT * 4 / 3, USUAL_HEIGHT,
                                 SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    d->renderer = d->window ? SDL_CreateRenderer(d->window, -1, SDL_RENDERER_TARGETTEXTURE) : NULL;
    d->stale = true;
    return d->renderer ||
           error_raise(err, ERROR_SYSTEM, "cannot open a window: %s", SDL_GetError());
}

void display_toggle_full_screen(display *d) {
    bool full = SDL_GetWindowFlags(d->window) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(d->window, full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
    SDL_ShowCursor(full);
}

/// Makes `*texture` anew unless it has this size.
static bool fit_texture(display *d, SDL_Texture **texture, int access, int width, int height) {
    int old_width = 0, old_height = 0;
    if (*texture)
        SDL_QueryTexture(*texture, NULL, NULL, &old_width, &old_height);
    if (old_width == width && old_height == height)
        return true;
    if (*texture)
        SDL_DestroyTexture(*texture);
    *texture = SDL_CreateTexture(d->renderer, SDL_PIXELFORMAT_RGB888, access, width, height);
    return *texture != NULL;
}

static bool upload(display *d, const mashzal_picture *p) {
    void *pixels;
    int pitch;
    if (!fit_texture(d, &d->native, SDL_TEXTUREACCESS_STREAMING, p->width, p->height) ||
        SDL_LockTexture(d->native, NULL, &pixels, &pitch) != 0)
        return false;
    for (size_t y = 0; y < p->height; y++) {
        uint32_t *row = (uint32_t *)((uint8_t *)pixels + y * pitch);
        for (size_t x = 0; x < p->width; x++)
            row[x] = p->palette[p->pixels[y * p->stride + x]];
    }
    SDL_UnlockTexture(d->native);
    return true;
}

static SDL_Rect place_in_window(const display *d, double shape) {
    int width, height;
    SDL_GetRendererOutputSize(d->renderer, &width, &height);
    SDL_Rect place = {.w = LESSER(width, (int)SDL_round(height * shape)),
                      .h = LESSER(height, (int)SDL_round(width / shape))};
    place.x = (width - place.w) / 2;
    place.y = (height - place.h) / 2;
    return place;
}

static int whole_factor(int to, unsigned from) {
    return SDL_clamp((int)((to + from - 1) / from), 1, MOST_ENLARGEMENT);
}

/// Whole multiples first and smoothing last, so that all pixels are sharp and of one width.
static void draw_picture(display *d, const mashzal_picture *p, bool dimmed) {
    double shape = p->width * d->pixel_aspect / p->height;
    if (!d->sized) {
        int height = p->height * GREATER(1, (int)SDL_round((double)USUAL_HEIGHT / p->height));
        SDL_SetWindowSize(d->window, (int)SDL_round(height * shape), height);
        d->sized = true;
    }
    SDL_Rect place = place_in_window(d, shape);
    if (!upload(d, p) || !fit_texture(d, &d->enlarged, SDL_TEXTUREACCESS_TARGET,
                                      p->width * whole_factor(place.w, p->width),
                                      p->height * whole_factor(place.h, p->height)))
        return;
    SDL_SetRenderTarget(d->renderer, d->enlarged);
    SDL_RenderCopy(d->renderer, d->native, NULL, NULL);
    SDL_SetRenderTarget(d->renderer, NULL);
    uint8_t light = dimmed ? DIMMED : UINT8_MAX;
    SDL_SetTextureColorMod(d->enlarged, light, light, light);
    SDL_SetTextureScaleMode(d->enlarged, SDL_ScaleModeLinear);
    SDL_RenderCopy(d->renderer, d->enlarged, NULL, &place);
}

static void draw_progress(display *d) {
    int width, height;
    SDL_GetRendererOutputSize(d->renderer, &width, &height);
    SDL_SetRenderDrawColor(d->renderer, UINT8_MAX, UINT8_MAX, UINT8_MAX, SDL_ALPHA_OPAQUE);
    SDL_RenderFillRect(d->renderer,
                       &(SDL_Rect){0, height - BAR_HEIGHT, (int)(width * d->progress), BAR_HEIGHT});
    SDL_SetRenderDrawColor(d->renderer, 0, 0, 0, SDL_ALPHA_OPAQUE);
}

void display_draw(display *d, const mashzal_picture *shown, bool dimmed) {
    SDL_RenderClear(d->renderer);
    if (shown)
        draw_picture(d, shown, dimmed);
    if (d->progress > 0)
        draw_progress(d);
    SDL_RenderPresent(d->renderer);
    d->stale = false;
}

void display_close(display *d) {
    if (d->renderer)
        SDL_DestroyRenderer(d->renderer);
    if (d->window)
        SDL_DestroyWindow(d->window);
}
