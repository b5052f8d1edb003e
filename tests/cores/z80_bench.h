// A Z80 with 64 KB of RAM and ports that keep a log, for the Z80's tests.
#pragma once

#include <stdlib.h>

#include "cores/z80.h"
#include "tests/support/check.h"

typedef struct z80_bench {
    z80 cpu;
    uint8_t memory[0x10000];
    uint8_t input; ///< What ports and interrupting devices answer.
    buffer log;    ///< Port accesses, as in "r12fe=7,w34fe=ff".
    uint64_t access_time;
} z80_bench;

static inline void z80_bench_note(z80 *cpu, char kind, uint16_t port, uint8_t value) {
    z80_bench *b = CONTAINER_OF(cpu, z80_bench, cpu);
    buffer_printf(&b->log, "%s%c%04x=%02x", b->log.size ? "," : "", kind, port, value);
    b->access_time = cpu->now;
}

static inline uint8_t z80_bench_in(z80 *cpu, uint16_t port) {
    uint8_t value = CONTAINER_OF(cpu, z80_bench, cpu)->input;
    z80_bench_note(cpu, 'r', port, value);
    return value;
}

static inline void z80_bench_out(z80 *cpu, uint16_t port, uint8_t value) {
    z80_bench_note(cpu, 'w', port, value);
}

static inline uint8_t z80_bench_acknowledge(z80 *cpu) {
    z80_set_irq(cpu, false);
    return CONTAINER_OF(cpu, z80_bench, cpu)->input;
}

static inline z80_bench *z80_bench_new(void) {
    z80_bench *b = must_allocate(1, sizeof *b);
    b->cpu.bus.in = z80_bench_in;
    b->cpu.bus.out = z80_bench_out;
    b->cpu.bus.acknowledge = z80_bench_acknowledge;
    pages_map_ram(&b->cpu.bus.pages, 0, sizeof b->memory, b->memory);
    return b;
}

static inline void z80_bench_free(z80_bench *b) {
    buffer_free(&b->log);
    free(b);
}

/// Runs one instruction with its prefixes, and gives its T-states.
static inline unsigned z80_bench_step(z80_bench *b) {
    uint64_t start = b->cpu.now;
    do
        z80_run(&b->cpu, b->cpu.now + 1);
    while (b->cpu.prefix);
    return b->cpu.now - start;
}

/// Ends the run, so that the registers can be read.
static inline uint8_t z80_bench_console(z80 *cpu, __attribute__((unused)) uint16_t port) {
    z80_shorten_run(cpu, 0);
    return 0xFF;
}

static inline void z80_bench_exit(z80 *cpu, uint16_t port, __attribute__((unused)) uint8_t value) {
    z80_bench_console(cpu, port);
}

/// Runs a CP/M exerciser from the corpus, with OUT at 0000 and IN, RET at 0005, as its published
/// total counts them. Asserts that total, and gives what the program printed.
static inline buffer z80_bench_exercise(const char *name, uint64_t t_states) {
    enum {
        EXITED = 2,
        IN_CONSOLE = 7,
        PROGRAM = 0x100,
        PRINT_CHARACTER = 2
    };
    z80_bench *b = z80_bench_new();
    z80 *cpu = &b->cpu;
    buffer program = test_corpus_file(name), printed = {0};
    memcpy(b->memory, (uint8_t[]){0xD3, 0, 0, 0, 0, 0xDB, 0, 0xC9}, 8);
    memcpy(b->memory + PROGRAM, program.data, program.size);
    cpu->bus.in = z80_bench_console;
    cpu->bus.out = z80_bench_exit;
    z80_reset(cpu, true);
    z80_jump(cpu, PROGRAM);
    while (cpu->pc != EXITED && cpu->now <= t_states) {
        z80_run(cpu, cpu->now + 1000000);
        if (cpu->pc != IN_CONSOLE || cpu->until)
            continue;
        if ((cpu->bc & 0xFF) == PRINT_CHARACTER)
            buffer_add_u8(&printed, cpu->de);
        else
            for (uint16_t at = cpu->de; b->memory[at] != '$'; at++)
                buffer_add_u8(&printed, b->memory[at]);
    }
    assert_int_equal(cpu->now, t_states);
    buffer_free(&program);
    z80_bench_free(b);
    return printed;
}
