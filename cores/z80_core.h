// Private to z80.c: the registers as locals, and the bus cycles, each of which counts its time.
#pragma once

#include "cores/z80.h"

/// The busy registers during a run. Its address reaches only inlined functions, so the compiler
/// keeps the fields in host registers.
typedef struct core {
    z80 *cpu;
    int64_t left; ///< T-states until `pause_at`.
    /// Opcode fetches in this run. It advances R, and dates what the last instruction did, so that
    /// no instruction has to clear Q.
    uint32_t fetches;
    uint16_t pc, sp, bc, de, hl;
    uint8_t a, f;
    bool direct;         ///< The instruction is in plain memory,
    const uint8_t *code; ///< and its next byte is here.
    /// Since it began, the CPU has neither jumped nor met a device, which may change the map.
    bool straight;
} core;

/// Operands, as opcodes number them.
enum {
    REG_B,
    REG_C,
    REG_D,
    REG_E,
    REG_H,
    REG_L,
    AT_HL,
    REG_A
};
enum {
    PAIR_BC,
    PAIR_DE,
    PAIR_HL,
    PAIR_SP,
    PAIR_AF = PAIR_SP
};

enum {
    FETCH_T = 4,
    MEMORY_T = 3,
    PORT_T = 4,
};

ALWAYS_INLINE void publish_time(const core *c) {
    c->cpu->now = c->cpu->pause_at - c->left;
}

ALWAYS_INLINE void adopt_time(core *c) {
    c->left = (int64_t)(c->cpu->pause_at - c->cpu->now);
    c->straight = false;
}

ALWAYS_INLINE core core_enter(z80 *cpu) {
    core c = {cpu,     0,       cpu->fetches, cpu->pc, cpu->sp,        cpu->bc,
              cpu->de, cpu->hl, cpu->a,       cpu->f,  .direct = false};
    adopt_time(&c);
    return c;
}

ALWAYS_INLINE void core_leave(const core *c) {
    z80 *cpu = c->cpu;
    publish_time(c);
    cpu->fetches = c->fetches;
    cpu->pc = c->pc;
    cpu->sp = c->sp;
    cpu->bc = c->bc;
    cpu->de = c->de;
    cpu->hl = c->hl;
    cpu->a = c->a;
    cpu->f = c->f;
}

/// Leaves the fast loop after this instruction, so that halts and interrupts get a look.
ALWAYS_INLINE void pause_run(core *c) {
    c->cpu->pause_at -= c->left;
    c->left = 0;
}

ALWAYS_INLINE void jump(core *c, uint16_t address) {
    c->pc = address;
    c->straight = false;
}

ALWAYS_INLINE void idle(core *c, unsigned t_states) {
    c->left -= t_states;
}

#define OUT_OF_LINE static __attribute__((noinline, cold))

OUT_OF_LINE uint8_t read_device(z80 *cpu, uint16_t address) {
    return cpu->bus.read(cpu, address);
}

OUT_OF_LINE void write_device(z80 *cpu, uint16_t address, uint8_t value) {
    cpu->bus.write(cpu, address, value);
}

ALWAYS_INLINE uint8_t bus_read(core *c, uint16_t address) {
    const uint8_t *page = c->cpu->bus.pages.read[(size_t)address / PAGE_BYTES];
    if (LIKELY(page))
        return page[address % PAGE_BYTES];
    publish_time(c);
    uint8_t value = read_device(c->cpu, address);
    adopt_time(c);
    return value;
}

ALWAYS_INLINE uint8_t take_code(core *c) {
    uint16_t address = c->pc++;
    return c->direct ? *c->code++ : bus_read(c, address);
}

ALWAYS_INLINE uint8_t fetch_opcode(core *c) {
    idle(c, FETCH_T + c->cpu->bus.fetch_waits[(size_t)c->pc / PAGE_BYTES]);
    c->fetches++;
    return take_code(c);
}

ALWAYS_INLINE uint8_t read_byte(core *c, uint16_t address) {
    idle(c, MEMORY_T + c->cpu->bus.memory_waits);
    return bus_read(c, address);
}

