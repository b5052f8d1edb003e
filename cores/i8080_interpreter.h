// The 8080's interpreter. A source file names the function (I8080_RUN), says whether it counts wait
// states (I8080_COUNTS_WAITS), and includes this.
//
// Everything here is inlined into the functions at the end, so a `core` lives in the host's
// registers, and a choice by `operand` or `condition` is made by the compiler.
#pragma once

#include "cores/i8080.h"

enum {
    TICKS = I8080_COUNTS_WAITS ? I8080_WAIT_UNIT : 1, ///< To a cycle.
    TAKEN_CYCLES = 6, ///< What a conditional call or return adds when it is taken.
    LONGEST_INSTRUCTION = 3,
    ALWAYS_SET = 0x02, ///< In the flags as they are pushed.
};

typedef struct core {
    i8080 *cpu;
    int64_t left; ///< Ticks before `cpu->until`.
    uint16_t pc, sp, bc, de, hl;
    uint8_t a, flags;
    bool direct;         ///< The instruction is in plain memory,
    const uint8_t *code; ///< its next byte is here,
    unsigned code_waits; ///< and each of its bytes costs this.
    /// Since it began, the CPU has neither jumped nor met a device, which may change the map.
    bool straight;
} core;

typedef enum operand {
    B,
    C,
    D,
    E,
    H,
    L,
    M,
    A
} operand;
typedef enum condition {
    NZ,
    Z,
    NC,
    CY,
    PO,
    PE,
    PLUS,
    MINUS
} condition;

// Time.

ALWAYS_INLINE int64_t ticks_left(const i8080 *cpu) {
    return (int64_t)(cpu->until - cpu->now) * TICKS - cpu->fraction % TICKS;
}

/// Brings up to date what a callback may look at.
ALWAYS_INLINE void publish(i8080 *cpu, int64_t left, uint16_t pc) {
    cpu->fraction = (uint64_t)-left % TICKS;
    cpu->now = cpu->until - (left + cpu->fraction) / TICKS;
    cpu->pc = pc;
}

/// After a callback.
ALWAYS_INLINE void resume(core *c) {
    c->left = ticks_left(c->cpu);
    c->straight = false;
}

ALWAYS_INLINE core enter(i8080 *cpu) {
    return (core){cpu,     ticks_left(cpu), cpu->pc, cpu->sp,    cpu->bc,
                  cpu->de, cpu->hl,         cpu->a,  cpu->flags, .direct = false};
}

ALWAYS_INLINE void leave(const core *c) {
    i8080 *cpu = c->cpu;
    publish(cpu, c->left, c->pc);
    cpu->sp = c->sp;
    cpu->bc = c->bc;
    cpu->de = c->de;
    cpu->hl = c->hl;
    cpu->a = c->a;
    cpu->flags = c->flags;
}

ALWAYS_INLINE void spend(core *c, unsigned cycles) {
    c->left -= cycles * TICKS;
}

// The bus.

#define OUT_OF_LINE static __attribute__((noinline, cold))

OUT_OF_LINE uint8_t read_device(i8080 *cpu, int64_t left, uint16_t pc, uint16_t address) {
    publish(cpu, left, pc);
    return cpu->bus->read(cpu, address);
}

OUT_OF_LINE void write_device(i8080 *cpu, int64_t left, uint16_t pc, uint16_t address,
                              uint8_t value) {
    publish(cpu, left, pc);
    cpu->bus->write(cpu, address, value);
}

ALWAYS_INLINE uint8_t load(core *c, uint16_t address) {
    size_t number = (size_t)address / PAGE_BYTES;
    if (I8080_COUNTS_WAITS)
        c->left -= c->cpu->waits.read[number];
    const uint8_t *page = c->cpu->pages.read[number];
    if (LIKELY(page))
        return page[address % PAGE_BYTES];
    uint8_t value = read_device(c->cpu, c->left, c->pc, address);
    resume(c);
    return value;
}

