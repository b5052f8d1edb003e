#include "server/util/message.h"

#include <stdlib.h>
#include <string.h>

#include "proto/tick.h"
#include "proto/wire.h"
#include "server/util/phrase_fields.h"

_Static_assert((int)ERROR_UNAVAILABLE == (int)MASHZAL__ERROR_CODE__ERROR_CODE_UNAVAILABLE,
               "base/error.h and mashzal.proto number the errors alike");

static message *allocate(size_t size) {
    message *m = malloc(sizeof *m + MESSAGE_HEADER_BYTES + size);
    if (m)
        *m = (message){.references = 1, .size = size};
    return m;
}

static message *pack(const Mashzal__ServerMessage *envelope) {
    message *m = allocate(mashzal__server_message__get_packed_size(envelope));
    if (m)
        mashzal__server_message__pack(envelope, message_payload(m));
    return m;
}

message *message_of_bytes(bytes packed) {
    message *m = allocate(packed.size);
    if (m)
        memcpy(message_payload(m), packed.data, packed.size);
    return m;
}

message *message_of_tick(Mashzal__Tick *tick) {
    Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
    envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_TICK;
    envelope.tick = tick;
    tick_shorten(&envelope);
    return pack(&envelope);
}

message *message_of_event(Mashzal__Event *event) {
    Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
    envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_EVENT;
    envelope.event = event;
    return pack(&envelope);
}

message *message_of_part(bytes data, size_t total_bytes) {
    Mashzal__Part part = MASHZAL__PART__INIT;
    part.total_bytes = total_bytes;
    part.data = wire_field(data);
    Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
    envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_PART;
    envelope.part = &part;
    return pack(&envelope);
}

message *message_of_heartbeat(uint64_t received_bytes, bool unheard) {
    Mashzal__Heartbeat heartbeat = MASHZAL__HEARTBEAT__INIT;
    heartbeat.received_bytes = received_bytes;
    heartbeat.unheard = unheard;
    Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
    envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_HEARTBEAT;
    envelope.heartbeat = &heartbeat;
    return pack(&envelope);
}

message *message_of_reply(Mashzal__Reply *reply) {
    Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
    envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_REPLY;
    envelope.reply = reply;
    return pack(&envelope);
}

message *message_of_error(uint32_t id, const error_info *err) {
    Mashzal__Error error = MASHZAL__ERROR__INIT;
    error.code = (Mashzal__ErrorCode)err->code;
    arena memory = {0};
    SET_PHRASE(&memory, &error, message, err->phrase);
    error.message = (char *)err->message;
    Mashzal__Reply reply = MASHZAL__REPLY__INIT;
    reply.id = id;
    reply.result_case = MASHZAL__REPLY__RESULT_ERROR;
    reply.error = &error;
    message *packed = message_of_reply(&reply);
    arena_free(&memory);
    return packed;
}

uint8_t *message_payload(message *m) {
    return m->room + MESSAGE_HEADER_BYTES;
}

void message_release(message *m) {
    if (m && --m->references == 0)
        free(m);
}
