// A 6502 on 64 KB of RAM, with a record of every bus cycle.
#pragma once

#include "cores/mos6502.h"
#include "tests/support/check.h"

typedef struct probe {
    mos6502 cpu;
    mos6502_bus bus;
    uint64_t now;
    buffer trace; ///< As in "r0200=ee,w0010=01".
    uint8_t ram[0x10000];
} probe;

static inline void probe_note(probe *p, char kind, uint16_t address, uint64_t cycle) {
    assert_int_equal(cycle, p->now++);
    buffer_printf(&p->trace, "%s%c%04x=%02x", p->trace.size ? "," : "", kind, address,
                  p->ram[address]);
}

static inline uint8_t probe_read(mos6502_bus *bus, uint16_t address, uint64_t cycle) {
    probe *p = CONTAINER_OF(bus, probe, bus);
    probe_note(p, 'r', address, cycle);
    return p->ram[address];
}

static inline void probe_write(mos6502_bus *bus, uint16_t address, uint8_t value, uint64_t cycle) {
    probe *p = CONTAINER_OF(bus, probe, bus);
    p->ram[address] = value;
    probe_note(p, 'w', address, cycle);
}

/// The one probe, cleared.
static inline probe *probe_fresh(void) {
    static probe p;
    buffer_free(&p.trace);
    p = (probe){.bus = {.read = probe_read, .write = probe_write}};
    return &p;
}

/// Runs one instruction and returns its cycles.
static inline unsigned probe_step(probe *p) {
    uint64_t start = p->now;
    p->trace.size = 0;
    p->bus.until = start + 1;
    p->now = mos6502_run(&p->cpu, &p->bus, start);
    return p->now - start;
}