ALWAYS_INLINE void store(core *c, uint16_t address, uint8_t value) {
    size_t number = (size_t)address / PAGE_BYTES;
    if (I8080_COUNTS_WAITS)
        c->left -= c->cpu->waits.write[number];
    uint8_t *page = c->cpu->pages.write[number];
    if (LIKELY(page)) {
        page[address % PAGE_BYTES] = value;
        return;
    }
    write_device(c->cpu, c->left, c->pc, address, value);
    resume(c);
}

ALWAYS_INLINE uint16_t load_word(core *c, uint16_t address) {
    uint8_t low = load(c, address);
    return load(c, address + 1) << 8 | low;
}

ALWAYS_INLINE void store_word(core *c, uint16_t address, uint16_t value) {
    store(c, address, value);
    store(c, address + 1, value >> 8);
}

ALWAYS_INLINE uint8_t fetch(core *c) {
    if (I8080_COUNTS_WAITS && c->direct)
        c->left -= c->code_waits;
    uint8_t value = c->direct ? *c->code++ : load(c, c->pc);
    c->pc++;
    return value;
}

ALWAYS_INLINE uint16_t fetch_word(core *c) {
    uint8_t low = fetch(c);
    return fetch(c) << 8 | low;
}

ALWAYS_INLINE void push(core *c, uint16_t value) {
    store(c, --c->sp, value >> 8);
    store(c, --c->sp, value);
}

ALWAYS_INLINE uint16_t pop(core *c) {
    c->sp += 2;
    return load_word(c, c->sp - 2);
}

ALWAYS_INLINE void input(core *c) {
    uint8_t port = fetch(c);
    publish(c->cpu, c->left, c->pc);
    c->a = c->cpu->bus->in(c->cpu, port);
    resume(c);
}

ALWAYS_INLINE void output(core *c) {
    uint8_t port = fetch(c);
    publish(c->cpu, c->left, c->pc);
    c->cpu->bus->out(c->cpu, port, c->a);
    resume(c);
}

// Operands.

ALWAYS_INLINE uint8_t get(core *c, operand from) {
    if (from >= M)
        return from == M ? load(c, c->hl) : c->a;
    uint16_t pair = from <= C ? c->bc : from <= E ? c->de : c->hl;
    return from % 2 ? pair : pair >> 8;
}

ALWAYS_INLINE uint16_t with_half(uint16_t pair, operand half, uint8_t value) {
    return half % 2 ? (pair & 0xFF00) | value : (pair & 0x00FF) | value << 8;
}

ALWAYS_INLINE void set(core *c, operand to, uint8_t value) {
    if (to <= C)
        c->bc = with_half(c->bc, to, value);
    else if (to <= E)
        c->de = with_half(c->de, to, value);
    else if (to <= L)
        c->hl = with_half(c->hl, to, value);
    else if (to == M)
        store(c, c->hl, value);
    else
        c->a = value;
}

// Arithmetic and logic.

#define EVEN_PARITY(n) (0x9669 >> (((n) ^ (n) >> 4) & 15) & 1)
#define FLAGS_1(n) \
    (((n)&I8080_SIGN) | ((n) % 256 ? 0 : I8080_ZERO) | EVEN_PARITY(n) * I8080_PARITY | (n) / 256)
#define FLAGS_4(n) FLAGS_1(n), FLAGS_1((n) + 1), FLAGS_1((n) + 2), FLAGS_1((n) + 3)
#define FLAGS_16(n) FLAGS_4(n), FLAGS_4((n) + 4), FLAGS_4((n) + 8), FLAGS_4((n) + 12)
#define FLAGS_64(n) FLAGS_16(n), FLAGS_16((n) + 16), FLAGS_16((n) + 32), FLAGS_16((n) + 48)
#define FLAGS_256(n) FLAGS_64(n), FLAGS_64((n) + 64), FLAGS_64((n) + 128), FLAGS_64((n) + 192)

/// Sign, zero, parity and carry, for each result of nine bits.
static const uint8_t flags_of[512] = {FLAGS_256(0), FLAGS_256(256)};

