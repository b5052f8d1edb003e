// Disassemblers for the three CPUs. Every sequence of bytes is some instruction.
//
// Not among an instruction's accesses: the fetching of its own bytes, ports, and the 6502's dummy
// cycles, whose values no program uses.
#pragma once

#include "base/phrase.h"
#include "cores/i8080.h"
#include "cores/mos6502.h"
#include "cores/z80.h"

enum {
    INSTRUCTION_MOST_BYTES = 5, ///< A Z80's, with a prefix that has no effect.
    INSTRUCTION_MOST_ACCESSES = 5,
};

/// 64 KB that can be read without side effects.
typedef struct memory_view memory_view;
struct memory_view {
    uint8_t (*peek)(const memory_view *memory, uint16_t address);
};

/// What an instruction may do to the program counter, if its condition holds.
typedef enum instruction_flow {
    FLOW_ONWARD,
    FLOW_JUMP,
    FLOW_COMPUTED_JUMP, ///< Its target depends on registers or memory.
    FLOW_CALL,
    FLOW_RETURN,
    FLOW_REPEAT, ///< It is its own target, until a count runs out.
} instruction_flow;

typedef struct memory_access {
    uint16_t address;
    bool writes;
} memory_access;

typedef struct instruction {
    unsigned length;
    instruction_flow flow;
    uint16_t target; ///< For all but FLOW_ONWARD and FLOW_RETURN.
    /// With the registers as they are. A call or a return that is not taken makes none of them.
    memory_access accesses[INSTRUCTION_MOST_ACCESSES];
    unsigned access_count;
} instruction;

/// Numbers are in hex.
typedef struct instruction_words {
    char text[24];     ///< In the maker's mnemonics: "MVI A,2A".
    char meaning[128]; ///< For a beginner: "Put 2A into A".
    char phrase[256];  ///< The meaning as a phrase.
} instruction_words;

/// `words` may be NULL, which is much quicker.
instruction i8080_decode(const i8080 *cpu, const memory_view *memory, uint16_t address,
                         instruction_words *words);
instruction z80_decode(const z80 *cpu, const memory_view *memory, uint16_t address,
                       instruction_words *words);
instruction mos6502_decode(const mos6502 *cpu, const memory_view *memory, uint16_t address,
                           instruction_words *words);

// For the disassemblers.

static inline void instruction_touch(instruction *in, uint16_t address, bool writes) {
    in->accesses[in->access_count++] = (memory_access){address, writes};
}

/// Appends to a string that has `size` bytes of room in all.
PRINTF_LIKE(3, 4) void instruction_say(char *text, size_t size, const char *format, ...);

/// A message of a meaning, while it is put together. A zeroed one is empty.
typedef struct meaning_draft {
    char code[128];
    char operands[3][80];
    unsigned operand_count;
} meaning_draft;

/// Adds the place of an operand to the code. Returns its room, which the caller fills with a
/// phrase.
char *meaning_add_operand(meaning_draft *draft);

/// Appends the message to the meaning.
void meaning_finish(const meaning_draft *draft, instruction_words *words);
