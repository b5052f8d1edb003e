// Any call of the protocol, as protobuf-c messages.
//
// The generated code (protoc --c_out . mashzal.proto) is compiled into the program, not taken from
// the library, which reaches the program's messages only through their descriptors. So the structs
// can grow, and program, library and server may each come from a different release.
#pragma once

#include "mashzal.h"
#include "mashzal.pb-c.h"

#ifdef __cplusplus
extern "C" {
#endif

// The library numbers the requests, whatever their `id` says.

/// Sends a request and forgets it. A refusal comes as an update.
MASHZAL_API mashzal_status mashzal_post(mashzal_client *client, const Mashzal__Request *request);

/// Sends a request. Its reply is kept until mashzal_finish asks for `*call`.
MASHZAL_API mashzal_status mashzal_start(mashzal_client *client, const Mashzal__Request *request,
                                         uint32_t *call);

/// mashzal_finish, for the Reply that `type` describes.
MASHZAL_API mashzal_status mashzal_finish_as(mashzal_client *client, uint32_t call,
                                             int milliseconds,
                                             const ProtobufCMessageDescriptor *type,
                                             ProtobufCMessage **reply);

/// Waits for a call's reply; after MASHZAL_PENDING, ask again. `reply` may be NULL. Otherwise it
/// gets NULL on failure, and on success a message for mashzal_reply_free.
static inline mashzal_status mashzal_finish(mashzal_client *client, uint32_t call, int milliseconds,
                                            Mashzal__Reply **reply) {
    ProtobufCMessage *message = NULL;
    mashzal_status status = mashzal_finish_as(client, call, milliseconds,
                                              &mashzal__reply__descriptor, reply ? &message : NULL);
    if (reply)
        *reply = (Mashzal__Reply *)message;
    return status;
}

/// Starts a call and finishes it.
static inline mashzal_status mashzal_call(mashzal_client *client, const Mashzal__Request *request,
                                          Mashzal__Reply **reply) {
    if (reply)
        *reply = NULL;
    uint32_t call = 0;
    mashzal_status status = mashzal_start(client, request, &call);
    return status ? status : mashzal_finish(client, call, MASHZAL_FOREVER, reply);
}

/// NULL is allowed.
static inline void mashzal_reply_free(Mashzal__Reply *reply) {
    mashzal__reply__free_unpacked(reply, NULL);
}

/// In C, a pointer to a message that lasts to the end of the block, with zeros in the other fields:
///     MASHZAL_MESSAGE(Setting, setting, .name = "firmware", .value = "builtin")
#define MASHZAL_MESSAGE(Type, type, ...)                                                 \
    (&(Mashzal__##Type){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__##type##__descriptor), \
                        __VA_ARGS__})

/// The same for a whole request about a session, or about none with NULL:
///     MASHZAL_REQUEST(session, SetSpeed, set_speed, .percent = 200)
#define MASHZAL_REQUEST(session_id, Call, call, ...)                   \
    MASHZAL_MESSAGE(Request, request, .session = (char *)(session_id), \
                    .call_case = mashzal_call_case(#call),             \
                    .call = MASHZAL_MESSAGE(Call, call, __VA_ARGS__))

/// The number of the call with this name.
static inline Mashzal__Request__CallCase mashzal_call_case(const char *name) {
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field_by_name(&mashzal__request__descriptor, name);
    return (Mashzal__Request__CallCase)(field ? field->id : 0);
}

#ifdef __cplusplus
}
#endif
