// An instruction's bytes as text that an assembler takes.
#pragma once

#include <ctype.h>

#include "assembler/target.h"
#include "base/buffer.h"
#include "cores/instruction.h"

enum {
    CODE_BYTES = 8,
    CODE_ADDRESS = 0x4000,
};

typedef struct code_view {
    memory_view view;
    const uint8_t *code;
} code_view;

static inline uint8_t peek_code(const memory_view *view, uint16_t address) {
    return ((const code_view *)view)->code[address % CODE_BYTES];
}

/// Appends the instruction, as if it lay at CODE_ADDRESS, with '$' before each hex number.
static inline instruction disassemble(asm_cpu cpu, const uint8_t code[CODE_BYTES], buffer *out) {
    static const i8080 intel;
    static const z80 zilog;
    static const mos6502 mos;
    code_view memory = {{peek_code}, code};
    instruction_words words;
    instruction in = cpu == ASM_8080  ? i8080_decode(&intel, &memory.view, CODE_ADDRESS, &words)
                     : cpu == ASM_Z80 ? z80_decode(&zilog, &memory.view, CODE_ADDRESS, &words)
                                      : mos6502_decode(&mos, &memory.view, CODE_ADDRESS, &words);
    // "DE" and "BC" are taken for registers, so operands come from plain_byte.
    for (const char *c = words.text; *c; c++) {
        size_t digits = strspn(c, "0123456789ABCDEF");
        bool is_pair =
            digits == 2 && (!strncmp(c, "DE", 2) || !strncmp(c, "BC", 2) || !strncmp(c, "AF", 2));
        if (cpu != ASM_6502 && c > words.text && !isalnum(c[-1]) && digits >= 2 && !is_pair)
            buffer_add_u8(out, '$');
        buffer_add_u8(out, *c);
    }
    return in;
}

/// A byte whose hex digits do not spell a pair of registers.
static inline uint8_t plain_byte(uint32_t number) {
    uint8_t byte = number;
    return byte == 0xDE || byte == 0xBC || byte == 0xAF ? 0x80 : byte;
}
