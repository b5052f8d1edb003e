// What the tests of rooms and of sharing both need.
#pragma once

#include <signal.h>

#include "harness/viewer.h"

#define KEYBOARD(name) MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_##name

/// A throwaway token lets the library connect, and is then revoked.
static inline mashzal_client *connect_as_visitor(test_server *server) {
    const Mashzal__Invitation *pass =
        CALL(server->admin, "", Invite, invite, .role = MASHZAL__ROLE__ROLE_TEACHER)->invitation;
    short_text id = short_text_of(pass->id);
    mashzal_client *client = test_server_connect(server, pass->token);
    CALL(client, "", Hello, hello, .visitor = true);
    CALL(server->admin, "", Revoke, revoke, .invitation = id.text);
    return client;
}

static inline bool screen_shows(mashzal_client *client, const char *session, const char *text) {
    return strstr(CALL(client, session, ReadText, read_text)->text, text) != NULL;
}

/// Kills the daemon, and starts another on the same data.
static inline test_server *crash(test_server *server, const char *options) {
    assert_int_equal(kill(server->daemon.pid, SIGKILL), 0);
    process_finish(&server->daemon, NULL);
    server->daemon.pid = 0;
    test_server_stop(server);
    return test_server_start(options);
}
