// The CPU that runs now, whichever kind it is: its registers, its code, and its smallest move.
#pragma once

#include "cores/instruction.h"
#include "machines/machine.h"

typedef enum register_use {
    REGISTER_SHOWN,
    REGISTER_FLAG,
    REGISTER_ALIAS, ///< Another name for bits that are shown anyway.
} register_use;

typedef struct register_info {
    const char *name, *help;
    register_use use;
    unsigned bits;
    size_t offset, size; ///< Of the field that holds it.
    unsigned shift;
} register_info;

typedef struct processor_info {
    const char *name;
    const register_info *registers;
    size_t register_count;
    uint16_t stack_mask; ///< The stack wraps round within these bits.
} processor_info;

/// Where a CPU is.
typedef struct position {
    processor_kind kind;
    uint16_t pc;    ///< Of the instruction's first byte, even if a prefix has been read already.
    uint16_t stack; ///< The address of the top byte.
    bool halted;
    bool interrupted; ///< Its next move is to take an interrupt.
} position;

const processor_info *processor_describe(processor_kind kind);
position processor_position(machine *m);

/// `which` is one of the present CPU's registers.
uint32_t processor_get(machine *m, const register_info *which);
/// Takes a name in any letter case.
bool processor_set(machine *m, const char *name, uint32_t value, error_info *err);
/// Whether processor_set would succeed.
bool processor_check(machine *m, const char *name, uint32_t value, error_info *err);

uint8_t processor_peek(machine *m, uint16_t address);
/// `words` may be NULL.
instruction processor_decode(machine *m, uint16_t address, instruction_words *words);

/// The likeliest start of the `*count` instructions that lead up to `address`. Lowers the count if
/// there are not so many.
uint16_t processor_look_back(machine *m, uint16_t address, unsigned *count);

/// What a machine did in the least time that it can run.
typedef struct beat {
    position before, after;
    bool frame_ended;
    /// An instruction ended, or an interrupt was taken. Else time went on a halt, a prefix or DMA.
    bool completed;
    instruction done; ///< Empty unless it was asked for or loops. An interrupt counts as a call, if
                      ///< it is one.
} beat;

/// Runs one beat. A halt is one beat up to `until`, which lies ahead, or the end of the frame.
beat processor_beat(machine *m, uint64_t until, bool decode);
