#define I8080_RUN i8080_run
#define I8080_COUNTS_WAITS false
#include "cores/i8080_interpreter.h"

enum {
    RESTART_CYCLES = 11,
    RESTART_SPACING = 8,
};

void i8080_reset(i8080 *cpu, bool cold) {
    if (cold)
        cpu->a = cpu->flags = cpu->bc = cpu->de = cpu->hl = cpu->sp = cpu->fraction = 0;
    cpu->inte = cpu->after_ei = false;
    i8080_jump(cpu, 0);
}

bool i8080_interrupt(i8080 *cpu, unsigned number) {
    if (!cpu->inte || cpu->after_ei)
        return false;
    cpu->halted = false;
    cpu->now += RESTART_CYCLES;
    cpu->until = cpu->now;
    core c = enter(cpu);
    set_inte(&c, false);
    call(&c, number * RESTART_SPACING);
    leave(&c);
    return true;
}

void i8080_visit(i8080 *cpu, state *s) {
    state_any(s, 1, &cpu->a);
    state_any(s, 2, &cpu->flags);
    state_any(s, 3, &cpu->bc);
    state_any(s, 4, &cpu->de);
    state_any(s, 5, &cpu->hl);
    state_any(s, 6, &cpu->sp);
    state_any(s, 7, &cpu->pc);
    state_bool(s, 8, &cpu->inte);
    state_bool(s, 9, &cpu->after_ei);
    state_bool(s, 10, &cpu->halted);
    state_any(s, 11, &cpu->fraction);
    state_require(s, !(cpu->flags & ~I8080_FLAGS), "the CPU's flags");
}
