#include "cores/mos6502.h"

enum {
    STACK = 0x0100,
    LONGEST_INSTRUCTION = 3,
    LEAK = 0xEE, ///< What ANE and LXA find on the chip's internal bus.
};

/// The CPU during a run. Everything that takes one is inlined, so its fields live in registers.
typedef struct core {
    mos6502_bus *bus;
    uint64_t now;
    uint16_t pc;
    uint8_t a, x, y, s;
    uint8_t sign;    ///< N is bit 7 of this...
    uint8_t nonzero; ///< ...and Z is whether this is zero.
    uint8_t modes;   ///< D and I, in their places.
    bool carry, overflow;
    bool direct;         ///< The instruction is in plain memory,
    const uint8_t *code; ///< and its next byte is here.
    /// Since it began, the CPU has neither jumped nor met a device, which may change the map.
    bool straight;
} core;

// The bus: each of these takes one cycle.

ALWAYS_INLINE uint8_t load(core *c, uint16_t address) {
    const uint8_t *page = c->bus->pages.read[address / PAGE_BYTES];
    uint64_t cycle = c->now++;
    if (LIKELY(page))
        return page[address % PAGE_BYTES];
    c->straight = false;
    return c->bus->read(c->bus, address, cycle);
}

ALWAYS_INLINE void store(core *c, uint16_t address, uint8_t value) {
    uint8_t *page = c->bus->pages.write[address / PAGE_BYTES];
    uint64_t cycle = c->now++;
    if (LIKELY(page)) {
        page[address % PAGE_BYTES] = value;
        return;
    }
    c->straight = false;
    c->bus->write(c->bus, address, value, cycle);
}

ALWAYS_INLINE uint8_t fetch(core *c) {
    if (!c->direct)
        return load(c, c->pc++);
    c->now++;
    c->pc++;
    return *c->code++;
}

/// The cycle in which the chip reads the next byte, and leaves it.
ALWAYS_INLINE void touch_code(core *c) {
    if (c->direct)
        c->now++;
    else
        load(c, c->pc);
}

ALWAYS_INLINE void jump(core *c, uint16_t address) {
    c->pc = address;
    c->straight = false;
}

ALWAYS_INLINE void push(core *c, uint8_t value) {
    store(c, STACK | c->s--, value);
}

ALWAYS_INLINE uint8_t pull(core *c) {
    return load(c, STACK | ++c->s);
}

/// The cycle in which the chip moves its stack pointer, or just waits.
ALWAYS_INLINE void touch_stack(core *c) {
    load(c, STACK | c->s);
}

// Words: two cycles.

ALWAYS_INLINE uint16_t fetch_word(core *c) {
    uint8_t low = fetch(c);
    return low | fetch(c) << 8;
}

/// The second byte comes from the same page: the chip does not carry into the high half.
ALWAYS_INLINE uint16_t load_word(core *c, uint16_t address) {
    uint8_t low = load(c, address);
    return low | load(c, (address & 0xFF00) | (uint8_t)(address + 1)) << 8;
}

ALWAYS_INLINE void push_pc(core *c) {
    push(c, c->pc >> 8);
    push(c, c->pc);
}

ALWAYS_INLINE void pull_pc(core *c) {
    uint8_t low = pull(c);
    jump(c, low | pull(c) << 8);
}

// Flags.

ALWAYS_INLINE uint8_t result(core *c, uint8_t value) {
    return c->sign = c->nonzero = value;
}

ALWAYS_INLINE uint8_t status(const core *c) {
    return (c->sign & MOS6502_NEGATIVE) | c->overflow * MOS6502_OVERFLOW | MOS6502_ALWAYS |
           c->modes | !c->nonzero * MOS6502_ZERO | c->carry;
}

ALWAYS_INLINE void set_status(core *c, uint8_t p) {
    c->sign = p;
    c->overflow = p & MOS6502_OVERFLOW;
    c->modes = p & (MOS6502_DECIMAL | MOS6502_NO_IRQ);
    c->nonzero = ~p & MOS6502_ZERO;
    c->carry = p & MOS6502_CARRY;
}

