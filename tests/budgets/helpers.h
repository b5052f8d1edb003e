// Rooms, visitors and addresses, for the tests of what one user can do to the rest.
#pragma once

#include "../rooms/helpers.h"
#include "load/costly_files.h"
#include "load/measure.h"

#define BEHIND_PROXY "--trusted-proxy 127.0.0.1 "
#define ROOM_COMMAND(name) MASHZAL__ROOM_COMMAND__ROOM_COMMAND_##name

typedef struct test_room {
    test_server *server;
    short_text id, code;
} test_room;

typedef struct test_pupil {
    mashzal_status status;
    short_text token, session, pin;
} test_pupil;

/// The admin is its teacher, and it is paused at the Monitor's prompt.
static inline test_room open_room(test_server *server) {
    short_text booted = test_boot_session(server->admin);
    buffer start = test_copy_file(CALL(server->admin, booted.text, SaveSnapshot, save_snapshot));
    const Mashzal__Room *opened =
        CALL(server->admin, "", OpenRoom, open_room,
             .machine = MASHZAL_MESSAGE(CreateSession, create_session, .paused = true,
                                        .snapshot = FILE_OF("start", buffer_bytes(&start))))
            ->room;
    buffer_free(&start);
    return (test_room){server, short_text_of(opened->id), short_text_of(opened->code)};
}

/// A websocket that has said nothing yet. The address counts only BEHIND_PROXY.
static inline peer open_from(const test_server *server, const char *address) {
    peer p = peer_connect(server->port, 0);
    assert_int_equal(
        peer_upgrade(&p, formatted("Host: localhost\r\nX-Forwarded-For: %s\r\n", address)), 101);
    return p;
}

static inline void send_request(peer *p, Mashzal__Request *request) {
    request->id = 1;
    peer_send(p, request);
}

/// The next reply, which is valid until the next call.
static inline const Mashzal__Reply *next_reply(peer *p) {
    static Mashzal__ServerMessage *last;
    do {
        mashzal__server_message__free_unpacked(last, NULL);
        last = peer_receive_message(p, &mashzal__server_message__descriptor);
        assert_non_null(last);
    } while (last->body_case != MASHZAL__SERVER_MESSAGE__BODY_REPLY);
    return last->reply;
}

static inline mashzal_status status_of(const Mashzal__Reply *reply) {
    return reply->result_case == MASHZAL__REPLY__RESULT_ERROR ? (mashzal_status)reply->error->code
                                                              : MASHZAL_OK;
}

static inline test_pupil join_through(peer *p, const char *code, const char *name,
                                      const char *pin) {
    send_request(p, MASHZAL_REQUEST("", JoinRoom, join_room, .code = (char *)code,
                                    .name = (char *)name, .pin = (char *)pin));
    const Mashzal__Reply *reply = next_reply(p);
    if (status_of(reply))
        return (test_pupil){.status = status_of(reply)};
    const Mashzal__Pupil *made = reply->joined->room->pupils[0];
    return (test_pupil){MASHZAL_OK, short_text_of(reply->joined->token),
                        short_text_of(made->session), short_text_of(made->pin)};
}

static inline test_pupil join_from(const test_room *room, const char *address, const char *name,
                                   const char *pin) {
    peer p = open_from(room->server, address);
    test_pupil joined = join_through(&p, room->code.text, name, pin);
    peer_close(&p);
    return joined;
}

static inline test_pupil join(const test_room *room, const char *name) {
    test_pupil joined = join_from(room, "192.0.2.1", name, "");
    assert_int_equal(joined.status, MASHZAL_OK);
    return joined;
}

static inline void close_all(peer *peers, size_t count) {
    for (size_t i = 0; i < count; i++)
        peer_close(&peers[i]);
}
