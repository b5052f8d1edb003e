#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    FIRST_CAPACITY = 64,
    LONGEST_VARINT = 10,
};

uint8_t *buffer_reserve(buffer *b, size_t size) {
    if (b->failed || size > SIZE_MAX / 4 - b->size) {
        b->failed = true;
        return NULL;
    }
    if (!b->data || b->size + size > b->capacity) {
        size_t capacity = GREATER(b->size + size, b->capacity + b->capacity / 2 + FIRST_CAPACITY);
        uint8_t *data = realloc(b->data, capacity);
        if (!data) {
            b->failed = true;
            return NULL;
        }
        b->data = data;
        b->capacity = capacity;
    }
    return b->data + b->size;
}

void buffer_add(buffer *b, const void *data, size_t size) {
    uint8_t *room = size ? buffer_reserve(b, size) : NULL;
    if (room) {
        memcpy(room, data, size);
        b->size += size;
    }
}

void buffer_fill(buffer *b, uint8_t value, size_t count) {
    uint8_t *room = buffer_reserve(b, count);
    if (room) {
        memset(room, value, count);
        b->size += count;
    }
}

void buffer_add_u8(buffer *b, uint8_t value) {
    buffer_add(b, &value, 1);
}

void buffer_add_le16(buffer *b, uint16_t value) {
    buffer_add(b, (uint8_t[]){value & 0xFF, value >> 8}, 2);
}

void buffer_add_be16(buffer *b, uint16_t value) {
    buffer_add_le16(b, __builtin_bswap16(value));
}

void buffer_add_le32(buffer *b, uint32_t value) {
    buffer_add_le16(b, value & 0xFFFF);
    buffer_add_le16(b, value >> 16);
}

void buffer_add_varint(buffer *b, uint64_t value) {
    uint8_t *next = buffer_reserve(b, LONGEST_VARINT);
    if (!next)
        return;
    for (; value > 0x7F; value >>= 7)
        *next++ = (value & 0x7F) | 0x80;
    *next++ = value;
    b->size = next - b->data;
}

void buffer_vprintf(buffer *b, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int size = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    char *room = size > 0 ? (char *)buffer_reserve(b, (size_t)size + 1) : NULL;
    if (room)
        b->size += vsnprintf(room, (size_t)size + 1, format, arguments);
}

void buffer_printf(buffer *b, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(b, format, arguments);
    va_end(arguments);
}

const char *buffer_text(buffer *b) {
    uint8_t *end = buffer_reserve(b, 1);
    if (!end)
        return "";
    *end = 0;
    return (const char *)b->data;
}

bool buffer_check(const buffer *b, error_info *err) {
    return !b->failed || error_raise(err, ERROR_SYSTEM, "out of memory");
}

void buffer_free(buffer *b) {
    free(b->data);
    *b = (buffer){0};
}
