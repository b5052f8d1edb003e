#include "server/util/arena.h"

#include <stdlib.h>
#include <string.h>

typedef struct block {
    list_node node;
    max_align_t memory[];
} block;

void *arena_allocate(arena *a, size_t count, size_t size) {
    block *b = must_allocate(1, sizeof *b + count * size);
    list_append(&a->blocks, &b->node);
    return b->memory;
}

char *arena_text(arena *a, const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(arena_allocate(a, size, 1), text, size);
}

void *arena_message(arena *a, const ProtobufCMessageDescriptor *type) {
    void *message = arena_allocate(a, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

void *arena_messages(arena *a, const ProtobufCMessageDescriptor *type, size_t count,
                     size_t *length) {
    void **messages = arena_allocate(a, count, sizeof(void *));
    for (size_t i = 0; i < count; i++)
        messages[i] = arena_message(a, type);
    *length = count;
    return messages;
}

static void *allocate_piece(void *a, size_t size) {
    return arena_allocate(a, size, 1);
}

static void keep_piece(void *a, void *piece) {
    (void)a;
    (void)piece;
}

void *arena_unpack(arena *a, const ProtobufCMessageDescriptor *type, bytes packed) {
    ProtobufCAllocator allocator = {allocate_piece, keep_piece, a};
    void *message = protobuf_c_message_unpack(type, &allocator, packed.size, packed.data);
    return message ? message : arena_message(a, type);
}

void arena_free(arena *a) {
    LIST_DRAIN (block, b, &a->blocks, node)
        free(b);
}
