// Calls the entries of whichever ROM a Pravetz has, as a guest program would.
#pragma once

#include "machines/pravetz8a/pravetz8a.h"
#include "tests/support/rig.h"

enum {
    WINDOW_LEFT = 0x20,
    COLUMN = 0x24,
    ROW = 0x25,
    TEXT_MASK = 0x32,
    OUTPUT_HOOK = 0x36,
    PC = 0x3A,
    FIRST = 0x3C,
    TARGET = 0x42,
    DRIVER_COLUMN = 0x57B,

    DRIVER_START = 0xC300,
    PASCAL_TABLE = 0xC30D, ///< The low bytes of init, read, write and status.
    AUXMOVE = 0xC311,
    XFER = 0xC314,
    PLOT = 0xF800,
    HLINE = 0xF819,
    VLINE = 0xF828,
    SETCOL = 0xF864,
    SCRN = 0xF871,
    INSTDSP = 0xF8D0,
    PREAD = 0xFB1E,
    SETGR = 0xFB40,
    VTAB = 0xFC22,
    CLREOP = 0xFC42,
    HOME = 0xFC58,
    SCROLL = 0xFC70,
    CLREOL = 0xFC9C,
    WAIT = 0xFCA8,
    COUT = 0xFDED,

    CALLER = 0xBF00,
    RETURNED = CALLER + 3,
    JSR = 0x20,
    JMP = 0x4C,
};

static inline mos6502 *cpu_of(machine *m) {
    return &((pravetz *)m)->cpu;
}

/// A machine that waits for its first key.
static inline machine *at_prompt(const char *settings) {
    machine *m = rig_new("pravetz-8a", settings);
    rig_settle(m);
    return m;
}

/// Starts a JSR with these registers. The caller then loops at RETURNED.
static inline void start_call(machine *m, uint16_t entry, mos6502 registers) {
    rig_poke(m, CALLER, BYTES(JSR, entry & 0xFF, entry >> 8, JMP, RETURNED & 0xFF, RETURNED >> 8));
    registers.pc = CALLER;
    registers.s = 0xF0;
    registers.p |= MOS6502_ALWAYS | MOS6502_NO_IRQ;
    *cpu_of(m) = registers;
}

/// Runs until the call has returned, in slices of this many cycles.
static inline mos6502 finish_call(machine *m, unsigned slice) {
    uint64_t deadline = rig_deadline(m, 2000);
    while (cpu_of(m)->pc != RETURNED) {
        if (m->now > deadline)
            FAIL("no return; at %04X with:\n%s", cpu_of(m)->pc, rig_text(m));
        machine_run(m, m->now + slice);
    }
    return *cpu_of(m);
}

static inline mos6502 call_with(machine *m, uint16_t entry, mos6502 registers) {
    start_call(m, entry, registers);
    return finish_call(m, 200);
}

#define CALL(m, entry, ...) call_with(m, entry, (mos6502){__VA_ARGS__})

/// Sends ASCII text through COUT.
static inline void print(machine *m, const char *text) {
    for (; *text; text++)
        CALL(m, COUT, .a = *text | 0x80);
}

typedef enum pascal_entry {
    PASCAL_INIT,
    PASCAL_READ,
    PASCAL_WRITE,
    PASCAL_STATUS
} pascal_entry;

static inline mos6502 call_pascal(machine *m, pascal_entry entry, uint8_t a) {
    return CALL(m, DRIVER_START + rig_peek(m, PASCAL_TABLE + entry), .a = a, .x = 0xC3, .y = 0x30);
}