// Addressing modes. Each gives the operand's address. `writes` says that it will be written.

/// The chip first reads at the sum without its carry. A read that needed no carry ends there.
ALWAYS_INLINE uint16_t indexed(core *c, uint16_t base, uint8_t index, bool writes) {
    uint16_t address = base + index;
    if (writes || (address ^ base) >> 8)
        load(c, (base & 0xFF00) | (address & 0xFF));
    return address;
}

ALWAYS_INLINE uint8_t zero_page_indexed(core *c, uint8_t index) {
    uint8_t base = fetch(c);
    load(c, base);
    return base + index;
}

#define MODE(name, address)                                                            \
    ALWAYS_INLINE uint16_t mode_##name(core *c, __attribute__((unused)) bool writes) { \
        return address;                                                                \
    }                                                                                  \
    ALWAYS_INLINE uint8_t read_##name(core *c) {                                       \
        return load(c, mode_##name(c, false));                                         \
    }
#define read_imm fetch

MODE(zpg, fetch(c))
MODE(zpx, zero_page_indexed(c, c->x))
MODE(zpy, zero_page_indexed(c, c->y))
MODE(abs, fetch_word(c))
MODE(abx, indexed(c, fetch_word(c), c->x, writes))
MODE(aby, indexed(c, fetch_word(c), c->y, writes))
MODE(izx, load_word(c, zero_page_indexed(c, c->x)))
MODE(izy, indexed(c, load_word(c, fetch(c)), c->y, writes))

// Arithmetic.

ALWAYS_INLINE void add_binary(core *c, uint8_t value) {
    unsigned sum = c->a + value + c->carry;
    c->overflow = (c->a ^ sum) & (value ^ sum) & 0x80;
    c->carry = sum >> 8;
    c->a = result(c, sum);
}

/// Z comes from the binary sum, and N and V from the sum with only its low digit corrected.
ALWAYS_INLINE void add_decimal(core *c, uint8_t value) {
    unsigned low = (c->a & 0x0F) + (value & 0x0F) + c->carry;
    if (low > 9)
        low = 0x10 | ((low + 6) & 0x0F);
    unsigned sum = (c->a & 0xF0) + (value & 0xF0) + low;
    c->nonzero = c->a + value + c->carry;
    c->sign = sum;
    c->overflow = (c->a ^ sum) & (value ^ sum) & 0x80;
    c->carry = sum >= 0xA0;
    c->a = c->carry ? sum + 0x60 : sum;
}

ALWAYS_INLINE void add(core *c, uint8_t value) {
    if (UNLIKELY(c->modes & MOS6502_DECIMAL))
        add_decimal(c, value);
    else
        add_binary(c, value);
}

/// All flags are binary. Decimal mode takes 6 from each digit that borrowed.
ALWAYS_INLINE void subtract(core *c, uint8_t value) {
    bool low_borrows = (c->a & 0x0F) < (value & 0x0F) + !c->carry;
    add_binary(c, ~value);
    if (UNLIKELY(c->modes & MOS6502_DECIMAL))
        c->a = ((c->a - 0x60 * !c->carry) & 0xF0) | ((c->a - 6 * low_borrows) & 0x0F);
}

ALWAYS_INLINE uint8_t compare(core *c, uint8_t left, uint8_t right) {
    c->carry = left >= right;
    return result(c, left - right);
}

ALWAYS_INLINE uint8_t shift_left(core *c, uint8_t value, bool in) {
    c->carry = value >> 7;
    return result(c, value << 1 | in);
}

ALWAYS_INLINE uint8_t shift_right(core *c, uint8_t value, bool in) {
    c->carry = value & 1;
    return result(c, value >> 1 | in << 7);
}

ALWAYS_INLINE void test_bits(core *c, uint8_t value) {
    c->sign = value;
    c->overflow = value & MOS6502_OVERFLOW;
    c->nonzero = c->a & value;
}

