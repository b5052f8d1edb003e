#include <stdlib.h>

#include "mashzal.h"
#include "proto/frame_decoder.h"

struct mashzal_screen {
    frame_decoder decoder;
    mashzal_picture shown;
};

mashzal_screen *mashzal_screen_new(void) {
    return must_allocate(1, sizeof(mashzal_screen));
}

void mashzal_screen_free(mashzal_screen *screen) {
    if (screen)
        frame_decoder_free(&screen->decoder);
    free(screen);
}

mashzal_status mashzal_screen_add(mashzal_screen *screen, mashzal_bytes encoded) {
    if (!encoded.size)
        return MASHZAL_OK;
    error_info err;
    if (!frame_decode(&screen->decoder, (bytes){encoded.data, encoded.size}, &err))
        return MASHZAL_BAD_MESSAGE;
    const picture *p = &screen->decoder.picture;
    screen->shown = (mashzal_picture){p->width, p->height, p->pixels, p->stride, p->palette};
    return MASHZAL_OK;
}

const mashzal_picture *mashzal_screen_picture(const mashzal_screen *screen) {
    return screen->decoder.in_step ? &screen->shown : NULL;
}
