// An animated GIF, as large as the largest picture; smaller ones stand in its middle. Each image is
// the rectangle that has changed, transparent where it has not, and stays until the next change.
#include "server/history/export_gif.h"

#include <gif_lib.h>
#include <math.h>

enum {
    TICKS_PER_SECOND = 100,
    SHORTEST_DELAY = 2, ///< Browsers take a shorter one for a tenth of a second.
    LONG_DELAY =
        60000, ///< The field ends at 65,535, so after this an image is due, changed or not.
    DELAY_IN_CONTROL_BLOCK = 4,
    MOST_SCALE = 4,
    COLOUR_BITS = 8,
};

/// How far from the true proportions whole multiples of a pixel may be.
static const double aspect_tolerance = 1.13;

/// In the machine's pixels, from the GIF's corner. `right` and `bottom` lie outside.
typedef struct area {
    unsigned left, top, right, bottom;
} area;

typedef struct filming {
    GifFileType *gif;
    canvas canvas;
    picture shown;
    unsigned width, height, x_scale, y_scale;
    uint64_t shown_at;   ///< In ticks.
    size_t delay_offset; ///< In the file, of the latest image's delay; 0 before the first.
} filming;

static const picture *draw(export *e) {
    filming *f = e->state;
    if (e->cursor.redraw)
        canvas_clear(&f->canvas);
    machine_draw(e->cursor.machine, &f->canvas);
    return &f->canvas.picture;
}

static void survey(export *e) {
    filming *f = e->state;
    const picture *p = draw(e);
    f->width = GREATER(f->width, p->width);
    f->height = GREATER(f->height, p->height);
}

/// Most viewers ignore a GIF's own pixel aspect, so pixels are repeated, as few times as will do.
/// Returns the aspect that is left over.
static double choose_scale(filming *f, double aspect) {
    for (f->y_scale = 1;; f->y_scale++) {
        f->x_scale = (unsigned)fmin(fmax(round(aspect * f->y_scale), 1), MOST_SCALE);
        double rest = aspect * f->y_scale / f->x_scale;
        if (fmax(rest, 1 / rest) <= aspect_tolerance || f->y_scale == MOST_SCALE)
            return rest;
    }
}

static bool looks_alike(const picture *a, const picture *b) {
    return a->width == b->width && a->height == b->height && a->colours == b->colours &&
           memcmp(a->palette, b->palette, a->colours * sizeof *a->palette) == 0;
}

static area place_of(const filming *f, const picture *p) {
    unsigned left = (f->width - p->width) / 2, top = (f->height - p->height) / 2;
    return (area){left, top, left + p->width, top + p->height};
}

/// Its `bottom` is 0 if nothing has changed.
static area find_change(const filming *f, const picture *p) {
    area place = place_of(f, p), change = {f->width, f->height, 0, 0};
    for (unsigned y = 0; y < p->height; y++) {
        const uint8_t *now = picture_row(p, y), *before = picture_row(&f->shown, y);
        if (memcmp(now, before, p->width) == 0)
            continue;
        unsigned first = 0, end = p->width;
        while (now[first] == before[first])
            first++;
        while (now[end - 1] == before[end - 1])
            end--;
        change = (area){LESSER(change.left, place.left + first), LESSER(change.top, place.top + y),
                        GREATER(change.right, place.left + end), place.top + y + 1};
    }
    return change;
}

/// The first index past the palette is black: the margin of a whole image, and transparent in
/// others. A full palette has none, and gives its first colour to the margin.
static bool put_head(export *e, const picture *p, area a, bool transparent) {
    filming *f = e->state;
    GifColorType colours[PICTURE_MAX_COLOURS] = {0};
    for (unsigned i = 0; i < p->colours; i++)
        colours[i] = (GifColorType){p->palette[i] >> 16, p->palette[i] >> 8, p->palette[i]};
    int bits = GifBitSize((int)LESSER(p->colours + 1, PICTURE_MAX_COLOURS));
    ColorMapObject map = {.ColorCount = 1 << bits, .BitsPerPixel = bits, .Colors = colours};
    GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                    .TransparentColor =
                                        transparent ? (int)p->colours : NO_TRANSPARENT_COLOR};
    GifByteType packed[4];
    int size = (int)EGifGCBToExtension(&control, packed);
    f->delay_offset = e->file.size + DELAY_IN_CONTROL_BLOCK;
    return EGifPutExtension(f->gif, GRAPHICS_EXT_FUNC_CODE, size, packed) &&
           EGifPutImageDesc(f->gif, (int)(a.left * f->x_scale), (int)(a.top * f->y_scale),
                            (int)((a.right - a.left) * f->x_scale),
                            (int)((a.bottom - a.top) * f->y_scale), false, &map);
}

