// Many small allocations that are freed together. A null pointer is an empty pool.
#pragma once

#include "base/basics.h"

typedef struct asm_pool asm_pool;

/// Zeroed memory. The assembler's limits bound what is asked for, so this does not fail.
void *pool_allocate(asm_pool **pool, size_t size);

/// A copy with a NUL after it.
char *pool_copy(asm_pool **pool, const char *text, size_t size);

void pool_free(asm_pool **pool);
