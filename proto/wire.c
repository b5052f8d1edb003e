#include "proto/wire.h"

#include "base/utf8.h"

enum {
    MOST_DEPTH = 64, ///< A Phrase holds others, so the schema alone does not bound the recursion.
};

void wire_pack(const ProtobufCMessage *message, buffer *out) {
    uint8_t *room = buffer_reserve(out, protobuf_c_message_get_packed_size(message));
    if (room)
        out->size += protobuf_c_message_pack(message, room);
}

static bool malformed(const ProtobufCMessageDescriptor *type, error_info *err) {
    return error_raise(err, ERROR_MALFORMED_MESSAGE, "it is not a well-formed %s", type->name);
}

static bool check(const ProtobufCMessageDescriptor *type, bytes packed, size_t *fields_left,
                  unsigned depth, error_info *err) {
    if (depth > MOST_DEPTH)
        return malformed(type, err);
    reader in = {.rest = packed};
    while (in.rest.size) {
        if ((*fields_left)-- == 0)
            return error_raise(err, ERROR_TOO_LARGE, "it has too many fields");
        uint64_t key = reader_varint(&in);
        unsigned wire_type = key & 7;
        if (wire_type != PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED) {
            if (wire_type == PROTOBUF_C_WIRE_TYPE_VARINT)
                reader_varint(&in);
            else
                reader_take(&in, wire_type == PROTOBUF_C_WIRE_TYPE_64BIT ? 8 : 4);
            continue;
        }
        bytes value = reader_take(&in, reader_varint(&in));
        const ProtobufCFieldDescriptor *field =
            protobuf_c_message_descriptor_get_field(type, key >> 3);
        if (field && field->type == PROTOBUF_C_TYPE_STRING && !utf8_valid(value))
            return error_raise(err, ERROR_MALFORMED_MESSAGE, "%s.%s is not UTF-8, or holds a NUL",
                               type->short_name, field->name);
        if (field && field->type == PROTOBUF_C_TYPE_MESSAGE &&
            !check(field->descriptor, value, fields_left, depth + 1, err))
            return false;
    }
    return !in.failed || malformed(type, err);
}

void *wire_unpack(const ProtobufCMessageDescriptor *type, bytes packed, size_t most_fields,
                  error_info *err) {
    if (!check(type, packed, &most_fields, 0, err))
        return NULL;
    void *message = protobuf_c_message_unpack(type, NULL, packed.size, packed.data);
    if (!message)
        malformed(type, err);
    return message;
}
