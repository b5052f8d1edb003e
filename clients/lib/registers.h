// A CPU's registers by name.
#pragma once

#include "base/error.h"
#include "mashzal_messages.h"

typedef struct register_reading {
    char name[16]; ///< In capitals.
    uint32_t value;
    unsigned bits;
} register_reading;

/// Finds a register, half of a pair, a pair of registers or, last of all, a flag; in any letter
/// case.
bool registers_find(const Mashzal__Cpu *cpu, const char *name, register_reading *found,
                    error_info *err);

/// The number of hex digits for a register of this width.
static inline int registers_digits(unsigned bits) {
    return (int)(LESSER(bits, 32) + 3) / 4;
}
