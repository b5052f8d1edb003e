#include "base/basics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *must_allocate(size_t count, size_t size) {
    void *memory = calloc(GREATER(count, 1), size);
    if (!memory) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

char *must_copy_text(const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(must_allocate(size, 1), text, size);
}