/// ARR rotates through the adder, which leaves its mark on C and V, and on decimal digits.
ALWAYS_INLINE void rotate_through_adder(core *c, uint8_t value) {
    c->a = shift_right(c, value, c->carry);
    c->overflow = (value ^ c->a) & 0x40;
    c->carry = value >> 7;
    if (c->modes & MOS6502_DECIMAL) {
        if ((value & 0x0F) >= 0x05)
            c->a = (c->a & 0xF0) | ((c->a + 6) & 0x0F);
        c->carry = value >= 0x50;
        c->a += 0x60 * c->carry;
    }
}

// Operations on a `value` that was read. Those that modify memory give the new value.

#define READS(name, effect)                                \
    ALWAYS_INLINE void op_##name(core *c, uint8_t value) { \
        effect;                                            \
    }
#define MODIFIES(name, change)                                \
    ALWAYS_INLINE uint8_t op_##name(core *c, uint8_t value) { \
        return change;                                        \
    }

READS(lda, c->a = result(c, value))
READS(ldx, c->x = result(c, value))
READS(ldy, c->y = result(c, value))
READS(ora, op_lda(c, c->a | value))
READS(and, op_lda(c, c->a &value))
READS(eor, op_lda(c, c->a ^ value))
READS(adc, add(c, value))
READS(sbc, subtract(c, value))
READS(cmp, compare(c, c->a, value))
READS(cpx, compare(c, c->x, value))
READS(cpy, compare(c, c->y, value))
READS(bit, test_bits(c, value))

MODIFIES(asl, shift_left(c, value, false))
MODIFIES(rol, shift_left(c, value, c->carry))
MODIFIES(lsr, shift_right(c, value, false))
MODIFIES(ror, shift_right(c, value, c->carry))
MODIFIES(inc, result(c, value + 1))
MODIFIES(dec, result(c, value - 1))

// Undocumented opcodes switch on two operations at once.

#define COMBINES(name, first, second)                         \
    ALWAYS_INLINE uint8_t op_##name(core *c, uint8_t value) { \
        value = op_##first(c, value);                         \
        op_##second(c, value);                                \
        return value;                                         \
    }

COMBINES(slo, asl, ora)
COMBINES(rla, rol, and)
COMBINES(sre, lsr, eor)
COMBINES(rra, ror, adc)
COMBINES(dcp, dec, cmp)
COMBINES(isc, inc, sbc)

READS(nop, (void)c; (void)value)
READS(lax, c->a = c->x = result(c, value))
READS(las, op_lax(c, c->s &= value))
READS(lxa, op_lax(c, (c->a | LEAK) & value))
READS(ane, op_lda(c, (c->a | LEAK) & c->x & value))
READS(anc, op_and(c, value); c->carry = c->a >> 7)
READS(alr, c->a = op_lsr(c, c->a &value))
READS(arr, rotate_through_adder(c, c->a &value))
READS(sbx, c->x = compare(c, c->a & c->x, value))

// What the stores write, and when the branches are taken.

#define GIVES(name, expression)                      \
    ALWAYS_INLINE uint8_t op_##name(const core *c) { \
        return expression;                           \
    }

GIVES(sta, c->a)
GIVES(stx, c->x)
GIVES(sty, c->y)
GIVES(sax, c->a & c->x)

GIVES(bpl, c->sign < 0x80)
GIVES(bmi, c->sign >= 0x80)
GIVES(bvc, !c->overflow)
GIVES(bvs, c->overflow)
GIVES(bcc, !c->carry)
GIVES(bcs, c->carry)
GIVES(bne, c->nonzero)
GIVES(beq, !c->nonzero)

// Operations without an operand.

ALWAYS_INLINE void branch(core *c, bool taken) {
    int8_t distance = (int8_t)fetch(c);
    if (!taken)
        return;
    touch_code(c);
    uint16_t target = c->pc + distance;
    if (UNLIKELY((target ^ c->pc) >> 8))
        load(c, (c->pc & 0xFF00) | (target & 0xFF));
    jump(c, target);
}

