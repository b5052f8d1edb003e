// Private to z80.c: the instructions behind the prefixes CB and ED.
#pragma once

#include "cores/z80_alu.h"

/// Shifts, BIT, RES and SET.
ALWAYS_INLINE void execute_cb(core *c, const uint16_t *index) {
    // After DD CB the displacement comes first, and the opcode is read as plain data.
    uint16_t address = operand_address(c, index, 2);
    uint8_t opcode = index ? next_byte(c) : fetch_opcode(c);
    unsigned reg = opcode & 7, n = opcode >> 3 & 7;
    bool in_memory = index || reg == AT_HL;
    uint8_t value = in_memory ? read_byte(c, address) : get_register(c, reg, NULL);
    idle(c, in_memory);
    switch (opcode >> 6) {
    case 0:
        value = shift(c, n, value);
        break;
    case 1:
        test_bit(c, n, value, in_memory ? c->cpu->memptr >> 8 : value);
        return;
    case 2:
        value &= ~(1 << n);
        break;
    default:
        value |= 1 << n;
    }
    if (in_memory)
        write_byte(c, address, value);
    if (reg != AT_HL)
        set_register(c, reg, NULL, value);
}

// The block instructions. Each does one round and says whether another is due.

/// Y and X as LDI and CPI leave them.
ALWAYS_INLINE uint8_t block_leak(uint8_t value) {
    return (value & Z80_X) | (value << 4 & Z80_Y);
}

ALWAYS_INLINE bool block_load(core *c, int step) {
    uint8_t value = read_byte(c, c->hl);
    write_byte(c, c->de, value);
    idle(c, 2);
    c->de += step;
    c->bc--;
    set_flags(c,
              (c->f & (Z80_S | Z80_Z | Z80_C)) | block_leak(value + c->a) | (c->bc ? Z80_PV : 0));
    return c->bc;
}

ALWAYS_INLINE bool block_compare(core *c, int step) {
    uint8_t carry = c->f & Z80_C;
    uint8_t difference = subtract(c, c->a, read_byte(c, c->hl), 0);
    idle(c, 5);
    c->cpu->memptr += step;
    c->bc--;
    c->f = (c->f & (Z80_S | Z80_Z | Z80_H | Z80_N)) | carry | (c->bc ? Z80_PV : 0) |
           block_leak(difference - !!(c->f & Z80_H));
    return c->bc && difference;
}

ALWAYS_INLINE bool block_port(core *c, int step, bool output, bool repeats) {
    uint8_t value, addend;
    idle(c, 1);
    if (output) {
        value = read_byte(c, c->hl);
        c->bc -= 0x100;
        port_out(c, c->bc, value);
        c->cpu->memptr = c->bc + step;
        addend = c->hl + step;
    } else {
        value = port_in(c, c->bc);
        write_byte(c, c->hl, value);
        c->cpu->memptr = c->bc + step;
        addend = c->bc + step;
        c->bc -= 0x100;
    }
    uint8_t b = c->bc >> 8;
    unsigned sum = value + addend;
    uint8_t half = sum > 0xFF ? Z80_H : 0, parity_of = (sum & 7) ^ b;
    if (repeats && b) {
        // While PC is wound back, the ALU counts B once more and leaves its marks in H and P.
        uint8_t counted = !half ? b : value & 0x80 ? b - 1 : b + 1;
        half = (b ^ counted) & Z80_H;
        parity_of ^= counted & 7;
    }
    set_flags(c, result_flags(b) | half | parity_flag(parity_of) | (value >> 6 & Z80_N) | sum >> 8);
    return b;
}

ALWAYS_INLINE void execute_block(core *c, uint8_t opcode) {
    int step = opcode & 0x08 ? -1 : 1;
    bool repeats = opcode & 0x10;
    bool more = opcode & 2   ? block_port(c, step, opcode & 1, repeats)
                : opcode & 1 ? block_compare(c, step)
                             : block_load(c, step);
    c->hl += step;
    if (repeats && more) {
        idle(c, 5);
        jump(c, c->pc - 2);
        c->cpu->memptr = c->pc + 1;
        c->f = (c->f & ~XY) | (c->pc >> 8 & XY);
    }
}