ALWAYS_INLINE unsigned carry(const core *c) {
    return c->flags & I8080_CARRY;
}

ALWAYS_INLINE void set_carry(core *c, unsigned bit) {
    c->flags = (c->flags & ~I8080_CARRY) | bit;
}

ALWAYS_INLINE uint8_t sum(core *c, uint8_t value, unsigned carry_in) {
    unsigned result = c->a + value + carry_in;
    c->flags = flags_of[result] | ((c->a ^ value ^ result) & I8080_HALF_CARRY);
    return result;
}

/// The ALU adds the complement. It inverts the carry to make a borrow, but not the half carry.
ALWAYS_INLINE uint8_t difference(core *c, uint8_t value, unsigned borrow) {
    unsigned result = (c->a - value - borrow) % COUNT_OF(flags_of);
    c->flags = flags_of[result] | (~(c->a ^ value ^ result) & I8080_HALF_CARRY);
    return result;
}

ALWAYS_INLINE void add(core *c, uint8_t value) {
    c->a = sum(c, value, 0);
}

ALWAYS_INLINE void adc(core *c, uint8_t value) {
    c->a = sum(c, value, carry(c));
}

ALWAYS_INLINE void sub(core *c, uint8_t value) {
    c->a = difference(c, value, 0);
}

ALWAYS_INLINE void sbb(core *c, uint8_t value) {
    c->a = difference(c, value, carry(c));
}

ALWAYS_INLINE void cmp(core *c, uint8_t value) {
    difference(c, value, 0);
}

/// The half carry is the OR of the operands' bits 3.
ALWAYS_INLINE void ana(core *c, uint8_t value) {
    c->flags = flags_of[c->a & value] | ((c->a | value) << 1 & I8080_HALF_CARRY);
    c->a &= value;
}

ALWAYS_INLINE void xra(core *c, uint8_t value) {
    c->a ^= value;
    c->flags = flags_of[c->a];
}

ALWAYS_INLINE void ora(core *c, uint8_t value) {
    c->a |= value;
    c->flags = flags_of[c->a];
}

/// INR adds 01 and DCR adds FF. Neither touches the carry.
ALWAYS_INLINE void count(core *c, operand which, uint8_t step) {
    uint8_t before = get(c, which), after = before + step;
    c->flags = carry(c) | flags_of[after] | ((before ^ step ^ after) & I8080_HALF_CARRY);
    set(c, which, after);
}

ALWAYS_INLINE void dad(core *c, uint16_t value) {
    set_carry(c, (c->hl + value) >> 16);
    c->hl += value;
}

ALWAYS_INLINE void daa(core *c) {
    bool units = (c->a & 0x0F) > 9 || c->flags & I8080_HALF_CARRY;
    bool tens = c->a > 0x99 || carry(c);
    add(c, units * 0x06 + tens * 0x60);
    set_carry(c, tens);
}

ALWAYS_INLINE void shift_left(core *c, unsigned bit_in) {
    set_carry(c, c->a >> 7);
    c->a = c->a << 1 | bit_in;
}

ALWAYS_INLINE void shift_right(core *c, unsigned bit_in) {
    set_carry(c, c->a & 1);
    c->a = c->a >> 1 | bit_in << 7;
}

// Moves of words.

ALWAYS_INLINE void xchg(core *c) {
    uint16_t de = c->de;
    c->de = c->hl;
    c->hl = de;
}

ALWAYS_INLINE void xthl(core *c) {
    uint16_t top = pop(c);
    push(c, c->hl);
    c->hl = top;
}

ALWAYS_INLINE void pop_psw(core *c) {
    uint16_t word = pop(c);
    c->a = word >> 8;
    c->flags = word & I8080_FLAGS;
}

// Control.

