#include "harness/viewer.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    KEYFRAME_FLAG = 0x01, ///< See docs/reference/streams.md.
};

view *viewer_view(viewer *v, uint32_t stream) {
    for (view *each = v->views; each < v->views + VIEWER_MAX_STREAMS; each++) {
        if (!each->screen)
            *each = (view){.stream = stream, .screen = mashzal_screen_new()};
        if (each->stream == stream)
            return each;
    }
    FAIL("too many streams");
}

void viewer_take(void *the_viewer, const mashzal_update *update) {
    viewer *v = the_viewer;
    if (update->kind != MASHZAL_UPDATE_TICK) {
        v->changes += update->kind == MASHZAL_UPDATE_CHANGED;
        v->gones += update->kind == MASHZAL_UPDATE_GONE;
        v->refusals += update->kind == MASHZAL_UPDATE_REFUSED;
        snprintf(v->session.text, sizeof v->session.text, "%s", update->session);
        snprintf(v->text.text, sizeof v->text.text, "%s", update->text);
        v->refusal = update->status ? update->status : v->refusal;
        return;
    }
    view *seen = viewer_view(v, update->stream);
    seen->ticks++;
    seen->keyframes += update->picture.size && update->picture.data[0] & KEYFRAME_FLAG;
    seen->sounds += update->sound.size > 0;
    seen->garbled |= mashzal_screen_add(seen->screen, update->picture) || !seen->keyframes;
    if (update->has_lamps)
        seen->lamps = update->lamps;
}

view *viewer_attach(viewer *v, mashzal_client *client, const char *session) {
    mashzal_listen(client, viewer_take, v);
    uint32_t stream = 0;
    assert_done(client, mashzal_attach(client, session, &stream));
    return viewer_view(v, stream);
}

void viewer_free(viewer *v) {
    for (size_t i = 0; i < VIEWER_MAX_STREAMS; i++) {
        assert_false(v->views[i].garbled);
        mashzal_screen_free(v->views[i].screen);
    }
}

bool view_shows(const view *seen, bytes png) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_memory(&image, png.data, png.size));
    image.format = PNG_FORMAT_RGB;
    uint8_t *rgb = must_allocate(PNG_IMAGE_SIZE(image), 1);
    assert_true(png_image_finish_read(&image, NULL, rgb, 0, NULL));

    const mashzal_picture *p = mashzal_screen_picture(seen->screen);
    bool same = p && p->width == image.width && p->height == image.height;
    for (size_t i = 0; same && i < (size_t)p->width * p->height; i++) {
        uint32_t wanted = rgb[3 * i] << 16 | rgb[3 * i + 1] << 8 | rgb[3 * i + 2];
        same = p->palette[p->pixels[i / p->width * p->stride + i % p->width]] == wanted;
    }
    free(rgb);
    return same;
}

void view_await_screenshot(const view *seen, mashzal_client *client, const char *session) {
    buffer png = test_copy_file(CALL(client, session, Screenshot, screenshot));
    POLL_UNTIL(client, view_shows(seen, buffer_bytes(&png)));
    buffer_free(&png);
}
