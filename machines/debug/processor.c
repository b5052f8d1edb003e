#include "machines/debug/processor.h"

#include <stdlib.h>

#include "machines/common/names.h"

enum {
    MOS6502_STACK = 0x0100,
    LAST_INTERRUPT_MODE = 2,
    SETTLING_BYTES = 32, ///< Decoding that starts this early has usually fallen into step.
};

#define FIELD(type, field) offsetof(type, field), sizeof((type){0}.field)
#define WHOLE(name, type, field, help) \
    { name, help, REGISTER_SHOWN, 8 * sizeof((type){0}.field), FIELD(type, field), 0 }
#define ALIAS(name, type, field, shift) \
    { name, "", REGISTER_ALIAS, 8, FIELD(type, field), shift }
#define PAIR(name, high, low, type, field, help) \
    WHOLE(name, type, field, help), ALIAS(high, type, field, 8), ALIAS(low, type, field, 0)
#define FLAG(name, type, field, mask, help) \
    { name, help, REGISTER_FLAG, 1, FIELD(type, field), __builtin_ctz(mask) }

#define ACCUMULATOR "The accumulator, where sums are done"
#define COUNTER "The program counter: the address of the next instruction"
#define NEGATIVE "Sign: the result's top bit was set"
#define ZERO "Zero: the result was 0"
#define HALF_CARRY "Half carry, out of the low digit"
#define CARRY "Carry: the result did not fit"
#define ALLOWED "Interrupts are allowed"
#define INTEL_REGISTERS(type)                                                                   \
    WHOLE("A", type, a, ACCUMULATOR), PAIR("BC", "B", "C", type, bc, "B and C, often a count"), \
        PAIR("DE", "D", "E", type, de, "D and E, often a second address"),                      \
        PAIR("HL", "H", "L", type, hl, "H and L, usually an address in memory"),                \
        WHOLE("SP", type, sp, "The stack pointer: the address of the stack's top"),             \
        WHOLE("PC", type, pc, COUNTER)

static const register_info i8080_registers[] = {
    INTEL_REGISTERS(i8080),
    ALIAS("F", i8080, flags, 0),
    FLAG("S", i8080, flags, I8080_SIGN, NEGATIVE),
    FLAG("Z", i8080, flags, I8080_ZERO, ZERO),
    FLAG("AC", i8080, flags, I8080_HALF_CARRY, HALF_CARRY),
    FLAG("P", i8080, flags, I8080_PARITY, "Parity: the result had an even number of ones"),
    FLAG("CY", i8080, flags, I8080_CARRY, CARRY),
    FLAG("INTE", i8080, inte, 1, ALLOWED),
};

static const register_info z80_registers[] = {
    INTEL_REGISTERS(z80),
    PAIR("IX", "IXH", "IXL", z80, ix, "An index register: the address of a record"),
    PAIR("IY", "IYH", "IYL", z80, iy, "A second index register"),
    WHOLE("AF'", z80, other_af, "The spare A and flags"),
    WHOLE("BC'", z80, other_bc, "The spare BC"),
    WHOLE("DE'", z80, other_de, "The spare DE"),
    WHOLE("HL'", z80, other_hl, "The spare HL"),
    WHOLE("I", z80, i, "The page of the interrupt table"),
    WHOLE("R", z80, r, "Counts fetches, to refresh memory"),
    WHOLE("IM", z80, interrupt_mode, "The interrupt mode: 0, 1 or 2"),
    ALIAS("F", z80, f, 0),
    FLAG("S", z80, f, Z80_S, NEGATIVE),
    FLAG("Z", z80, f, Z80_Z, ZERO),
    FLAG("HC", z80, f, Z80_H, HALF_CARRY),
    FLAG("PV", z80, f, Z80_PV, "Even parity after logic, overflow after a sum"),
    FLAG("N", z80, f, Z80_N, "The last sum was a subtraction"),
    FLAG("CY", z80, f, Z80_C, CARRY),
    FLAG("IFF1", z80, iff1, 1, ALLOWED),
    FLAG("IFF2", z80, iff2, 1, "Keeps IFF1 during a non-maskable interrupt"),
};

