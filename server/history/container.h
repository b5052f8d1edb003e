// The wrapping of our own files: 8 bytes of magic, a version, and a protobuf message in a zstd
// frame.
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "base/buffer.h"

typedef struct container_format {
    const char *magic;
    uint32_t version; ///< The one that is written. Older ones are read too.
    const char *name; ///< For people.
    const ProtobufCMessageDescriptor *contents;
} container_format;

bool container_write(const container_format *format, const ProtobufCMessage *contents, buffer *out,
                     error_info *err);

/// The unpacked message, for protobuf_c_message_free_unpacked, or NULL.
void *container_read(const container_format *format, bytes file, size_t size_limit,
                     error_info *err);
