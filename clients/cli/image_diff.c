#include "cli/image_diff.h"

#include <png.h>
#include <stdlib.h>

#include "base/png.h"

enum {
    CHANNELS = 3,
    GREYS = 4,
    MARK = GREYS,
};

static const uint32_t palette[] = {0x000000, 0x303030, 0x585858, 0x808080, [MARK] = 0xFF2020};

/// `*pixels` stays NULL for a picture that is larger than any screen. The caller frees it.
static bool decode(bytes file, png_image *image, uint8_t **pixels, error_info *err) {
    *image = (png_image){.version = PNG_IMAGE_VERSION};
    bool good = png_image_begin_read_from_memory(image, file.data, file.size);
    if (good && image->width <= PICTURE_MAX_SIDE && image->height <= PICTURE_MAX_SIDE) {
        image->format = PNG_FORMAT_RGB;
        image->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
        *pixels = must_allocate((size_t)image->width * image->height, CHANNELS);
        good = png_image_finish_read(image, NULL, *pixels, 0, NULL);
    }
    png_image_free(image);
    return good || error_raise(err, ERROR_DAMAGED_FILE, "it is not a whole PNG file");
}

static bool compare(image_diff *diff, const uint8_t *got, const uint8_t *wanted, buffer *difference,
                    error_info *err) {
    picture p = {0};
    picture_resize(&p, diff->width, diff->height);
    picture_set_palette(&p, palette, COUNT_OF(palette));
    for (unsigned y = 0; y < diff->height; y++) {
        for (unsigned x = 0; x < diff->width; x++, got += CHANNELS, wanted += CHANNELS) {
            bool differs = memcmp(got, wanted, CHANNELS) != 0;
            unsigned grey = (got[0] + got[1] + got[2]) * GREYS / (CHANNELS * (UINT8_MAX + 1));
            picture_row(&p, y)[x] = differs ? MARK : grey;
            diff->differing += differs;
        }
    }
    bool good = !diff->differing || !difference || png_encode(&p, difference, err);
    picture_free(&p);
    return good;
}

bool image_diff_compare(image_diff *diff, bytes screen, bytes wanted, buffer *difference,
                        error_info *err) {
    png_image first, second = {0};
    uint8_t *got = NULL, *other = NULL;
    bool good = decode(screen, &first, &got, err) && decode(wanted, &second, &other, err);
    *diff = (image_diff){first.width, first.height, second.width, second.height, 0};
    if (good && got && other && diff->width == diff->wanted_width &&
        diff->height == diff->wanted_height)
        good = compare(diff, got, other, difference, err);
    free(got);
    free(other);
    return good;
}