ALWAYS_INLINE void load_pair(core *c, unsigned pair, uint16_t *index) {
    uint16_t address = next_word(c);
    set_pair(c, pair, index, read_word(c, address));
    c->cpu->memptr = address + 1;
}

ALWAYS_INLINE void store_pair(core *c, unsigned pair, const uint16_t *index) {
    uint16_t address = next_word(c), value = get_pair(c, pair, index);
    write_byte(c, address, value);
    write_byte(c, c->cpu->memptr = address + 1, value >> 8);
}

/// LD A,I and LD A,R.
ALWAYS_INLINE void load_a_special(core *c, uint8_t value) {
    c->a = value;
    set_flags(c, (c->f & Z80_C) | result_flags(value) | c->cpu->iff2 * Z80_PV);
    c->cpu->ld_a_ir_at = c->fetches;
}

/// RLD and RRD.
ALWAYS_INLINE void rotate_digits(core *c, bool left) {
    uint8_t value = read_byte(c, c->hl);
    idle(c, 4);
    write_byte(c, c->hl, left ? value << 4 | (c->a & 0x0F) : c->a << 4 | value >> 4);
    c->a = (c->a & 0xF0) | (left ? value >> 4 : value & 0x0F);
    c->cpu->memptr = c->hl + 1;
    set_flags(c, (c->f & Z80_C) | logic_flags[c->a]);
}

/// The column ED 47, 4F, ... 7F.
ALWAYS_INLINE void execute_special(core *c, unsigned row) {
    z80 *cpu = c->cpu;
    idle(c, row < 4);
    switch (row) {
    case 0:
        cpu->i = c->a;
        break;
    case 1:
        cpu->r = refresh_after(c->a, -c->fetches);
        break;
    case 2:
        load_a_special(c, cpu->i);
        break;
    case 3:
        load_a_special(c, refresh_after(cpu->r, c->fetches));
        break;
    case 4:
    case 5:
        rotate_digits(c, row == 5);
        break;
    default:
        break;
    }
}

/// An opcode outside 40-7F and the block instructions does nothing.
ALWAYS_INLINE void execute_ed(core *c) {
    static const uint8_t interrupt_modes[] = {0, 0, 1, 2};
    z80 *cpu = c->cpu;
    uint8_t opcode = fetch_opcode(c);
    if ((opcode & 0xE4) == 0xA0)
        execute_block(c, opcode);
    if (opcode >> 6 != 1)
        return;
    unsigned row = opcode >> 3 & 7;
    switch (opcode & 7) {
    case 0: { // IN r,(C)
        uint8_t value = port_in(c, c->bc);
        cpu->memptr = c->bc + 1;
        set_flags(c, (c->f & Z80_C) | logic_flags[value]);
        if (row != AT_HL)
            set_register(c, row, NULL, value);
        break;
    }
    case 1: // OUT (C),r
        port_out(c, c->bc, row == AT_HL ? 0 : get_register(c, row, NULL));
        cpu->memptr = c->bc + 1;
        break;
    case 2: // SBC HL,rr and ADC HL,rr
        c->hl = add_words(c, c->hl, get_pair(c, row / 2, NULL), row % 2 == 0, c->f & Z80_C);
        break;
    case 3:
        if (row % 2)
            load_pair(c, row / 2, NULL);
        else
            store_pair(c, row / 2, NULL);
        break;
    case 4: // NEG
        c->a = subtract(c, 0, c->a, 0);
        break;
    case 5: // RETN and RETI
        cpu->iff1 = cpu->iff2;
        jump(c, cpu->memptr = pop(c));
        pause_run(c);
        break;
    case 6:
        cpu->interrupt_mode = interrupt_modes[row % 4];
        break;
    default:
        execute_special(c, row);
    }
}
