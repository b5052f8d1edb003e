#include "base/picture.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool picture_resize(picture *p, unsigned width, unsigned height) {
    assert(width && width <= PICTURE_MAX_SIDE && height && height <= PICTURE_MAX_SIDE);
    if (p->width == width && p->height == height)
        return false;
    p->width = width;
    p->height = height;
    p->stride = (width + PICTURE_TILE - 1) / PICTURE_TILE * PICTURE_TILE;
    free(p->pixels);
    p->pixels = must_allocate(picture_bands(p) * PICTURE_TILE, p->stride);
    memset(p->touched, 0, sizeof p->touched);
    picture_touch(p, 0, height);
    return true;
}

void picture_set_palette(picture *p, const uint32_t *palette, unsigned colours) {
    assert(colours && colours <= PICTURE_MAX_COLOURS);
    memcpy(p->palette, palette, colours * sizeof *palette);
    p->colours = colours;
}

void picture_free(picture *p) {
    free(p->pixels);
    *p = (picture){0};
}
