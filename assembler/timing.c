#include "assembler/timing.h"

#include "cores/instruction.h"

/// Every page shows the same memory, which has the instruction at its start.
typedef struct test_memory {
    uint8_t read[PAGE_BYTES], written[PAGE_BYTES];
} test_memory;

static void map(page_map *pages, test_memory *memory) {
    for (size_t page = 0; page < PAGE_COUNT; page++) {
        pages->read[page] = memory->read;
        pages->write[page] = memory->written;
    }
}

static uint8_t input_8080(i8080 *cpu, uint8_t port) {
    (void)cpu;
    return port;
}

static void output_8080(i8080 *cpu, uint8_t port, uint8_t value) {
    (void)cpu, (void)port, (void)value;
}

static uint64_t run_8080(test_memory *memory, bool set) {
    static const i8080_bus bus = {.in = input_8080, .out = output_8080};
    i8080 cpu = {.flags = set ? I8080_FLAGS : 0, .bus = &bus};
    map(&cpu.pages, memory);
    i8080_run(&cpu, 1);
    return cpu.now;
}

static uint8_t input_z80(z80 *cpu, uint16_t port) {
    (void)cpu;
    return port;
}

static void output_z80(z80 *cpu, uint16_t port, uint8_t value) {
    (void)cpu, (void)port, (void)value;
}

static uint64_t run_z80(test_memory *memory, bool set) {
    // One case ends a count in B, and the other a count in BC.
    z80 cpu = {.f = set ? 0xFF : 0,
               .bc = set ? 0x0102 : 0x0001,
               .bus = {.in = input_z80, .out = output_z80}};
    map(&cpu.bus.pages, memory);
    do
        z80_run(&cpu, cpu.now + 1);
    while (cpu.prefix);
    return cpu.now;
}

static uint64_t run_6502(test_memory *memory, bool set) {
    uint8_t all = set ? 0xFF : 0;
    mos6502_bus bus = {.until = 1};
    map(&bus.pages, memory);
    return mos6502_run(&(mos6502){.x = all, .y = all, .p = all}, &bus, 0);
}

void timing_measure(asm_cpu cpu, const uint8_t code[FORM_MOST_BYTES], uint8_t *least,
                    uint8_t *most) {
    test_memory memory;
    memset(memory.read, 0xFF, sizeof memory.read);
    memcpy(memory.read, code, FORM_MOST_BYTES);
    uint64_t (*run)(test_memory *, bool) = cpu == ASM_8080  ? run_8080
                                           : cpu == ASM_Z80 ? run_z80
                                                            : run_6502;
    uint64_t clear = run(&memory, false), set = run(&memory, true);
    *least = LESSER(clear, set);
    *most = GREATER(clear, set);
}