static const register_info mos6502_registers[] = {
    WHOLE("A", mos6502, a, ACCUMULATOR),
    WHOLE("X", mos6502, x, "An index register: a count, or a place in a table"),
    WHOLE("Y", mos6502, y, "A second index register"),
    WHOLE("S", mos6502, s, "The stack pointer: the next free byte of page 01"),
    WHOLE("PC", mos6502, pc, COUNTER),
    ALIAS("SP", mos6502, s, 0),
    ALIAS("P", mos6502, p, 0),
    FLAG("N", mos6502, p, MOS6502_NEGATIVE, NEGATIVE),
    FLAG("V", mos6502, p, MOS6502_OVERFLOW, "Overflow: a signed result did not fit"),
    FLAG("D", mos6502, p, MOS6502_DECIMAL, "Sums are done in decimal"),
    FLAG("I", mos6502, p, MOS6502_NO_IRQ, "Interrupts are forbidden"),
    FLAG("Z", mos6502, p, MOS6502_ZERO, ZERO),
    FLAG("C", mos6502, p, MOS6502_CARRY, CARRY),
};

const processor_info *processor_describe(processor_kind kind) {
    static const processor_info all[] = {
        [PROCESSOR_8080] = {"8080", LIST(i8080_registers), 0xFFFF},
        [PROCESSOR_Z80] = {"Z80", LIST(z80_registers), 0xFFFF},
        [PROCESSOR_6502] = {"6502", LIST(mos6502_registers), 0x00FF},
    };
    return &all[kind];
}

position processor_position(machine *m) {
    processor p = m->type->processor(m);
    if (p.kind == PROCESSOR_8080) {
        const i8080 *cpu = p.core;
        return (position){p.kind, cpu->pc, cpu->sp, cpu->halted, false};
    }
    if (p.kind == PROCESSOR_6502) {
        const mos6502 *cpu = p.core;
        return (position){p.kind, cpu->pc, MOS6502_STACK | (uint8_t)(cpu->s + 1), cpu->jammed,
                          false};
    }
    const z80 *cpu = p.core;
    bool asked = cpu->nmi || (cpu->irq && cpu->iff1 && !cpu->after_ei);
    return (position){p.kind, cpu->pc - !!cpu->prefix, cpu->sp, cpu->halted, asked && !cpu->prefix};
}

// Registers.

static bool is_counter(const register_info *which) {
    return strcmp(which->name, "PC") == 0;
}

static uint32_t mask_of(const register_info *which) {
    return (1U << which->bits) - 1;
}

static uint16_t read_field(processor p, const register_info *which) {
    const void *field = (uint8_t *)p.core + which->offset;
    return which->size == 1 ? *(const uint8_t *)field : *(const uint16_t *)field;
}

uint32_t processor_get(machine *m, const register_info *which) {
    if (is_counter(which))
        return processor_position(m).pc;
    return read_field(m->type->processor(m), which) >> which->shift & mask_of(which);
}

static void write_register(processor p, const register_info *which, uint32_t value) {
    void *field = (uint8_t *)p.core + which->offset;
    value = (read_field(p, which) & ~(mask_of(which) << which->shift)) | value << which->shift;
    if (which->size == 1)
        *(uint8_t *)field = value;
    else
        *(uint16_t *)field = value;

    // Some bits of the flags do not exist, and a new program counter ends a halt.
    if (p.kind == PROCESSOR_8080) {
        i8080 *cpu = p.core;
        cpu->flags &= I8080_FLAGS;
        cpu->halted &= !is_counter(which);
    } else if (p.kind == PROCESSOR_6502) {
        mos6502 *cpu = p.core;
        cpu->p = (cpu->p | MOS6502_ALWAYS) & ~MOS6502_BREAK;
        cpu->jammed &= !is_counter(which);
    } else if (is_counter(which)) {
        z80_jump(p.core, value);
    }
}

