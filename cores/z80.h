// The NMOS Z80, an instruction at a time, with exact T-states: undocumented opcodes and flags,
// MEMPTR, Q, NMI and the three interrupt modes.
//
// Not modelled: refresh addresses on the bus, BUSRQ, daisy chains (nothing sees a RETI), and the
// operands of a mode 0 instruction, which come from memory here and not from the device.
#pragma once

#include "cores/pages.h"
#include "cores/state.h"

enum {
    Z80_C = 0x01,
    Z80_N = 0x02,
    Z80_PV = 0x04,
    Z80_X = 0x08,
    Z80_H = 0x10,
    Z80_Y = 0x20,
    Z80_Z = 0x40,
    Z80_S = 0x80,
};

typedef struct z80 z80;

/// The board's side, which is never saved. A callback finds its board with CONTAINER_OF. It sees
/// `now` at the end of its bus cycle, and may add to it, change the bus, drive the interrupt lines
/// and end the run. The registers are up to date only between runs.
typedef struct z80_bus {
    uint8_t (*read)(z80 *cpu, uint16_t address); ///< For pages that are NULL in `pages`.
    void (*write)(z80 *cpu, uint16_t address, uint8_t value);
    uint8_t (*in)(z80 *cpu, uint16_t port);
    void (*out)(z80 *cpu, uint16_t port, uint8_t value);
    /// The byte on the bus as an interrupt is taken. Needed only if the board raises one.
    uint8_t (*acknowledge)(z80 *cpu);

    /// Wait states: of each port access, of each memory access that is no opcode fetch, and of an
    /// opcode fetch from each page.
    uint32_t port_waits, memory_waits;
    uint8_t fetch_waits[PAGE_COUNT];
    page_map pages;
} z80_bus;

/// A zeroed CPU with its bus filled in is ready, and starts at address 0.
struct z80 {
    uint16_t pc, sp, bc, de, hl, ix, iy;
    uint8_t a, f, i, r;
    uint16_t other_af, other_bc, other_de, other_hl;
    uint16_t memptr;
    uint8_t interrupt_mode;
    bool iff1, iff2, halted;
    /// What the last instruction was: one that wrote the flags (Q), EI, or LD A,I or LD A,R.
    bool wrote_flags, after_ei, after_ld_a_ir;
    /// DD or FD, if a run ended just after that prefix; else 0.
    uint8_t prefix;
    bool irq, nmi; ///< Set through z80_set_irq and z80_raise_nmi.

    /// In T-states. The board sets it as it likes between runs, and saves it if it needs to.
    uint64_t now;

    // Private, and of meaning only during a run.
    uint64_t until, pause_at;
    uint32_t fetches, flags_written_at, ei_at, ld_a_ir_at;

    z80_bus bus;
};

/// The RESET pin. A power cycle also gives the other registers a fixed value.
void z80_reset(z80 *cpu, bool cold);

/// Runs whole instructions while `now < until`; a DD or FD prefix counts as one. A run is shorter
/// than 2^32 T-states.
void z80_run(z80 *cpu, uint64_t until);

/// For a callback: makes the run end no later than the first instruction boundary from `until` on.
/// With 0, the present instruction is the last.
static inline void z80_shorten_run(z80 *cpu, uint64_t until) {
    cpu->until = LESSER(cpu->until, until);
    cpu->pause_at = LESSER(cpu->pause_at, until);
}

/// The level of INT. It stays until the board takes it back, as it may in `acknowledge`.
static inline void z80_set_irq(z80 *cpu, bool active) {
    cpu->irq = active;
    cpu->pause_at = 0;
}

static inline void z80_raise_nmi(z80 *cpu) {
    cpu->nmi = true;
    cpu->pause_at = 0;
}

/// Between runs: goes on at `address`, and ends a halt.
static inline void z80_jump(z80 *cpu, uint16_t address) {
    cpu->pc = address;
    cpu->halted = false;
    cpu->prefix = 0;
}

/// Everything but `now` and the bus.
void z80_visit(z80 *cpu, state *s);