static bool put_rows(filming *f, const picture *p, area a, bool transparent) {
    area place = place_of(f, p);
    uint8_t spare = p->colours, line[PICTURE_MAX_SIDE * MOST_SCALE];
    unsigned length = (a.right - a.left) * f->x_scale;
    bool ok = true;
    for (unsigned y = a.top; y < a.bottom; y++) {
        memset(line, spare, length);
        bool inside = y >= place.top && y < place.bottom;
        for (unsigned x = GREATER(a.left, place.left); inside && x < LESSER(a.right, place.right);
             x++) {
            size_t at = (size_t)(y - place.top) * p->stride + x - place.left;
            if (!transparent || p->pixels[at] != f->shown.pixels[at])
                memset(line + (size_t)(x - a.left) * f->x_scale, p->pixels[at], f->x_scale);
        }
        for (unsigned i = 0; i < f->y_scale; i++)
            ok = ok && EGifPutLine(f->gif, line, (int)length);
    }
    return ok;
}

static uint64_t ticks_of(const export *e) {
    return llround(e->seconds * TICKS_PER_SECOND);
}

/// How long the latest image stays is known only now.
static void end_image(export *e) {
    filming *f = e->state;
    uint64_t end = GREATER(ticks_of(e), f->shown_at + SHORTEST_DELAY), delay = end - f->shown_at;
    if (!f->delay_offset)
        return;
    e->file.data[f->delay_offset] = delay;
    e->file.data[f->delay_offset + 1] = delay >> 8;
    f->shown_at = end;
}

static bool gif_fault(error_info *err) {
    return error_raise(err, ERROR_SYSTEM, "out of memory for the GIF");
}

static bool show(export *e, const picture *p, error_info *err) {
    filming *f = e->state;
    bool alike = f->delay_offset && looks_alike(p, &f->shown);
    area a = alike ? find_change(f, p) : (area){0, 0, f->width, f->height};
    if (!a.bottom && ticks_of(e) < f->shown_at + LONG_DELAY)
        return true;
    if (!a.bottom)
        a = place_of(f, p);
    end_image(e);
    bool transparent = alike && p->colours < PICTURE_MAX_COLOURS;
    if (!put_head(e, p, a, transparent) || !put_rows(f, p, a, transparent) || e->file.failed)
        return gif_fault(err);
    picture_resize(&f->shown, p->width, p->height);
    picture_set_palette(&f->shown, p->palette, p->colours);
    memcpy(f->shown.pixels, p->pixels, (size_t)p->stride * p->height);
    return true;
}

static int write_to_buffer(GifFileType *gif, const GifByteType *data, int size) {
    buffer_add(gif->UserData, data, size);
    return size;
}

static bool begin(export *e, error_info *err) {
    static const char looping[] = "NETSCAPE2.0";
    static const uint8_t for_ever[] = {1, 0, 0};
    filming *f = e->state;
    f->gif = EGifOpen(&e->file, write_to_buffer, NULL);
    if (!f->gif)
        return gif_fault(err);
    // The format gives the aspect as (byte + 15) / 64.
    f->gif->AspectByte = lround(choose_scale(f, e->timeline.type->info.pixel_aspect) * 64) - 15;
    EGifSetGifVersion(f->gif, true);
    bool ok = EGifPutScreenDesc(f->gif, (int)(f->width * f->x_scale), (int)(f->height * f->y_scale),
                                COLOUR_BITS, 0, NULL) &&
              EGifPutExtensionLeader(f->gif, APPLICATION_EXT_FUNC_CODE) &&
              EGifPutExtensionBlock(f->gif, sizeof looping - 1, looping) &&
              EGifPutExtensionBlock(f->gif, sizeof for_ever, for_ever) &&
              EGifPutExtensionTrailer(f->gif);
    return ok ? show(e, draw(e), err) : gif_fault(err);
}

static bool add_frame(export *e, error_info *err) {
    const picture *p = draw(e);
    return ticks_of(e) < ((filming *)e->state)->shown_at + SHORTEST_DELAY || show(e, p, err);
}

static void close_gif(filming *f) {
    if (f->gif)
        EGifCloseFile(f->gif, NULL);
    f->gif = NULL;
}

static bool finish(export *e, error_info *err) {
    filming *f = e->state;
    if (!show(e, &f->canvas.picture, err))
        return false;
    end_image(e);
    close_gif(f);
    return true;
}

static void release(export *e) {
    filming *f = e->state;
    close_gif(f);
    canvas_clear(&f->canvas);
    picture_free(&f->shown);
}

const export_format export_as_gif = {"gif", "gif",     sizeof(filming), survey,
                                     begin, add_frame, finish,          release};
