// Protobuf messages as JSON, from their descriptors, so that a new field needs no code here.
//
// Keys are the names in mashzal.proto. Every field is there, even when zero, except the members of
// a oneof that are not set. Enums are their short names in small letters; bytes are hex.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "base/buffer.h"

void json_add_message(buffer *out, const ProtobufCMessage *message);

/// The value of one field.
void json_add_field(buffer *out, const ProtobufCMessage *message,
                    const ProtobufCFieldDescriptor *field);

/// Bad bytes become U+FFFD, and whatever a terminal would act on is escaped.
void json_add_string(buffer *out, const char *text);

/// "spectator" for ROLE_SPECTATOR, or the number if there is no name for it.
void json_add_enum_name(buffer *out, const ProtobufCEnumDescriptor *type, int value);
