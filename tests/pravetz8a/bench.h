// A Pravetz on the bench: its CPU is stopped, and the test works the bus.
#pragma once

#include <stdlib.h>

#include "machines/pravetz8a/pravetz8a.h"
#include "tests/support/rig.h"

enum {
    BENCH_CODE = 0x6000,
    BENCH_STOP = 0x02, ///< An opcode that jams the 6502.
};

static inline void bench_start(machine *m, bytes code) {
    rig_poke(m, BENCH_CODE, code);
    assert_true(machine_jump(m, BENCH_CODE, &(error_info){0}));
}

static inline void bench_wait(machine *m, uint64_t cycles) {
    for (uint64_t until = m->now + cycles; m->now < until;)
        machine_run(m, until);
}

/// Leaves the machine at the start of a frame.
static inline machine *bench_stop(machine *m) {
    bench_start(m, BYTES(BENCH_STOP));
    machine_run(m, UINT64_MAX);
    return m;
}

static inline machine *bench_new(const char *settings) {
    return bench_stop(rig_new("pravetz-8a", settings));
}

/// A read as the CPU makes it, with its side effects.
static inline uint8_t bench_read(machine *m, uint16_t address) {
    mos6502_bus *bus = &((pravetz *)m)->bus;
    return bus->pages.read[address / PAGE_BYTES] ? rig_peek(m, address)
                                                 : bus->read(bus, address, m->now);
}

static inline void bench_write(machine *m, uint16_t address, uint8_t value) {
    rig_poke(m, address, BYTES(value));
}

static inline bool bench_flag(machine *m, uint16_t address) {
    return bench_read(m, address) & 0x80;
}

/// Accesses to $C0xx, as in "r83 r83 w01". Writes are of zero.
static inline void bench_switch(machine *m, const char *accesses) {
    for (char *next = (char *)accesses; *next; next += *next == ' ') {
        char kind = *next;
        uint16_t address = PRAVETZ_IO + strtoul(next + 1, &next, 16);
        if (kind == 'r')
            bench_read(m, address);
        else
            bench_write(m, address, 0);
    }
}

/// `space` is "main" or "aux".
static inline void bench_put(machine *m, const char *space, uint32_t address, bytes values) {
    assert_true(machine_poke(m, space, address, values, &(error_info){0}));
}

/// Fills a range with one byte at even addresses and another at odd ones.
static inline void bench_fill(machine *m, const char *space, uint32_t address, uint32_t size,
                              uint8_t even, uint8_t odd) {
    buffer values = {0};
    while (values.size < size)
        buffer_add_u8(&values, (address + values.size) % 2 ? odd : even);
    bench_put(m, space, address, buffer_bytes(&values));
    buffer_free(&values);
}

static inline void bench_insert_blank(machine *m, const char *slot, const char *kind) {
    error_info err;
    assert_ok(machine_insert_blank(m, slot, kind, &err), err);
}
