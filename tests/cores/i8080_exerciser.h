// Runs a CP/M exerciser on the 8080, with just enough of CP/M for it to print.
#pragma once

#include <stdlib.h>

#include "cores/i8080.h"
#include "tests/support/check.h"

enum {
    CPM_PROGRAM = 0x100,
    CPM_PUT_CHARACTER = 2,
    CPM_PUT_STRING = 9,
};

static void end_run(i8080 *cpu, uint8_t port, uint8_t value) {
    (void)port, (void)value;
    cpu->until = 0;
}

/// Asserts what the program prints and how long it takes. The published totals count an OUT at
/// 0000, where a program ends, and an OUT and a RET at 0005, where it calls the system.
static void exercise(const char *name, const char *verdict, uint64_t cycles) {
    static const i8080_bus bus = {.out = end_run};
    static const uint8_t system[] = {0xD3, 0x00, 0, 0, 0, 0xD3, 0x01, 0xC9};
    uint8_t *memory = must_allocate(0x10000, 1);
    buffer program = test_corpus_file(name), printed = {0};
    memcpy(memory, system, sizeof system);
    memcpy(memory + CPM_PROGRAM, program.data, program.size);
    i8080 cpu = {.bus = &bus, .pc = CPM_PROGRAM};
    pages_map_ram(&cpu.pages, 0, 0x10000, memory);

    for (i8080_run(&cpu, cycles); cpu.pc == 7 && cpu.now < cycles; i8080_run(&cpu, cycles)) {
        if ((uint8_t)cpu.bc == CPM_PUT_CHARACTER && (uint8_t)cpu.de)
            buffer_add_u8(&printed, cpu.de);
        if ((uint8_t)cpu.bc == CPM_PUT_STRING)
            for (uint16_t at = cpu.de; memory[at] != '$'; at++)
                buffer_add_u8(&printed, memory[at]);
    }
    assert_contains(buffer_text(&printed), verdict);
    assert_null(strstr(buffer_text(&printed), "ERROR"));
    assert_int_equal(cpu.pc, 2);
    assert_int_equal(cpu.now, cycles);
    buffer_free(&program);
    buffer_free(&printed);
    free(memory);
}
