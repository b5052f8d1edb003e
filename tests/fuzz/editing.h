// Edits to the fields of a message, as a fuzzer's bytes say. They reach what lies behind a
// checksum.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "server/util/arena.h"

/// Unpacks a sound message, which has no oneof, into `memory`, and edits it until `in` ends.
ProtobufCMessage *editing_apply(arena *memory, const ProtobufCMessageDescriptor *type, bytes packed,
                                reader *in);
