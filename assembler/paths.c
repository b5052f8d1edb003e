#include "assembler/paths.h"

#include <string.h>

const char *const asm_extensions[] = {"asm", "s", "mac", "z80", "a80", "a65", NULL};

bool asm_is_source_name(const char *name) {
    const char *dot = strrchr(name, '.');
    for (const char *const *extension = asm_extensions; dot && *extension; extension++)
        if (strcasecmp(dot + 1, *extension) == 0)
            return true;
    return false;
}
