#include "assembler/target.h"

#include <strings.h>

static const char *const names[] = {[ASM_8080] = "8080", [ASM_Z80] = "z80", [ASM_6502] = "6502"};

const char *asm_cpu_name(asm_cpu cpu) {
    return names[cpu];
}

bool asm_cpu_find(const char *name, asm_cpu *cpu) {
    for (*cpu = 0; *cpu < COUNT_OF(names); ++*cpu)
        if (strcasecmp(name, names[*cpu]) == 0)
            return true;
    return false;
}
