// The display: one to four planes of 48 or 64 columns, each column 256 bytes from the top down.
#include "machines/orionpro/orionpro.h"

enum {
    LINES = 256,
    SCREEN_NUMBER = 0x03,
    SCREEN_WIDE = 0x80,

    /// Port F8.
    MODE_SECOND_PALETTE = 0x01,
    MODE_KIND = 0x06,
    MODE_MONO = 0x00,
    MODE_BLANK = 0x02,
    MODE_FOUR_COLOURS = 0x04,
    MODE_PSEUDOCOLOUR = 0x08,
    MODE_RGB = 0x10,
    MODE_RGB_WITH_INTENSITY = 0x04,

    BLACK = 0,
    BLUE = 1,
    GREEN = 2,
    RED = 4,
    WHITE = RED | GREEN | BLUE,
    BRIGHT = 8,
};

/// The palette's cells go by brightness: their address is G, R, B, I from the top bit down.
static unsigned palette_cell(unsigned colour) {
    return !!(colour & GREEN) << 3 | (colour & RED) | (colour & BLUE) << 1 | !!(colour & BRIGHT);
}

/// The board's own output, in the levels that the BIOS also gives to the palette.
static uint8_t fixed_level(unsigned colour, unsigned gun) {
    static const uint8_t guns[] = {RED, GREEN, BLUE};
    return colour & guns[gun] ? (colour & BRIGHT ? 15 : 12) : colour == BRIGHT ? 4 : 0;
}

void orionpro_reset_palette(orionpro *o) {
    for (unsigned gun = 0; gun < GUNS; gun++)
        for (unsigned colour = 0; colour < COLOUR_COUNT; colour++)
            o->palette[gun * COLOUR_COUNT + palette_cell(colour)] = fixed_level(colour, gun);
}

orionpro_view orionpro_view_of(const orionpro *o) {
    unsigned mode = o->colour_mode, segment = 3 - (o->screen & SCREEN_NUMBER);
    uint8_t paper = mode & MODE_SECOND_PALETTE ? WHITE : BLACK;
    orionpro_view view = {
        .columns = o->screen & SCREEN_WIDE ? 64 : 48,
        .plane_count = 1,
        .planes = {orionpro_segment(o->ram, segment),
                   orionpro_segment(o->ram, segment + PAGE_SEGMENTS)},
        .colours = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    };
    if (mode & MODE_RGB) {
        unsigned red = segment & ~1, green = red + 1;
        const unsigned segments[] = {red + PAGE_SEGMENTS, green, red, green + PAGE_SEGMENTS};
        view.plane_count = mode & MODE_RGB_WITH_INTENSITY ? 4 : 3;
        for (unsigned i = 0; i < view.plane_count; i++)
            view.planes[i] = orionpro_segment(o->ram, segments[i]);
    } else if ((mode & MODE_KIND) == MODE_MONO) {
        memcpy(view.colours, (uint8_t[]){paper, GREEN}, 2);
    } else if ((mode & MODE_KIND) == MODE_BLANK) {
        view.plane_count = 0;
    } else if ((mode & MODE_KIND) == MODE_FOUR_COLOURS) {
        view.plane_count = 2;
        memcpy(view.colours, (uint8_t[]){paper, GREEN, RED, BLUE}, 4);
    } else if (mode & MODE_PSEUDOCOLOUR) {
        memcpy(view.colours, (uint8_t[]){o->pseudocolour >> 4, o->pseudocolour & 0x0F}, 2);
    } else {
        view.colouring = COLOURING_ATTRIBUTES;
        view.plane_count = 2;
    }
    view.colour_count = view.colouring == COLOURING_PLANES ? 1 << view.plane_count : COLOUR_COUNT;
    return view;
}

static uint32_t rgb_of(const orionpro *o, unsigned colour) {
    uint32_t rgb = 0;
    for (unsigned gun = 0; gun < GUNS; gun++) {
        uint8_t cell = o->palette[gun * COLOUR_COUNT + palette_cell(colour)];
        rgb = rgb << 8 | 0x11 * (o->m.settings[SETTING_PALETTE] ? cell : fixed_level(colour, gun));
    }
    return rgb;
}

static void set_palette(const orionpro *o, const orionpro_view *view, picture *p) {
    uint32_t palette[COLOUR_COUNT] = {0};
    for (unsigned i = 0; view->plane_count && i < view->colour_count; i++)
        palette[i] = rgb_of(o, view->colours[i]);
    picture_set_palette(p, palette, view->colour_count);
}

static uint64_t eight_dots(const orionpro_view *view, unsigned offset) {
    if (view->colouring == COLOURING_ATTRIBUTES) {
        uint8_t bits = view->planes[0][offset], colours = view->planes[1][offset];
        return picture_spread(bits) * (colours & 0x0F) | picture_spread(~bits) * (colours >> 4);
    }
    uint64_t dots = 0;
    for (unsigned plane = 0; plane < view->plane_count; plane++)
        dots |= picture_spread(view->planes[plane][offset]) << plane;
    return dots;
}

ALWAYS_INLINE bool differs(const orionpro_view *view, const orionpro_memo *memo, unsigned offset,
                           size_t size) {
    for (unsigned plane = 0; plane < view->plane_count; plane++)
        if (memcmp(view->planes[plane] + offset, memo->planes[plane] + offset, size) != 0)
            return true;
    return false;
}

static void draw_column(const orionpro_view *view, canvas *c, unsigned column, bool afresh) {
    orionpro_memo *memo = c->memo;
    unsigned start = column * LINES;
    if (!afresh && !differs(view, memo, start, LINES))
        return;
    for (unsigned top = 0; top < LINES; top += PICTURE_TILE) {
        if (!afresh && !differs(view, memo, start + top, PICTURE_TILE))
            continue;
        for (unsigned y = top; y < top + PICTURE_TILE; y++) {
            uint64_t dots = eight_dots(view, start + y);
            memcpy(picture_row(&c->picture, y) + 8 * column, &dots, sizeof dots);
        }
        picture_touch_area(&c->picture, 8 * column, top, 8, PICTURE_TILE);
    }
    for (unsigned plane = 0; plane < view->plane_count; plane++)
        memcpy(memo->planes[plane] + start, view->planes[plane] + start, LINES);
}

void orionpro_draw(const machine *m, canvas *c) {
    orionpro_view view = orionpro_view_of(orionpro_of(m));
    orionpro_memo *memo = c->memo;
    bool afresh = picture_resize(&c->picture, 8 * view.columns, LINES) ||
                  memo->colouring != view.colouring || memo->plane_count != view.plane_count;
    memo->colouring = view.colouring;
    memo->plane_count = view.plane_count;
    set_palette(orionpro_of(m), &view, &c->picture);
    for (unsigned column = 0; column < view.columns; column++)
        draw_column(&view, c, column, afresh);
}
