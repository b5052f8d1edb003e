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
static inline void pages_map_read(page_map *map, unsigned address, unsigned size,
                                  const uint8_t *memory) {
    for (unsigned offset = 0; offset < size; offset += PAGE_BYTES)
        map->read[(address + offset) / PAGE_BYTES] = memory ? memory + offset : NULL;
}

static inline void pages_map_write(page_map *map, unsigned address, unsigned size,
                                   uint8_t *memory) {
    for (unsigned offset = 0; offset < size; offset += PAGE_BYTES)
        map->write[(address + offset) / PAGE_BYTES] = memory ? memory + offset : NULL;
}

static inline void pages_map_ram(page_map *map, unsigned address, unsigned size, uint8_t *memory) {
    pages_map_read(map, address, size, memory);
    pages_map_write(map, address, size, memory);
}
