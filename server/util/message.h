// A packed ServerMessage that many connections can share. Any thread may make one; from the moment
// that it is handed to the loop thread, only that thread touches it.
#pragma once

#include "base/bytes.h"
#include "base/error.h"
#include "mashzal.pb-c.h"

enum {
    MESSAGE_HEADER_BYTES = 16, ///< Room before the payload, for the header of a websocket frame.
};

typedef struct message {
    unsigned references;
    size_t size;
    uint8_t room[]; ///< The header, then the payload.
} message;

/// These give one reference, or NULL when memory runs out.
message *message_of_tick(Mashzal__Tick *tick);
message *message_of_event(Mashzal__Event *event);
message *message_of_reply(Mashzal__Reply *reply);
message *message_of_error(uint32_t id, const error_info *err);
message *message_of_part(bytes data, size_t total_bytes);
message *message_of_heartbeat(uint64_t received_bytes, bool unheard);
message *message_of_bytes(bytes packed);

uint8_t *message_payload(message *m);

/// Takes NULL.
void message_release(message *m);
