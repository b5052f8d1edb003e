// Private to z80.c: arithmetic and its flags.
#pragma once

#include "cores/z80_core.h"

enum {
    XY = Z80_X | Z80_Y, ///< The two undocumented flags, which mostly copy bits of a result.
    SZP = Z80_S | Z80_Z | Z80_PV,
};

#define EVEN_PARITY(n) (0x9669 >> (((n) ^ (n) >> 4) & 15) & 1)
#define FLAGS_1(n) (((n) & (Z80_S | XY)) | ((n) ? 0 : Z80_Z) | EVEN_PARITY(n) * Z80_PV)
#define FLAGS_4(n) FLAGS_1(n), FLAGS_1((n) + 1), FLAGS_1((n) + 2), FLAGS_1((n) + 3)
#define FLAGS_16(n) FLAGS_4(n), FLAGS_4((n) + 4), FLAGS_4((n) + 8), FLAGS_4((n) + 12)
#define FLAGS_64(n) FLAGS_16(n), FLAGS_16((n) + 16), FLAGS_16((n) + 32), FLAGS_16((n) + 48)

/// S, Z, Y, X and parity of each byte.
static const uint8_t logic_flags[256] = {FLAGS_64(0), FLAGS_64(64), FLAGS_64(128), FLAGS_64(192)};

ALWAYS_INLINE uint8_t result_flags(uint8_t result) {
    return logic_flags[result] & ~Z80_PV;
}

ALWAYS_INLINE uint8_t parity_flag(uint8_t value) {
    return logic_flags[value] & Z80_PV;
}

ALWAYS_INLINE void set_flags(core *c, uint8_t flags) {
    c->f = flags;
    c->cpu->flags_written_at = c->fetches;
}

/// NZ, Z, NC, C, PO, PE, P, M.
ALWAYS_INLINE bool condition_holds(const core *c, unsigned condition) {
    static const uint8_t tested[] = {Z80_Z, Z80_C, Z80_PV, Z80_S};
    return ((c->f & tested[condition / 2]) != 0) == condition % 2;
}

/// H, V and C of a sum or difference, from the carries into bits 4, 7 and 8.
ALWAYS_INLINE uint8_t carry_flags(unsigned carries) {
    return (carries & Z80_H) | ((carries >> 5 ^ carries >> 6) & Z80_PV) | (carries >> 8 & Z80_C);
}

ALWAYS_INLINE uint8_t add(core *c, uint8_t left, uint8_t right, unsigned carry) {
    unsigned sum = left + right + carry;
    set_flags(c, result_flags(sum) | carry_flags(left ^ right ^ sum));
    return sum;
}

ALWAYS_INLINE uint8_t subtract(core *c, uint8_t left, uint8_t right, unsigned borrow) {
    unsigned difference = left - right - borrow;
    set_flags(c, result_flags(difference) | carry_flags(left ^ right ^ difference) | Z80_N);
    return difference;
}

/// ADD, ADC, SUB, SBC, AND, XOR, OR, CP.
ALWAYS_INLINE void accumulate(core *c, unsigned operation, uint8_t value) {
    switch (operation) {
    case 0:
        c->a = add(c, c->a, value, 0);
        break;
    case 1:
        c->a = add(c, c->a, value, c->f & Z80_C);
        break;
    case 2:
        c->a = subtract(c, c->a, value, 0);
        break;
    case 3:
        c->a = subtract(c, c->a, value, c->f & Z80_C);
        break;
    case 4:
        set_flags(c, logic_flags[c->a &= value] | Z80_H);
        break;
    case 5:
        set_flags(c, logic_flags[c->a ^= value]);
        break;
    case 6:
        set_flags(c, logic_flags[c->a |= value]);
        break;
    default:
        subtract(c, c->a, value, 0);
        c->f = (c->f & ~XY) | (value & XY);
    }
}

/// INC with a step of 1, DEC with -1.
ALWAYS_INLINE uint8_t count(core *c, uint8_t value, int step) {
    uint8_t result = value + step;
    bool overflow = result == (step > 0 ? 0x80 : 0x7F);
    set_flags(c, (c->f & Z80_C) | result_flags(result) | ((value ^ result) & Z80_H) |
                     overflow * Z80_PV | (step > 0 ? 0 : Z80_N));
    return result;
}

/// RLC, RRC, RL, RR, SLA, SRA, SLL, SRL.
ALWAYS_INLINE uint8_t shift(core *c, unsigned operation, uint8_t value) {
    bool right = operation % 2;
    unsigned out = right ? value & 1 : value >> 7;
    unsigned in = operation < 2    ? out
                  : operation < 4  ? c->f & Z80_C
                  : operation == 5 ? value >> 7
                                   : operation == 6;
    uint8_t result = right ? value >> 1 | in << 7 : value << 1 | in;
    set_flags(c, logic_flags[result] | out);
    return result;
}

/// RLCA, RRCA, RLA, RRA.
ALWAYS_INLINE void rotate_a(core *c, unsigned operation) {
    uint8_t kept = c->f & SZP;
    c->a = shift(c, operation, c->a);
    c->f = kept | (c->f & (XY | Z80_C));
}

/// Y and X come from `leak`: the register itself, or MEMPTR's high byte for memory.
ALWAYS_INLINE void test_bit(core *c, unsigned bit, uint8_t value, uint8_t leak) {
    set_flags(c, (c->f & Z80_C) | Z80_H | (logic_flags[value & 1 << bit] & SZP) | (leak & XY));
}

ALWAYS_INLINE void decimal_adjust(core *c) {
    bool carry = c->f & Z80_C || c->a > 0x99;
    uint8_t correction = (carry ? 0x60 : 0) | (c->f & Z80_H || (c->a & 0x0F) > 9 ? 0x06 : 0);
    uint8_t result = c->f & Z80_N ? c->a - correction : c->a + correction;
    set_flags(c, logic_flags[result] | (c->f & Z80_N) | ((c->a ^ result) & Z80_H) | carry);
    c->a = result;
}

/// SCF and CCF. Y and X come from A, and from F too unless the last instruction wrote it.
ALWAYS_INLINE void set_carry(core *c, bool carry, bool half, bool prefixed) {
    bool fresh = c->cpu->flags_written_at == c->fetches - 1 - prefixed;
    uint8_t leak = fresh ? c->a : c->a | c->f;
    set_flags(c, (c->f & SZP) | (leak & XY) | half * Z80_H | carry);
}

/// ADC HL and SBC HL, which the ALU does a byte at a time.
ALWAYS_INLINE uint16_t add_words(core *c, uint16_t left, uint16_t right, bool minus, bool carry) {
    unsigned result = minus ? (unsigned)left - right - carry : (unsigned)left + right + carry;
    idle(c, 7);
    c->cpu->memptr = left + 1;
    set_flags(c, (result >> 8 & (Z80_S | XY)) | ((uint16_t)result ? 0 : Z80_Z) |
                     carry_flags((left ^ right ^ result) >> 8) | minus * Z80_N);
    return result;
}
