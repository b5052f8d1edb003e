// Follows what a connection is sent unasked: the pictures of its streams, events and refusals.
#pragma once

#include "harness/test_server.h"

enum {
    VIEWER_MAX_STREAMS = 16,
};

typedef struct view {
    uint32_t stream;
    mashzal_screen *screen;
    unsigned ticks, keyframes, sounds;
    bool garbled; ///< A picture could not be decoded, or the first was no keyframe.
    uint32_t lamps;
} view;

/// A zeroed viewer is ready.
typedef struct viewer {
    view views[VIEWER_MAX_STREAMS];
    unsigned changes, gones, refusals;
    short_text session, text; ///< Copied from the latest update that was not a tick.
    mashzal_status refusal;   ///< The latest refusal's status.
} viewer;

/// A mashzal_listener.
void viewer_take(void *the_viewer, const mashzal_update *update);

/// Makes the viewer the client's listener, and attaches.
view *viewer_attach(viewer *v, mashzal_client *client, const char *session);

view *viewer_view(viewer *v, uint32_t stream);
void viewer_free(viewer *v);

/// Whether the view shows just what a PNG file does.
bool view_shows(const view *seen, bytes png);

/// Polls until the view shows what Screenshot does. The session must stand still.
void view_await_screenshot(const view *seen, mashzal_client *client, const char *session);

/// Polls a client until a condition holds.
#define POLL_UNTIL(client, condition)                                   \
    do {                                                                \
        while (!(condition))                                            \
            assert_done(client, mashzal_poll(client, TEST_TIMEOUT_MS)); \
    } while (0)
