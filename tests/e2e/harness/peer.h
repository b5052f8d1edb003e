// Either end of a websocket on loopback, by hand, to send what no library would and to read only
// when the test says so. Nothing here fails a test, so other threads may use it.
#pragma once

#include "base/buffer.h"
#include "mashzal_messages.h"

typedef enum peer_kind {
    PEER_MORE = 0x0,
    PEER_TEXT = 0x1,
    PEER_BINARY = 0x2,
    PEER_CLOSE = 0x8,
    PEER_PING = 0x9,
    PEER_PONG = 0xA,
    PEER_ENDED = 0x10,  ///< The connection has ended.
    PEER_SILENT = 0x11, ///< Nothing came for TEST_TIMEOUT_MS.
} peer_kind;

typedef struct peer {
    int socket;
    bool is_client;
    buffer received; ///< The latest message, or the head of the HTTP exchange.
} peer;

/// A socket that listens on a free port.
int peer_listen(uint16_t *port);

/// Connects, and no more. With a `receive_buffer` other than 0 the system holds only about that
/// much.
peer peer_connect(uint16_t port, int receive_buffer);

/// Asks for the websocket with these header lines, Host among them. Returns the HTTP status, or 0.
unsigned peer_upgrade(peer *p, const char *headers);
/// Like peer_upgrade, under a sub-path, such as "/mashzal".
unsigned peer_upgrade_at(peer *p, const char *folder, const char *headers);

/// Takes a connection, reads its request into `received`, and gives `answer`; NULL agrees to it.
peer peer_accept(int listener, const char *answer);

bool peer_send_frame(peer *p, peer_kind kind, bool last, bytes payload);
bool peer_send(peer *p, const void *protobuf_message);

/// Reads a whole message, or a control frame, into `received`.
peer_kind peer_receive(peer *p);

/// The next binary message, unpacked; NULL if the connection ends first. Skips pings and pongs.
void *peer_receive_message(peer *p, const ProtobufCMessageDescriptor *type);

void peer_close(peer *p);
