#include "cores/z80.h"

#include "cores/z80_extended.h"

enum {
    PREFIX_IX = 0xDD,
    PREFIX_IY = 0xFD,
    OPCODE_RST_38 = 0xFF,
    NMI_HANDLER = 0x0066,
    ACKNOWLEDGE_T = 6,
    LONGEST_INSTRUCTION = 4,
    FROM_MEMORY = -1, ///< As an opcode.
    LONG_AGO = -2,    ///< As a count of fetches.
};

// Families of opcodes. `n` is the field that tells the members apart, and is always a constant.

ALWAYS_INLINE void load_immediate(core *c, unsigned n, uint16_t *index) {
    if (n != AT_HL) {
        set_register(c, n, index, next_byte(c));
        return;
    }
    uint16_t address = operand_address(c, index, 2);
    write_byte(c, address, next_byte(c));
}

/// LD r,r. Beside (IX+d), H and L are themselves. The place of LD (HL),(HL) is HALT's.
ALWAYS_INLINE void move(core *c, unsigned to, unsigned from, uint16_t *index) {
    if (to != AT_HL) {
        set_register(c, to, from == AT_HL ? NULL : index, get_operand(c, from, index));
    } else if (from != AT_HL) {
        write_byte(c, operand_address(c, index, 5), get_register(c, from, NULL));
    } else {
        c->cpu->halted = true;
        pause_run(c);
    }
}

ALWAYS_INLINE void count_operand(core *c, unsigned n, uint16_t *index, int step) {
    if (n != AT_HL) {
        set_register(c, n, index, count(c, get_register(c, n, index), step));
        return;
    }
    uint16_t address = operand_address(c, index, 5);
    uint8_t value = count(c, read_byte(c, address), step);
    idle(c, 1);
    write_byte(c, address, value);
}

ALWAYS_INLINE void count_pair(core *c, unsigned n, uint16_t *index, int step) {
    idle(c, 2);
    set_pair(c, n, index, get_pair(c, n, index) + step);
}

ALWAYS_INLINE void add_pair(core *c, unsigned n, uint16_t *index) {
    uint8_t kept = c->f & SZP;
    uint16_t sum = add_words(c, get_pair(c, PAIR_HL, index), get_pair(c, n, index), false, false);
    set_pair(c, PAIR_HL, index, sum);
    c->f = kept | (c->f & ~SZP);
}

ALWAYS_INLINE void push_pair(core *c, unsigned n, const uint16_t *index) {
    push(c, n == PAIR_AF ? c->a << 8 | c->f : get_pair(c, n, index));
}

ALWAYS_INLINE void set_af(core *c, uint16_t value) {
    c->a = value >> 8;
    c->f = value;
}

ALWAYS_INLINE void pop_pair(core *c, unsigned n, uint16_t *index) {
    if (n == PAIR_AF)
        set_af(c, pop(c));
    else
        set_pair(c, n, index, pop(c));
}

ALWAYS_INLINE void load_a(core *c, uint16_t address) {
    c->a = read_byte(c, address);
    c->cpu->memptr = address + 1;
}

ALWAYS_INLINE void store_a(core *c, uint16_t address) {
    write_byte(c, address, c->a);
    c->cpu->memptr = c->a << 8 | (uint8_t)(address + 1);
}

ALWAYS_INLINE void input_a(core *c) {
    uint16_t port = c->a << 8 | next_byte(c);
    c->a = port_in(c, port);
    c->cpu->memptr = port + 1;
}

ALWAYS_INLINE void output_a(core *c) {
    uint8_t port = next_byte(c);
    port_out(c, c->a << 8 | port, c->a);
    c->cpu->memptr = c->a << 8 | (uint8_t)(port + 1);
}

/// Puts `value` in `*place`, and gives what was there.
ALWAYS_INLINE uint16_t exchange(uint16_t *place, uint16_t value) {
    uint16_t old = *place;
    *place = value;
    return old;
}

ALWAYS_INLINE void exchange_sets(core *c) {
    c->bc = exchange(&c->cpu->other_bc, c->bc);
    c->de = exchange(&c->cpu->other_de, c->de);
    c->hl = exchange(&c->cpu->other_hl, c->hl);
}

ALWAYS_INLINE void exchange_top(core *c, uint16_t *index) {
    uint16_t value = c->cpu->memptr = pop(c);
    push(c, get_pair(c, PAIR_HL, index));
    idle(c, 2);
    set_pair(c, PAIR_HL, index, value);
}

ALWAYS_INLINE void jump_if(core *c, bool taken) {
    uint16_t target = c->cpu->memptr = next_word(c);
    if (taken)
        jump(c, target);
}

