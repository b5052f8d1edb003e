#include "base/png.h"

#include <png.h>

bool png_encode(const picture *p, buffer *out, error_info *err) {
    uint8_t colours[PICTURE_MAX_COLOURS][3];
    for (unsigned i = 0; i < p->colours; i++)
        for (unsigned channel = 0; channel < 3; channel++)
            colours[i][channel] = p->palette[i] >> (16 - 8 * channel);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = p->width,
                       .height = p->height,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = p->colours};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *room = buffer_reserve(out, size);
    if (!room)
        return buffer_check(out, err);
    if (!png_image_write_to_memory(&image, room, &size, 0, p->pixels, p->stride, colours))
        return error_raise(err, ERROR_SYSTEM, "cannot make a PNG: %s", image.message);
    out->size += size;
    return true;
}
