// The Intel 8080, which the KR580VM80A copies: exact flags and cycle counts, and the undocumented
// opcodes, which are aliases of NOP, JMP, CALL and RET.
//
// A board embeds the CPU, fills `bus` and `pages`, and gets back to itself from a callback with
// CONTAINER_OF. Its run is:
//
//     cpu->now = m->now;
//     i8080_run(cpu, until);
//     m->now = cpu->now;
//
// Not modelled: the moment of an access within its instruction (all of an instruction's cycles are
// counted before its operands are touched), the status word, and interrupts other than RST.
#pragma once

#include "cores/pages.h"
#include "cores/state.h"

enum {
    I8080_CARRY = 0x01,
    I8080_PARITY = 0x04,
    I8080_HALF_CARRY = 0x10,
    I8080_ZERO = 0x40,
    I8080_SIGN = 0x80,
    I8080_FLAGS = I8080_CARRY | I8080_PARITY | I8080_HALF_CARRY | I8080_ZERO | I8080_SIGN,

    I8080_WAIT_UNIT = 256, ///< Wait states are counted in 256ths of a cycle.
};

typedef struct i8080 i8080;

/// In a callback `now`, `until`, `pc` and `inte` are current, and the other registers are not.
/// It may add to `now` to steal cycles, move `until` (0 ends the run after this instruction), and
/// change `pages`.
typedef struct i8080_bus {
    /// For pages that are NULL. While an instruction's own bytes are read, `address` equals `pc`.
    uint8_t (*read)(i8080 *cpu, uint16_t address);
    void (*write)(i8080 *cpu, uint16_t address, uint8_t value);
    uint8_t (*in)(i8080 *cpu, uint8_t port);
    void (*out)(i8080 *cpu, uint8_t port, uint8_t value);
    /// Optional: EI, DI or an interrupt has changed `inte`.
    void (*inte_changed)(i8080 *cpu);
} i8080_bus;

/// What each access costs beyond the data sheet's cycles, in I8080_WAIT_UNITs. A board whose waits
/// depend on the phase of its video gives their average.
typedef struct i8080_waits {
    uint16_t read[PAGE_COUNT], write[PAGE_COUNT];
} i8080_waits;

struct i8080 {
    uint8_t a;
    uint8_t flags; ///< I8080_FLAGS alone: PUSH PSW adds the bit that is always set.
    uint16_t bc, de, hl, sp, pc;
    bool inte;     ///< The interrupt enable flip-flop, which is also a pin.
    bool after_ei; ///< The last instruction was EI, so an interrupt must wait for one more.
    bool halted;
    uint8_t fraction; ///< I8080_WAIT_UNITs spent beyond `now`.

    // The board's to set, and not saved.
    uint64_t now, until;
    const i8080_bus *bus;
    page_map pages;
    i8080_waits waits; ///< For i8080_run_with_waits alone.
};

/// The RESET pin: clears `pc` and `inte`, without a callback, and ends a halt. A power cycle, which
/// is `cold`, also clears the other registers.
void i8080_reset(i8080 *cpu, bool cold);

/// Runs whole instructions while `now < until`. A halted CPU just lets the time pass.
void i8080_run(i8080 *cpu, uint64_t until);

/// The same, on a board with slow memory.
void i8080_run_with_waits(i8080 *cpu, uint64_t until);

/// Between runs: offers RST `number`, from 0 to 7. False if the CPU does not take it yet.
bool i8080_interrupt(i8080 *cpu, unsigned number);

/// Between runs: goes on at `address`, even from a halt.
static inline void i8080_jump(i8080 *cpu, uint16_t address) {
    cpu->pc = address;
    cpu->halted = false;
}

void i8080_visit(i8080 *cpu, state *s);