ALWAYS_INLINE void branch_if(core *c, bool taken) {
    int8_t displacement = (int8_t)next_byte(c);
    if (taken) {
        idle(c, 5);
        jump(c, c->cpu->memptr = c->pc + displacement);
    }
}

ALWAYS_INLINE void call(core *c, uint16_t target) {
    push(c, c->pc);
    jump(c, c->cpu->memptr = target);
}

ALWAYS_INLINE void call_if(core *c, bool taken) {
    uint16_t target = c->cpu->memptr = next_word(c);
    if (taken)
        call(c, target);
}

ALWAYS_INLINE void return_if(core *c, bool taken) {
    if (taken)
        jump(c, c->cpu->memptr = pop(c));
}

ALWAYS_INLINE void enable_interrupts(core *c) {
    c->cpu->iff1 = c->cpu->iff2 = true;
    c->cpu->ei_at = c->fetches;
    if (c->cpu->irq)
        pause_run(c);
}

ALWAYS_INLINE void begin_prefix(core *c, uint8_t prefix) {
    c->cpu->prefix = prefix;
    pause_run(c);
}

// The families of z80_opcodes.def, as their members.
#define ONE(code, ...) MEMBER(code, 0, 0, __VA_ARGS__)
#define FOUR(first, step, ...)          \
    MEMBER(first, step, 0, __VA_ARGS__) \
    MEMBER(first, step, 1, __VA_ARGS__) \
    MEMBER(first, step, 2, __VA_ARGS__) \
    MEMBER(first, step, 3, __VA_ARGS__)
#define EIGHT(first, step, ...)         \
    FOUR(first, step, __VA_ARGS__)      \
    MEMBER(first, step, 4, __VA_ARGS__) \
    MEMBER(first, step, 5, __VA_ARGS__) \
    MEMBER(first, step, 6, __VA_ARGS__) \
    MEMBER(first, step, 7, __VA_ARGS__)
#define WITH_N(number, ...)                                \
    {                                                      \
        __attribute__((unused)) const unsigned n = number; \
        __VA_ARGS__;                                       \
    }

/// One instruction of the rarer kinds: with an index register, among devices, near the end of a
/// page, or an `opcode` that a device has given.
static void run_one(z80 *cpu, uint16_t *index, int opcode) {
    core registers = core_enter(cpu), *c = &registers;
    cpu->prefix = 0;
    switch (opcode == FROM_MEMORY ? fetch_opcode(c) : opcode) {
#define MEMBER(first, step, number, ...) \
    case (first) + (step) * (number):    \
        WITH_N(number, __VA_ARGS__) break;
#include "cores/z80_opcodes.def"
#undef MEMBER
    }
    core_leave(c);
}

ALWAYS_INLINE bool find_code(core *c) {
    return LIKELY(c->straight && pages_hold_code(c->pc, LONGEST_INSTRUCTION)) ||
           pages_find_code(&c->cpu->bus.pages, c->pc, LONGEST_INSTRUCTION, &c->code);
}

// Each instruction ends in a jump of its own to the next, which the host predicts far better than
// the one shared jump of a switch.
#define NEXT                                     \
    if (UNLIKELY(c->left <= 0) || !find_code(c)) \
        goto done;                               \
    goto *handlers[fetch_opcode(c)];

/// All other instructions, until the pause. This is where the time goes. False if the very first
/// is not for here.
__attribute__((noinline)) static bool run_direct(z80 *cpu) {
    static const void *const handlers[256] = {
#define MEMBER(first, step, number, ...) [(first) + (step) * (number)] = &&at_##first##_##number,
#include "cores/z80_opcodes.def"
#undef MEMBER
    };
    uint16_t *const index = NULL;
    core registers = core_enter(cpu), *c = &registers;
    c->direct = true;
    if (!find_code(c))
        return false;
    goto *handlers[fetch_opcode(c)];
#define MEMBER(first, step, number, ...)        \
    at_##first##_##number : c->straight = true; \
    WITH_N(number, __VA_ARGS__) NEXT
#include "cores/z80_opcodes.def"
#undef MEMBER
done:
    core_leave(c);
    return true;
}

/// The cycle that opens an interrupt. It refreshes memory, as an opcode fetch does.
static void begin_interrupt(z80 *cpu, unsigned t_states) {
    cpu->iff1 = cpu->halted = false;
    cpu->now += t_states;
    cpu->fetches++;
}

static void take_nmi(z80 *cpu) {
    cpu->nmi = false;
    begin_interrupt(cpu, FETCH_T);
    core c = core_enter(cpu);
    call(&c, NMI_HANDLER);
    core_leave(&c);
}

