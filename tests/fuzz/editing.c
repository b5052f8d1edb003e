#include "tests/fuzz/editing.h"

#include "proto/wire.h"
#include "stored.pb-c.h"
#include "tests/fuzz/samples.h"

enum {
    MOST_PLACE_EDITS = 32,
};

/// A field of the message, or of one within it; or an element of such a field.
typedef struct place {
    ProtobufCType type;
    void *value;
    size_t *count; ///< If it is an element.
} place;

typedef struct editing {
    arena *memory;
    place places[256];
    size_t count;
    ProtobufCBinaryData *state; ///< Plain fields, which name blobs by their digests; or NULL.
} editing;

static void find_places(editing *e, ProtobufCMessage *parent) {
    const ProtobufCMessageDescriptor *type = parent->descriptor;
    for (const ProtobufCFieldDescriptor *f = type->fields; f < type->fields + type->n_fields; f++) {
        bool repeated = f->label == PROTOBUF_C_LABEL_REPEATED;
        size_t *count = repeated ? (size_t *)((char *)parent + f->quantifier_offset) : NULL;
        char *value = (char *)parent + f->offset;
        value = repeated ? *(char **)value : value;
        size_t size = f->type == PROTOBUF_C_TYPE_BYTES ? sizeof(ProtobufCBinaryData) : sizeof value;
        for (size_t i = 0; i < (count ? *count : 1) && e->count < COUNT_OF(e->places); i++) {
            e->places[e->count++] = (place){f->type, value + i * size, count};
            ProtobufCMessage **child = (ProtobufCMessage **)(value + i * size);
            if (f->type == PROTOBUF_C_TYPE_MESSAGE && *child)
                find_places(e, *child);
        }
    }
}

static void keep_bytes(editing *e, ProtobufCBinaryData *field, buffer *contents) {
    *field = (ProtobufCBinaryData){contents->size, arena_allocate(e->memory, contents->size, 1)};
    if (contents->size)
        memcpy(field->data, contents->data, contents->size);
    buffer_free(contents);
}

/// Overwrites some bytes, and may cut off the rest. An edited blob keeps its place in the state.
static void edit_bytes(editing *e, ProtobufCBinaryData *field, reader *in) {
    size_t offset = reader_varint(in) % (field->len + 1), how = reader_u8(in);
    bytes patch = reader_take(in, how % 32);
    size_t rest = LESSER(how & 0x80 ? field->len : offset + patch.size, field->len);
    buffer edited = {0};
    buffer_add(&edited, field->data, offset);
    buffer_add(&edited, patch.data, patch.size);
    if (rest < field->len)
        buffer_add(&edited, field->data + rest, field->len - rest);
    bool may_be_blob = e->state && field != e->state;
    digest before = digest_of(may_be_blob ? wire_bytes(*field) : (bytes){0});
    void *name = may_be_blob ? memmem(e->state->data, e->state->len, &before, sizeof before) : NULL;
    if (name)
        memcpy(name, digest_of(buffer_bytes(&edited)).value, sizeof before);
    keep_bytes(e, field, &edited);
}

static void edit_place(editing *e, reader *in) {
    unsigned choice = reader_u8(in);
    place at = e->places[choice % 0x80 % GREATER(e->count, 1)];
    bool otherwise = choice & 0x80;
    if (at.count && otherwise) {
        *at.count -= *at.count > 0;
    } else if (at.value == e->state && !otherwise) {
        buffer fields = {0};
        buffer_add(&fields, e->state->data, e->state->len);
        sample_edit_state(&fields, in);
        keep_bytes(e, e->state, &fields);
    } else if (at.type == PROTOBUF_C_TYPE_BYTES) {
        edit_bytes(e, at.value, in);
    } else if (at.type == PROTOBUF_C_TYPE_UINT64) {
        *(uint64_t *)at.value = sample_edge(in) + (otherwise ? *(uint64_t *)at.value : 0);
    } else if (at.type == PROTOBUF_C_TYPE_UINT32 && !at.count) {
        *(uint32_t *)at.value = sample_edge(in);
    } else if (at.type == PROTOBUF_C_TYPE_BOOL) {
        *(protobuf_c_boolean *)at.value ^= 1;
    } else if (at.type == PROTOBUF_C_TYPE_STRING) {
        *(const char **)at.value = otherwise ? "" : sample(reader_u8(in))->type->info.id;
    } else if (at.type == PROTOBUF_C_TYPE_MESSAGE && !at.count) {
        *(void **)at.value = NULL;
    }
}

ProtobufCMessage *editing_apply(arena *memory, const ProtobufCMessageDescriptor *type, bytes packed,
                                reader *in) {
    editing e = {.memory = memory};
    ProtobufCMessage *root = arena_unpack(memory, type, packed);
    if (type == &mashzal__stored__snapshot__descriptor)
        e.state = &((Mashzal__Stored__Snapshot *)root)->state;
    find_places(&e, root);
    for (unsigned edits = 0; in->rest.size && edits < MOST_PLACE_EDITS; edits++)
        edit_place(&e, in);
    return root;
}
