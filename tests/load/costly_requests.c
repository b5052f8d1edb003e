#include "load/costly_requests.h"

#include <stdlib.h>

#include "server/classroom/classroom.h"
#include "tests/fuzz/requests.h"

enum {
    MOST_DEPTH = 3,
    MANY = 900, ///< Of a repeated field.
    LONG_TEXT_BYTES = 60 << 10,
};

/// Limits lie at round numbers, so one of these is at or just below each.
static const uint64_t numbers[] = {0, 1, 2, 3, 100, 1000, 0x8000, 0x10000, 3600000000};
/// The choices that are dearest, of those that are named by a word.
static const char *const words[] = {"gif", "wav", "hard-disk"};

/// A list of `buffer`.
typedef buffer variants;

static buffer *add_variant(variants *all) {
    buffer_add(all, &(buffer){0}, sizeof(buffer));
    return (buffer *)(all->data + all->size) - 1;
}

static size_t count_of(const variants *all) {
    return all->size / sizeof(buffer);
}

static void add_nested(buffer *out, const ProtobufCFieldDescriptor *field, bytes contents) {
    buffer_add_varint(out, field->id << 3 | PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED);
    buffer_add_varint(out, contents.size);
    buffer_add(out, contents.data, contents.size);
}

/// Reads one field, and gives its contents if it has a length.
static bytes read_field(reader *in, uint32_t *id) {
    uint64_t key = reader_varint(in), value = reader_varint(in);
    *id = key >> 3;
    return (key & 7) == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED ? reader_take(in, value) : (bytes){0};
}

static void add_fields_but(buffer *out, bytes fields, uint32_t left_out) {
    for (reader in = {.rest = fields}; in.rest.size;) {
        bytes before = in.rest;
        uint32_t id;
        read_field(&in, &id);
        if (id != left_out)
            buffer_add(out, before.data, before.size - in.rest.size);
    }
}

typedef struct maker {
    const bytes *files;
    size_t file_count;
} maker;

static variants vary(const maker *m, const ProtobufCMessageDescriptor *type,
                     const ProtobufCFieldDescriptor *field, unsigned depth);

static void vary_message(const maker *m, const ProtobufCFieldDescriptor *field, bytes usual,
                         unsigned depth, variants *out) {
    const ProtobufCMessageDescriptor *type = field->descriptor;
    for (size_t i = 0; i < type->n_fields && depth < MOST_DEPTH; i++) {
        variants inner = vary(m, type, &type->fields[i], depth + 1);
        for (size_t k = 0; k < count_of(&inner); k++) {
            buffer *v = (buffer *)inner.data + k;
            add_fields_but(v, usual, type->fields[i].id);
            add_nested(add_variant(out), field, buffer_bytes(v));
            buffer_free(v);
        }
        buffer_free(&inner);
    }
}

static void vary_text(const ProtobufCFieldDescriptor *field, variants *out) {
    for (size_t i = 0; i < COUNT_OF(words); i++)
        add_nested(add_variant(out), field, bytes_of_text(words[i]));
    buffer text = {0};
    buffer_fill(&text, 'A', LONG_TEXT_BYTES);
    add_nested(add_variant(out), field, buffer_bytes(&text));
    buffer_free(&text);
}

static void vary_number(const ProtobufCFieldDescriptor *field, variants *out) {
    for (size_t i = 0; i < (field->type == PROTOBUF_C_TYPE_BOOL ? 2 : COUNT_OF(numbers)); i++) {
        buffer *v = add_variant(out);
        buffer_add_varint(v, field->id << 3 | PROTOBUF_C_WIRE_TYPE_VARINT);
        buffer_add_varint(v, numbers[i]);
    }
}

/// The ways to give one field, as they go on the wire.
static variants vary(const maker *m, const ProtobufCMessageDescriptor *type,
                     const ProtobufCFieldDescriptor *field, unsigned depth) {
    variants out = {0};
    buffer usual = {0};
    requests_add_field(&usual, type, field, &(reader){0});
    buffer *first = add_variant(&out);
    for (size_t i = 0; i < (field->label == PROTOBUF_C_LABEL_REPEATED ? MANY : 1); i++)
        buffer_add(first, usual.data, usual.size);
    if (field->type == PROTOBUF_C_TYPE_MESSAGE)
        vary_message(m, field, read_field(&(reader){.rest = buffer_bytes(&usual)}, &(uint32_t){0}),
                     depth, &out);
    else if (field->type == PROTOBUF_C_TYPE_BYTES)
        for (size_t i = 0; i < m->file_count; i++)
            add_nested(add_variant(&out), field, m->files[i]);
    else if (field->type == PROTOBUF_C_TYPE_STRING)
        vary_text(field, &out);
    else
        vary_number(field, &out);
    buffer_free(&usual);
    return out;
}

costly_requests costly_requests_make(role most, const bytes *files, size_t file_count,
                                     size_t most_bytes) {
    rpc_table table = {0};
    service_add_methods(&table);
    classroom_add_methods(&table);
    const ProtobufCMessageDescriptor *request = &mashzal__request__descriptor;
    buffer all = {0};
    for (size_t i = 0; i < request->n_fields; i++) {
        const rpc_method *method = rpc_table_find(&table, request->fields[i].id);
        if (!method || method->least > most)
            continue;
        variants made = vary(&(maker){files, file_count}, request, &request->fields[i], 0);
        for (size_t k = 0; k < count_of(&made); k++) {
            buffer *v = (buffer *)made.data + k;
            if (v->size <= most_bytes)
                buffer_add(&all, &(costly_request){rpc_method_name(method), method->least, *v},
                           sizeof(costly_request));
            else
                buffer_free(v);
        }
        buffer_free(&made);
    }
    return (costly_requests){(costly_request *)all.data, all.size / sizeof(costly_request)};
}

void costly_requests_free(costly_requests *all) {
    for (size_t i = 0; i < all->count; i++)
        buffer_free(&all->items[i].packed);
    free(all->items);
}
