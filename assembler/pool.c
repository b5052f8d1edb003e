#include "assembler/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_BYTES = 32 << 10,
};

struct asm_pool {
    asm_pool *older;
    size_t used, capacity;
    alignas(void *) char data[];
};

void *pool_allocate(asm_pool **pool, size_t size) {
    size = (size + alignof(void *) - 1) / alignof(void *) * alignof(void *);
    if (!*pool || (*pool)->capacity - (*pool)->used < size) {
        size_t capacity = GREATER(size, BLOCK_BYTES);
        asm_pool *block = must_allocate(1, sizeof *block + capacity);
        block->older = *pool;
        block->capacity = capacity;
        *pool = block;
    }
    void *memory = (*pool)->data + (*pool)->used;
    (*pool)->used += size;
    return memory;
}

char *pool_copy(asm_pool **pool, const char *text, size_t size) {
    char *copy = pool_allocate(pool, size + 1);
    return size ? memcpy(copy, text, size) : copy;
}

void pool_free(asm_pool **pool) {
    while (*pool) {
        asm_pool *older = (*pool)->older;
        free(*pool);
        *pool = older;
    }
}
