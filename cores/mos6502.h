// The NMOS 6502. Every cycle makes the bus access that the chip makes, dummy reads and the first
// write of a read-modify-write included. Decimal mode is exact for invalid digits too, and all 256
// opcodes run.
//
// Not modelled: RDY and SO; interrupts arrive between instructions, so none can take over a BRK.
// The unstable ANE and LXA behave as on chips whose leaking constant is $EE.
#pragma once

#include "cores/pages.h"
#include "cores/state.h"

enum {
    MOS6502_CARRY = 0x01,
    MOS6502_ZERO = 0x02,
    MOS6502_NO_IRQ = 0x04,
    MOS6502_DECIMAL = 0x08,
    MOS6502_BREAK = 0x10, ///< Exists only in the copy that BRK and PHP push.
    MOS6502_ALWAYS = 0x20,
    MOS6502_OVERFLOW = 0x40,
    MOS6502_NEGATIVE = 0x80,
};

typedef enum mos6502_vector {
    MOS6502_NMI = 0xFFFA,
    MOS6502_RESET = 0xFFFC,
    MOS6502_IRQ = 0xFFFE,
} mos6502_vector;

typedef struct mos6502 {
    uint16_t pc;
    uint8_t a, x, y, s, p;
    bool jammed; ///< It met a JAM opcode. Time passes, and only a reset helps.
} mos6502;

/// A board embeds this and finds itself again with CONTAINER_OF.
typedef struct mos6502_bus mos6502_bus;
struct mos6502_bus {
    page_map pages;
    /// A run ends with the first instruction that reaches this cycle.
    uint64_t until;
    /// For pages without a pointer. `cycle` is the moment of the access itself. These may change
    /// `pages` and `until`; the registers are not up to date while they run.
    uint8_t (*read)(mos6502_bus *bus, uint16_t address, uint64_t cycle);
    void (*write)(mos6502_bus *bus, uint16_t address, uint8_t value, uint64_t cycle);
};

/// Runs whole instructions from the cycle `now` on, and returns the cycle after the last.
uint64_t mos6502_run(mos6502 *cpu, mos6502_bus *bus, uint64_t now);

/// Takes an interrupt or a reset, and returns the cycle after it. A masked IRQ does nothing.
uint64_t mos6502_interrupt(mos6502 *cpu, mos6502_bus *bus, mos6502_vector vector, uint64_t now);

void mos6502_visit(mos6502 *cpu, state *s);