ALWAYS_INLINE bool holds(const core *c, condition when) {
    unsigned flag = when <= Z    ? I8080_ZERO
                    : when <= CY ? I8080_CARRY
                    : when <= PE ? I8080_PARITY
                                 : I8080_SIGN;
    return !!(c->flags & flag) == when % 2;
}

ALWAYS_INLINE void jump(core *c, uint16_t address) {
    c->pc = address;
    c->straight = false;
}

ALWAYS_INLINE void call(core *c, uint16_t address) {
    push(c, c->pc);
    jump(c, address);
}

ALWAYS_INLINE void jump_if(core *c, condition when) {
    uint16_t address = fetch_word(c);
    if (holds(c, when)) {
        // Keeps this a branch: the host can predict that, but must wait for a conditional move.
        __asm__ volatile("");
        jump(c, address);
    }
}

ALWAYS_INLINE void call_if(core *c, condition when) {
    uint16_t address = fetch_word(c);
    if (holds(c, when)) {
        spend(c, TAKEN_CYCLES);
        call(c, address);
    }
}

ALWAYS_INLINE void return_if(core *c, condition when) {
    if (holds(c, when)) {
        spend(c, TAKEN_CYCLES);
        jump(c, pop(c));
    }
}

ALWAYS_INLINE void set_inte(core *c, bool level) {
    i8080 *cpu = c->cpu;
    bool changed = cpu->inte != level;
    cpu->inte = level;
    if (changed && cpu->bus->inte_changed) {
        publish(cpu, c->left, c->pc);
        cpu->bus->inte_changed(cpu);
        resume(c);
    }
    // Interrupts come between runs, so the delay matters only if this one ends here.
    cpu->after_ei = level && c->left <= 0;
}

ALWAYS_INLINE void halt(core *c) {
    c->cpu->halted = true;
    c->left = LESSER(c->left, 0);
}

// The run.

/// One instruction that lies among devices, or near the end of a page.
__attribute__((noinline)) static void run_one(i8080 *cpu) {
    core registers = enter(cpu), *c = &registers;
    switch (fetch(c)) { // NOLINTBEGIN(bugprone-branch-clone): some opcodes are aliases
#define OP(code, cycles, effect) \
    case 0x##code:               \
        spend(c, cycles);        \
        effect;                  \
        break;
#include "cores/i8080_opcodes.def"
#undef OP
    } // NOLINTEND(bugprone-branch-clone)
    leave(c);
}

ALWAYS_INLINE bool find_code(core *c) {
    if (LIKELY(c->straight && pages_hold_code(c->pc, LONGEST_INSTRUCTION)))
        return true;
    if (I8080_COUNTS_WAITS)
        c->code_waits = c->cpu->waits.read[(size_t)c->pc / PAGE_BYTES];
    return pages_find_code(&c->cpu->pages, c->pc, LONGEST_INSTRUCTION, &c->code);
}

// Each instruction ends in a jump of its own to the next, which the host predicts far better than
// the one shared jump of a switch.
#define NEXT                                     \
    if (UNLIKELY(c->left <= 0) || !find_code(c)) \
        goto done;                               \
    goto *handlers[fetch(c)];

/// All other instructions, for as long as they last.
__attribute__((noinline)) static void run_direct(i8080 *cpu) {
    static const void *const handlers[256] = {
#define OP(code, cycles, effect) [0x##code] = &&op_##code,
#include "cores/i8080_opcodes.def"
#undef OP
    };
    core registers = enter(cpu), *c = &registers;
    c->direct = true;
    if (cpu->halted)
        halt(c);
    NEXT
#define OP(code, cycles, effect)  \
    op_##code : spend(c, cycles); \
    c->straight = true;           \
    effect;                       \
    NEXT
#include "cores/i8080_opcodes.def"
#undef OP
        done : leave(c);
}

void I8080_RUN(i8080 *cpu, uint64_t until) {
    cpu->until = until;
    if (ticks_left(cpu) > 0)
        cpu->after_ei = false;
    for (run_direct(cpu); ticks_left(cpu) > 0; run_direct(cpu))
        run_one(cpu);
}
