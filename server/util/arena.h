// Memory for a protobuf message that is being put together, freed all at once.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "base/bytes.h"
#include "server/util/list.h"

/// A zeroed arena is ready.
typedef struct arena {
    list blocks;
} arena;

/// Zeroed memory, on the terms of must_allocate.
void *arena_allocate(arena *a, size_t count, size_t size);
char *arena_text(arena *a, const char *text);

/// A message with its fields at their defaults.
void *arena_message(arena *a, const ProtobufCMessageDescriptor *type);

/// An array of pointers to such messages, as a repeated field wants it. Sets `*length` too.
void *arena_messages(arena *a, const ProtobufCMessageDescriptor *type, size_t count,
                     size_t *length);

/// Unpacks bytes of our own making. Should they be damaged, the message has its defaults.
void *arena_unpack(arena *a, const ProtobufCMessageDescriptor *type, bytes packed);

void arena_free(arena *a);