/// NULL unless there is such a register, and the value fits it.
static const register_info *find_register(machine *m, const char *name, uint32_t value,
                                          error_info *err) {
    const processor_info *info = processor_describe(m->type->processor(m).kind);
    int index = NAMES_FIND(info->registers, info->register_count, name, "register",
                           ERROR_INVALID_ARGUMENT, err);
    if (index < 0)
        return NULL;
    const register_info *which = &info->registers[index];
    uint32_t most = strcmp(which->name, "IM") == 0 ? LAST_INTERRUPT_MODE : mask_of(which);
    if (value <= most)
        return which;
    error_set(err, ERROR_INVALID_ARGUMENT, "%s holds at most %X, not %X", which->name, most, value);
    return NULL;
}

bool processor_check(machine *m, const char *name, uint32_t value, error_info *err) {
    return find_register(m, name, value, err);
}

bool processor_set(machine *m, const char *name, uint32_t value, error_info *err) {
    const register_info *which = find_register(m, name, value, err);
    if (which)
        write_register(m->type->processor(m), which, value);
    return which;
}

// Code.

typedef struct space_view {
    memory_view view;
    const machine *m;
    unsigned space;
} space_view;

static uint8_t peek_space(const memory_view *memory, uint16_t address) {
    const space_view *v = (const space_view *)memory;
    return v->m->type->peek(v->m, v->space, address);
}

uint8_t processor_peek(machine *m, uint16_t address) {
    return m->type->peek(m, m->type->processor(m).space, address);
}

instruction processor_decode(machine *m, uint16_t address, instruction_words *words) {
    processor p = m->type->processor(m);
    space_view memory = {{peek_space}, m, p.space};
    return p.kind == PROCESSOR_8080  ? i8080_decode(p.core, &memory.view, address, words)
           : p.kind == PROCESSOR_Z80 ? z80_decode(p.core, &memory.view, address, words)
                                     : mos6502_decode(p.core, &memory.view, address, words);
}

uint16_t processor_look_back(machine *m, uint16_t address, unsigned *count) {
    unsigned reach = *count * INSTRUCTION_MOST_BYTES + SETTLING_BYTES, best = 0;
    // For each distance back, how many instructions lead from there exactly to the address.
    unsigned *leading = must_allocate(reach + 1, sizeof *leading);
    for (unsigned back = 1; back <= reach; back++) {
        unsigned length = processor_decode(m, address - back, NULL).length;
        if (length == back || (length < back && leading[back - length])) {
            leading[back] = leading[back - length] + 1;
            best = back;
        }
    }
    while (leading[best] > *count)
        best -= processor_decode(m, address - best, NULL).length;
    *count = leading[best];
    free(leading);
    return address - best;
}

// Time.

/// An interrupt that has been taken, as the call that it amounts to.
static instruction interrupt_of(const beat *b) {
    instruction in = {.flow = FLOW_CALL, .target = b->after.pc};
    instruction_touch(&in, b->after.stack, true);
    instruction_touch(&in, b->after.stack + 1, true);
    return in;
}

static bool may_loop(instruction in, uint16_t address) {
    return in.flow != FLOW_ONWARD && in.flow != FLOW_RETURN && in.target == address;
}

beat processor_beat(machine *m, uint64_t until, bool decode) {
    beat b = {.before = processor_position(m)};
    bool runs = !b.before.halted && !b.before.interrupted;
    if (decode && runs)
        b.done = processor_decode(m, b.before.pc, NULL);
    b.frame_ended = machine_run(m, runs || b.before.interrupted ? m->now + 1 : until);
    b.after = processor_position(m);
    if (b.before.interrupted)
        b.done = interrupt_of(&b);

    bool stack_moved = b.after.stack != b.before.stack;
    b.completed = b.before.interrupted || stack_moved || b.after.pc != b.before.pc ||
                  b.after.kind != b.before.kind || b.after.halted != b.before.halted;
    if (runs && !b.completed) {
        b.done = decode ? b.done : processor_decode(m, b.before.pc, NULL);
        b.completed = may_loop(b.done, b.before.pc);
    }
    if (!stack_moved && (b.done.flow == FLOW_CALL || b.done.flow == FLOW_RETURN))
        b.done = (instruction){.length = b.done.length};
    return b;
}
