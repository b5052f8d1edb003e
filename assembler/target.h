// What the assembler knows of a computer, as pure data.
#pragma once

#include "base/basics.h"

typedef enum asm_cpu {
    ASM_8080,
    ASM_Z80,
    ASM_6502,
} asm_cpu;

/// "8080", "z80" or "6502".
const char *asm_cpu_name(asm_cpu cpu);

/// Takes such a name in any letter case.
bool asm_cpu_find(const char *name, asm_cpu *cpu);

/// Characters with consecutive codes.
typedef struct asm_codes {
    uint8_t first;
    const char *characters; ///< In UTF-8.
} asm_codes;

/// A firmware entry, a device's register or a port. A source may use it without defining it.
typedef struct asm_name {
    const char *name;
    uint16_t value;
    bool is_port; ///< For IN and OUT, and so no address in memory.
} asm_name;

#define ASM_ADDRESS(name, address) \
    { name, address, false }
#define ASM_PORT(name, port) \
    { name, port, true }

typedef struct asm_target {
    asm_cpu cpu;
    uint16_t origin; ///< Where a source without ORG goes.
    /// The first code found counts. A small letter without a code gets its capital's. With no codes
    /// at all, ASCII stays as it is and Cyrillic is KOI-7.
    const asm_codes *codes;
    size_t code_count;
    const asm_name *names;
    size_t name_count;
} asm_target;

// Runs of characters that several machines have.
#define ASM_ASCII_20_5F " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_"
#define ASM_KOI7_60_7E "ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ"