ALWAYS_INLINE void enter_handler(core *c, mos6502_vector vector) {
    c->modes |= MOS6502_NO_IRQ;
    jump(c, load_word(c, vector));
}

/// The value meets the high half of the address on the chip's internal bus. If the index carries,
/// that mixture is the page written to as well.
ALWAYS_INLINE void store_mixed(core *c, uint16_t base, uint8_t index, uint8_t value) {
    uint16_t address = indexed(c, base, index, true);
    value &= (base >> 8) + 1;
    store(c, (address ^ base) >> 8 ? value << 8 | (address & 0xFF) : address, value);
}

#define DOES(name, effect)                  \
    ALWAYS_INLINE void op_##name(core *c) { \
        effect;                             \
    }

// clang-format off
DOES(rest, (void)c)
DOES(clc, c->carry = false)
DOES(sec, c->carry = true)
DOES(clv, c->overflow = false)
DOES(cli, c->modes &= ~MOS6502_NO_IRQ)
DOES(sei, c->modes |= MOS6502_NO_IRQ)
DOES(cld, c->modes &= ~MOS6502_DECIMAL)
DOES(sed, c->modes |= MOS6502_DECIMAL)
DOES(tax, op_ldx(c, c->a))
DOES(tay, op_ldy(c, c->a))
DOES(txa, op_lda(c, c->x))
DOES(tya, op_lda(c, c->y))
DOES(tsx, op_ldx(c, c->s))
DOES(txs, c->s = c->x)
DOES(pha, push(c, c->a))
DOES(php, push(c, status(c) | MOS6502_BREAK))
DOES(pla, touch_stack(c); op_lda(c, pull(c)))
DOES(plp, touch_stack(c); set_status(c, pull(c)))
DOES(rti, op_plp(c); pull_pc(c))
DOES(rts, touch_stack(c); pull_pc(c); load(c, c->pc++))
DOES(brk, fetch(c); push_pc(c); op_php(c); enter_handler(c, MOS6502_IRQ))
DOES(jsr, uint8_t low = fetch(c); touch_stack(c); push_pc(c); jump(c, low | load(c, c->pc) << 8))
DOES(jmp, jump(c, fetch_word(c)))
DOES(jmp_indirect, jump(c, load_word(c, fetch_word(c))))
DOES(sha_izy, store_mixed(c, load_word(c, fetch(c)), c->y, c->a & c->x))
DOES(sha_aby, store_mixed(c, fetch_word(c), c->y, c->a & c->x))
DOES(shx, store_mixed(c, fetch_word(c), c->y, c->x))
DOES(shy, store_mixed(c, fetch_word(c), c->x, c->y))
DOES(tas, c->s = c->a & c->x; op_sha_aby(c))
// clang-format on

// The run.

ALWAYS_INLINE core core_open(const mos6502 *cpu, mos6502_bus *bus, uint64_t now) {
    core c = {.bus = bus, .now = now, .pc = cpu->pc};
    c.a = cpu->a, c.x = cpu->x, c.y = cpu->y, c.s = cpu->s;
    set_status(&c, cpu->p);
    return c;
}

ALWAYS_INLINE uint64_t core_close(const core *c, mos6502 *cpu) {
    cpu->pc = c->pc;
    cpu->a = c->a, cpu->x = c->x, cpu->y = c->y, cpu->s = c->s;
    cpu->p = status(c);
    return c->now;
}

