// Protobuf messages to and from bytes, with the checks that protobuf-c leaves out.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "base/buffer.h"

void wire_pack(const ProtobufCMessage *message, buffer *out);

/// Unpacks bytes from a stranger, for protobuf_c_message_free_unpacked; or gives NULL.
/// Strings must be UTF-8 without NULs. There may be `most_fields` at all depths together, since two
/// bytes of an empty field can cost a hundred in memory.
void *wire_unpack(const ProtobufCMessageDescriptor *type, bytes packed, size_t most_fields,
                  error_info *err);

static inline bytes wire_bytes(ProtobufCBinaryData field) {
    return (bytes){field.data, field.len};
}

/// protobuf-c has no const fields, but only reads those of a message that it packs.
static inline ProtobufCBinaryData wire_field(bytes value) {
    return (ProtobufCBinaryData){value.size, (uint8_t *)value.data};
}