ALWAYS_INLINE void write_byte(core *c, uint16_t address, uint8_t value) {
    idle(c, MEMORY_T + c->cpu->bus.memory_waits);
    uint8_t *page = c->cpu->bus.pages.write[(size_t)address / PAGE_BYTES];
    if (LIKELY(page)) {
        page[address % PAGE_BYTES] = value;
        return;
    }
    publish_time(c);
    write_device(c->cpu, address, value);
    adopt_time(c);
}

ALWAYS_INLINE uint16_t read_word(core *c, uint16_t address) {
    uint8_t low = read_byte(c, address);
    return read_byte(c, address + 1) << 8 | low;
}

ALWAYS_INLINE uint8_t next_byte(core *c) {
    idle(c, MEMORY_T + c->cpu->bus.memory_waits);
    return take_code(c);
}

ALWAYS_INLINE uint16_t next_word(core *c) {
    uint8_t low = next_byte(c);
    return next_byte(c) << 8 | low;
}

/// With the T-state in which SP is first counted down.
ALWAYS_INLINE void push(core *c, uint16_t value) {
    idle(c, 1);
    write_byte(c, --c->sp, value >> 8);
    write_byte(c, --c->sp, value);
}

ALWAYS_INLINE uint16_t pop(core *c) {
    uint16_t value = read_word(c, c->sp);
    c->sp += 2;
    return value;
}

ALWAYS_INLINE uint8_t port_in(core *c, uint16_t port) {
    idle(c, PORT_T + c->cpu->bus.port_waits);
    publish_time(c);
    uint8_t value = c->cpu->bus.in(c->cpu, port);
    adopt_time(c);
    return value;
}

ALWAYS_INLINE void port_out(core *c, uint16_t port, uint8_t value) {
    idle(c, PORT_T + c->cpu->bus.port_waits);
    publish_time(c);
    c->cpu->bus.out(c->cpu, port, value);
    adopt_time(c);
}

// Operands. `index` is IX or IY when a prefix puts it in the place of HL, and otherwise NULL.

ALWAYS_INLINE uint16_t get_pair(const core *c, unsigned pair, const uint16_t *index) {
    switch (pair) {
    case PAIR_BC:
        return c->bc;
    case PAIR_DE:
        return c->de;
    case PAIR_HL:
        return index ? *index : c->hl;
    default:
        return c->sp;
    }
}

ALWAYS_INLINE void set_pair(core *c, unsigned pair, uint16_t *index, uint16_t value) {
    if (pair == PAIR_BC)
        c->bc = value;
    else if (pair == PAIR_DE)
        c->de = value;
    else if (pair == PAIR_SP)
        c->sp = value;
    else if (index)
        *index = value;
    else
        c->hl = value;
}

ALWAYS_INLINE uint8_t get_register(const core *c, unsigned reg, const uint16_t *index) {
    if (reg == REG_A)
        return c->a;
    uint16_t pair = get_pair(c, reg / 2, index);
    return reg % 2 ? pair : pair >> 8;
}

ALWAYS_INLINE void set_register(core *c, unsigned reg, uint16_t *index, uint8_t value) {
    if (reg == REG_A) {
        c->a = value;
        return;
    }
    uint16_t pair = get_pair(c, reg / 2, index);
    set_pair(c, reg / 2, index, reg % 2 ? (pair & 0xFF00) | value : value << 8 | (pair & 0xFF));
}

/// HL, or the index plus the displacement that follows, which takes `adding` T-states to add.
ALWAYS_INLINE uint16_t operand_address(core *c, const uint16_t *index, unsigned adding) {
    if (!index)
        return c->hl;
    int8_t displacement = (int8_t)next_byte(c);
    idle(c, adding);
    return c->cpu->memptr = *index + displacement;
}

ALWAYS_INLINE uint8_t get_operand(core *c, unsigned reg, const uint16_t *index) {
    return reg == AT_HL ? read_byte(c, operand_address(c, index, 5)) : get_register(c, reg, index);
}

/// Only the low seven bits of R count.
ALWAYS_INLINE uint8_t refresh_after(uint8_t r, uint32_t fetches) {
    return (r & 0x80) | ((r + fetches) & 0x7F);
}