#define READ(opcode, op, mode) CASE(opcode, op_##op(c, read_##mode(c)))
#define WRITE(opcode, op, mode) CASE(opcode, store(c, mode_##mode(c, true), op_##op(c)))
// The old value is written back while the new one is worked out.
#define MODIFY(opcode, op, mode)                                                            \
    CASE(opcode, uint16_t address = mode_##mode(c, true); uint8_t value = load(c, address); \
         store(c, address, value); store(c, address, op_##op(c, value)))
// A one-byte instruction reads the byte after it too.
#define IMPLIED(opcode, op) CASE(opcode, touch_code(c); op_##op(c))
#define ON(opcode, op, name) CASE(opcode, touch_code(c); c->name = op_##op(c, c->name))
#define BRANCH(opcode, op) CASE(opcode, branch(c, op_##op(c)))
#define OWN(opcode, op) CASE(opcode, op_##op(c))
#define op_jam(c) (cpu->jammed = true, (c)->now = GREATER((c)->now, (c)->bus->until))

/// One instruction that lies among devices, or near the end of a page.
__attribute__((noinline)) static uint64_t run_one(mos6502 *cpu, mos6502_bus *bus, uint64_t now) {
    core registers = core_open(cpu, bus, now), *c = &registers;
    switch (fetch(c)) { // NOLINTBEGIN(bugprone-branch-clone): many opcodes are the same NOP
#define CASE(opcode, steps) \
    case 0x##opcode: {      \
        steps;              \
        break;              \
    }
#include "cores/mos6502_opcodes.inc"
#undef CASE
    } // NOLINTEND(bugprone-branch-clone)
    return core_close(c, cpu);
}

ALWAYS_INLINE bool find_code(core *c) {
    return LIKELY(c->straight && pages_hold_code(c->pc, LONGEST_INSTRUCTION)) ||
           pages_find_code(&c->bus->pages, c->pc, LONGEST_INSTRUCTION, &c->code);
}

// Each instruction ends in a jump of its own to the next, which the host predicts far better than
// the one shared jump of a switch.
#define NEXT                                             \
    if (UNLIKELY(c->now >= bus->until) || !find_code(c)) \
        goto done;                                       \
    goto *handlers[fetch(c)];

/// All other instructions, for as long as they last.
__attribute__((noinline)) static uint64_t run_direct(mos6502 *cpu, mos6502_bus *bus, uint64_t now) {
    static const void *const handlers[256] = {
#define CASE(opcode, steps) [0x##opcode] = &&at_##opcode,
#include "cores/mos6502_opcodes.inc"
#undef CASE
    };
    core registers = core_open(cpu, bus, now), *c = &registers;
    c->direct = true;
    NEXT
#define CASE(opcode, steps) \
    at_##opcode : {         \
        c->straight = true; \
        steps;              \
    }                       \
    NEXT
#include "cores/mos6502_opcodes.inc"
#undef CASE
        done : return core_close(c, cpu);
}

uint64_t mos6502_run(mos6502 *cpu, mos6502_bus *bus, uint64_t now) {
    if (cpu->jammed)
        return GREATER(now, bus->until);
    while ((now = run_direct(cpu, bus, now)) < bus->until)
        now = run_one(cpu, bus, now);
    return now;
}

uint64_t mos6502_interrupt(mos6502 *cpu, mos6502_bus *bus, mos6502_vector vector, uint64_t now) {
    if (vector != MOS6502_RESET &&
        (cpu->jammed || (vector == MOS6502_IRQ && cpu->p & MOS6502_NO_IRQ)))
        return now;
    core registers = core_open(cpu, bus, now), *c = &registers;
    load(c, c->pc);
    load(c, c->pc);
    if (vector == MOS6502_RESET) { // It goes through the motions of pushing, but reads.
        for (int i = 0; i < 3; i++, c->s--)
            touch_stack(c);
    } else {
        push_pc(c);
        push(c, status(c));
    }
    enter_handler(c, vector);
    cpu->jammed = false;
    return core_close(c, cpu);
}

void mos6502_visit(mos6502 *cpu, state *s) {
    state_any(s, 1, &cpu->pc);
    state_any(s, 2, &cpu->a);
    state_any(s, 3, &cpu->x);
    state_any(s, 4, &cpu->y);
    state_any(s, 5, &cpu->s);
    state_any(s, 6, &cpu->p);
    state_bool(s, 7, &cpu->jammed);
}
