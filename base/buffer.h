// Growing bytes. A zeroed buffer is empty and ready. When memory runs out `failed` is set and
// later additions do nothing, so a writer checks once, at its end, with buffer_check.
#pragma once

#include <stdarg.h>

#include "base/bytes.h"
#include "base/error.h"

typedef struct buffer {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} buffer;

/// Room for `size` more bytes, which the caller fills and adds to `b->size`. NULL on failure.
uint8_t *buffer_reserve(buffer *b, size_t size);

void buffer_add(buffer *b, const void *data, size_t size);
void buffer_fill(buffer *b, uint8_t value, size_t count);
void buffer_add_u8(buffer *b, uint8_t value);
void buffer_add_le16(buffer *b, uint16_t value);
void buffer_add_be16(buffer *b, uint16_t value);
void buffer_add_le32(buffer *b, uint32_t value);
void buffer_add_varint(buffer *b, uint64_t value);
PRINTF_LIKE(2, 3) void buffer_printf(buffer *b, const char *format, ...);
PRINTF_LIKE(2, 0) void buffer_vprintf(buffer *b, const char *format, va_list arguments);

/// The contents with a NUL after them, valid until the next change. Never NULL.
const char *buffer_text(buffer *b);

/// Whether every addition succeeded.
bool buffer_check(const buffer *b, error_info *err);

/// Releases the memory and leaves the buffer empty and ready.
void buffer_free(buffer *b);

static inline bytes buffer_bytes(const buffer *b) {
    return (bytes){b->data, b->size};
}
