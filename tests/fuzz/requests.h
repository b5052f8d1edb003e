// Requests made from a fuzzer's bytes, by the schema. Zeros give a request that works, and each
// other byte takes one field somewhere else.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "base/buffer.h"

/// Keeps a value under a name, such as "Item.id", for later requests to use.
void requests_remember(const char *name, bytes value);

/// Remembers all text and bytes in a message, each under the name of its field.
void requests_learn(const ProtobufCMessage *from);

/// Empty if there is none. It is followed by a NUL.
bytes requests_recall(const char *name);

void requests_forget(void);

/// Appends a field, as it goes on the wire.
void requests_add_field(buffer *out, const ProtobufCMessageDescriptor *type,
                        const ProtobufCFieldDescriptor *field, reader *in);
