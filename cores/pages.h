// A CPU's 64 KB of addresses, as 256 pages. Plain memory is a pointer; only the rest costs a call.
// The map is derived from a board's state and is never saved: the board rebuilds it after a load.
#pragma once

#include "base/basics.h"

enum {
    PAGE_BYTES = 256,
    PAGE_COUNT = 256,
};

typedef struct page_map {
    /// The start of each page's memory, or NULL to send the access to the board's callback.
    const uint8_t *read[PAGE_COUNT];
    uint8_t *write[PAGE_COUNT];
} page_map;

/// Shows `size` bytes of `memory` at `address`, both whole pages. NULL means the callback.
static inline void pages_map_read(page_map *map, size_t address, size_t size,
                                  const uint8_t *memory) {
    const uint8_t **pages = map->read + address / PAGE_BYTES;
#pragma GCC unroll 8
    for (size_t i = 0; i < size / PAGE_BYTES; i++)
        pages[i] = memory ? memory + i * PAGE_BYTES : NULL;
}

static inline void pages_map_write(page_map *map, size_t address, size_t size, uint8_t *memory) {
    uint8_t **pages = map->write + address / PAGE_BYTES;
#pragma GCC unroll 8
    for (size_t i = 0; i < size / PAGE_BYTES; i++)
        pages[i] = memory ? memory + i * PAGE_BYTES : NULL;
}

static inline void pages_map_ram(page_map *map, size_t address, size_t size, uint8_t *memory) {
    pages_map_read(map, address, size, memory);
    pages_map_write(map, address, size, memory);
}

/// Whether `size` bytes from `address` on, and the one after them, lie within one page.
ALWAYS_INLINE bool pages_hold_code(size_t address, unsigned size) {
    return address % PAGE_BYTES < PAGE_BYTES - size;
}

/// Whether they do, and it is plain memory, as for nearly every instruction. An interpreter then
/// reads on from `*code` with no further look at the map.
ALWAYS_INLINE bool pages_find_code(const page_map *map, size_t address, unsigned size,
                                   const uint8_t **code) {
    const uint8_t *page = map->read[address / PAGE_BYTES];
    if (UNLIKELY(!page) || UNLIKELY(!pages_hold_code(address, size)))
        return false;
    *code = page + address % PAGE_BYTES;
    return true;
}
