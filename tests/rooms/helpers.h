// What the tests of rooms and of sharing both need.
#pragma once

#include <signal.h>

#include "harness/viewer.h"

#define KEYBOARD(name) MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_##name

/// A throwaway token lets the library connect, and is then revoked.
static inline mashzal_client *connect_as_visitor(hall *h) {
    const Mashzal__Invitation *pass =
        CALL(h->admin, "", Invite, invite, .role = MASHZAL__ROLE__ROLE_TEACHER)->invitation;
    label id = label_of(pass->id);
    mashzal_client *client = hall_connect(h, pass->token);
    CALL(client, "", Hello, hello, .visitor = true);
    CALL(h->admin, "", Revoke, revoke, .invitation = id.text);
    return client;
}

static inline bool screen_shows(mashzal_client *client, const char *session, const char *text) {
    return strstr(CALL(client, session, ReadText, read_text)->text, text) != NULL;
}

/// Kills the daemon, and starts another on the same data.
static inline hall *crash(hall *h, const char *options) {
    assert_int_equal(kill(h->daemon.pid, SIGKILL), 0);
    process_finish(&h->daemon, NULL);
    h->daemon.pid = 0;
    hall_stop(h);
    return hall_start(options);
}
