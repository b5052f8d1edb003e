#include "cli/json.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

#include "base/utf8.h"
#include "cli/output.h"
#include "mashzal_messages.h"

enum {
    REPLACEMENT_CHARACTER = 0xFFFD,
};

void json_add_string(buffer *out, const char *text) {
    buffer_add_u8(out, '"');
    for (bytes rest = bytes_of_text(text); rest.size;) {
        uint32_t c = utf8_next(&rest);
        if (c == '"' || c == '\\' || c == '\n')
            buffer_printf(out, "\\%c", c == '\n' ? 'n' : (char)c);
        else if (output_is_control(c))
            buffer_printf(out, "\\u%04x", c);
        else
            utf8_add(out, c == UTF8_INVALID ? REPLACEMENT_CHARACTER : c);
    }
    buffer_add_u8(out, '"');
}

void json_add_enum_name(buffer *out, const ProtobufCEnumDescriptor *type, int value) {
    const ProtobufCEnumValue *known = protobuf_c_enum_descriptor_get_value(type, value);
    if (!known) {
        buffer_printf(out, "%d", value);
        return;
    }
    // ERROR_CODE_NOT_FOUND begins with one word for each capital of ErrorCode.
    const char *name = known->name;
    for (const char *c = type->short_name; *c; c++)
        if (isupper((uint8_t)*c) && strchr(name, '_'))
            name = strchr(name, '_') + 1;
    for (; *name; name++)
        buffer_add_u8(out, tolower((uint8_t)*name));
}

static void add_hex(buffer *out, const ProtobufCBinaryData *data) {
    buffer_add_u8(out, '"');
    for (size_t i = 0; i < data->len; i++)
        buffer_printf(out, "%02x", data->data[i]);
    buffer_add_u8(out, '"');
}

/// Element `i` of an array of the field's type. A field that is not repeated is an array of one.
static void add_value(buffer *out, const ProtobufCFieldDescriptor *field, const void *array,
                      size_t i) {
    switch (field->type) {
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_SINT32:
    case PROTOBUF_C_TYPE_SFIXED32:
        buffer_printf(out, "%" PRId32, ((const int32_t *)array)[i]);
        break;
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_FIXED32:
        buffer_printf(out, "%" PRIu32, ((const uint32_t *)array)[i]);
        break;
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_SFIXED64:
        buffer_printf(out, "%" PRId64, ((const int64_t *)array)[i]);
        break;
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_FIXED64:
        buffer_printf(out, "%" PRIu64, ((const uint64_t *)array)[i]);
        break;
    case PROTOBUF_C_TYPE_FLOAT:
    case PROTOBUF_C_TYPE_DOUBLE: {
        double number = field->type == PROTOBUF_C_TYPE_FLOAT ? ((const float *)array)[i]
                                                             : ((const double *)array)[i];
        if (isfinite(number))
            buffer_printf(out, "%.15g", number);
        else
            buffer_printf(out, "null");
        break;
    }
    case PROTOBUF_C_TYPE_BOOL:
        buffer_printf(out, "%s", ((const protobuf_c_boolean *)array)[i] ? "true" : "false");
        break;
    case PROTOBUF_C_TYPE_ENUM:
        buffer_add_u8(out, '"');
        json_add_enum_name(out, field->descriptor, ((const int *)array)[i]);
        buffer_add_u8(out, '"');
        break;
    case PROTOBUF_C_TYPE_STRING: {
        const char *text = ((char *const *)array)[i];
        json_add_string(out, text ? text : "");
        break;
    }
    case PROTOBUF_C_TYPE_BYTES:
        add_hex(out, (const ProtobufCBinaryData *)array + i);
        break;
    case PROTOBUF_C_TYPE_MESSAGE:
        json_add_message(out, ((ProtobufCMessage *const *)array)[i]);
        break;
    }
}

static const void *member(const ProtobufCMessage *message, unsigned offset) {
    return (const char *)message + offset;
}

void json_add_field(buffer *out, const ProtobufCMessage *message,
                    const ProtobufCFieldDescriptor *field) {
    const void *place = member(message, field->offset);
    if (field->label != PROTOBUF_C_LABEL_REPEATED) {
        add_value(out, field, place, 0);
        return;
    }
    buffer_add_u8(out, '[');
    for (size_t i = 0; i < *(const size_t *)member(message, field->quantifier_offset); i++) {
        buffer_fill(out, ',', i > 0);
        add_value(out, field, *(void *const *)place, i);
    }
    buffer_add_u8(out, ']');
}

void json_add_message(buffer *out, const ProtobufCMessage *message) {
    if (!message) {
        buffer_printf(out, "null");
        return;
    }
    buffer_add_u8(out, '{');
    const char *comma = "";
    for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
        if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF &&
            *(const uint32_t *)member(message, field->quantifier_offset) != field->id)
            continue;
        // A Phrase only repeats the English beside it.
        if (field->descriptor == &mashzal__phrase__descriptor)
            continue;
        buffer_printf(out, "%s\"%s\":", comma, field->name);
        json_add_field(out, message, field);
        comma = ",";
    }
    buffer_add_u8(out, '}');
}