static void take_irq(z80 *cpu) {
    // IFF2 is cleared before LD A,I has copied it.
    if (cpu->ld_a_ir_at == cpu->fetches)
        cpu->f &= ~Z80_PV;
    cpu->iff2 = false;
    begin_interrupt(cpu, ACKNOWLEDGE_T);
    uint8_t answer = cpu->bus.acknowledge(cpu);
    if (cpu->interrupt_mode < 2) {
        run_one(cpu, NULL, cpu->interrupt_mode ? OPCODE_RST_38 : answer);
        return;
    }
    core c = core_enter(cpu);
    push(&c, c.pc);
    c.pc = cpu->memptr = read_word(&c, cpu->i << 8 | answer);
    core_leave(&c);
}

/// A halted CPU fetches the next opcode again and again, and ignores it.
static void sleep_through(z80 *cpu) {
    unsigned each = FETCH_T + cpu->bus.fetch_waits[cpu->pc / PAGE_BYTES];
    uint64_t rounds = (cpu->until - cpu->now + each - 1) / each;
    cpu->now += rounds * each;
    cpu->fetches += rounds;
}

void z80_run(z80 *cpu, uint64_t until) {
    cpu->until = until;
    cpu->fetches = 0;
    cpu->flags_written_at = cpu->wrote_flags ? -(cpu->prefix != 0) : LONG_AGO;
    cpu->ei_at = cpu->after_ei ? 0 : LONG_AGO;
    cpu->ld_a_ir_at = cpu->after_ld_a_ir ? 0 : LONG_AGO;
    while (cpu->now < cpu->until) {
        bool interrupt_due = cpu->irq && cpu->iff1;
        // One that is due but held off gets its turn after a single instruction.
        cpu->pause_at = interrupt_due ? cpu->now : cpu->until;
        if (cpu->prefix)
            run_one(cpu, cpu->prefix == PREFIX_IX ? &cpu->ix : &cpu->iy, FROM_MEMORY);
        else if (cpu->nmi)
            take_nmi(cpu);
        else if (interrupt_due && cpu->ei_at != cpu->fetches)
            take_irq(cpu);
        else if (cpu->halted)
            sleep_through(cpu);
        else if (!run_direct(cpu))
            run_one(cpu, NULL, FROM_MEMORY);
    }
    cpu->r = refresh_after(cpu->r, cpu->fetches);
    // Q outlasts a prefix.
    cpu->wrote_flags = cpu->flags_written_at == cpu->fetches - (cpu->prefix != 0);
    cpu->after_ei = cpu->ei_at == cpu->fetches;
    cpu->after_ld_a_ir = cpu->ld_a_ir_at == cpu->fetches;
}

void z80_reset(z80 *cpu, bool cold) {
    z80_jump(cpu, 0);
    cpu->i = cpu->r = cpu->interrupt_mode = 0;
    cpu->iff1 = cpu->iff2 = cpu->nmi = false;
    cpu->wrote_flags = cpu->after_ei = cpu->after_ld_a_ir = false;
    if (!cold)
        return;
    cpu->a = cpu->f = 0xFF;
    cpu->sp = cpu->bc = cpu->de = cpu->hl = cpu->ix = cpu->iy = cpu->memptr = 0xFFFF;
    cpu->other_af = cpu->other_bc = cpu->other_de = cpu->other_hl = 0xFFFF;
}

void z80_visit(z80 *cpu, state *s) {
    uint16_t *words[] = {&cpu->pc,       &cpu->sp,       &cpu->bc,       &cpu->de,
                         &cpu->hl,       &cpu->ix,       &cpu->iy,       &cpu->other_af,
                         &cpu->other_bc, &cpu->other_de, &cpu->other_hl, &cpu->memptr};
    for (unsigned i = 0; i < COUNT_OF(words); i++)
        state_any(s, 1 + i, words[i]);
    state_any(s, 13, &cpu->a);
    state_any(s, 14, &cpu->f);
    state_any(s, 15, &cpu->i);
    state_any(s, 16, &cpu->r);
    state_uint(s, 17, &cpu->interrupt_mode, 2);
    state_bool(s, 18, &cpu->iff1);
    state_bool(s, 19, &cpu->iff2);
    state_bool(s, 20, &cpu->halted);
    state_bool(s, 21, &cpu->wrote_flags);
    state_bool(s, 22, &cpu->after_ei);
    state_bool(s, 23, &cpu->after_ld_a_ir);
    state_any(s, 24, &cpu->prefix);
    state_bool(s, 25, &cpu->irq);
    state_bool(s, 26, &cpu->nmi);
    state_require(s, !cpu->prefix || cpu->prefix == PREFIX_IX || cpu->prefix == PREFIX_IY,
                  "the Z80's prefix");
}
