// Calls a routine of the Radio-86RK's Monitor as a program would.
#pragma once

#include "machines/rk86/rk86.h"
#include "tests/support/rig.h"

enum {
    READ_KEY = 0xF803,
    READ_TAPE_BYTE = 0xF806,
    PRINT_CHAR = 0xF809,
    WRITE_TAPE_BYTE = 0xF80C,
    PRINT_CHAR_AGAIN = 0xF80F,
    KEY_STATUS = 0xF812,
    PRINT_BYTE = 0xF815,
    PRINT_STRING = 0xF818,
    SCAN_KEYS = 0xF81B,
    GET_CURSOR = 0xF81E,
    GET_SCREEN_CHAR = 0xF821,
    READ_TAPE_BLOCK = 0xF824,
    WRITE_TAPE_BLOCK = 0xF827,
    CHECKSUM = 0xF82A,
    START_VIDEO = 0xF82D,
    GET_MEMORY_TOP = 0xF830,
    SET_MEMORY_TOP = 0xF833,

    INNER_PRINT_STRING = 0xF922,
    INNER_FILL = 0xF9ED,
    INNER_COPY = 0xF9FF,
    INNER_START_VIDEO = 0xFACE,
    INNER_CHECKSUM = 0xFB16,
    INNER_PRINT_CHAR = 0xFCBA,
    INNER_BEEP = 0xFD24,
    INNER_TONE = 0xFD27,
    INNER_READ_KEY = 0xFE63,

    CELLS = 0x7600,
    CALLER = 0x7000, ///< Where the calling code is put; its stack lies below.
};

typedef struct registers {
    uint8_t a, flags;
    uint16_t bc, de, hl;
    uint64_t cycles; ///< The call's duration, to the next 16 cycles.
} registers;

static inline machine *booted(const char *settings) {
    machine *m = rig_new("rk86", settings);
    rig_settle(m);
    return m;
}

static inline void begin_call(machine *m, uint16_t routine, registers in) {
    i8080 *cpu = &((rk86 *)m)->cpu;
    rig_poke(m, CALLER, BYTES(0xCD, routine & 0xFF, routine >> 8, 0x76)); // CALL, HLT
    cpu->a = in.a;
    cpu->flags = in.flags;
    cpu->bc = in.bc;
    cpu->de = in.de;
    cpu->hl = in.hl;
    cpu->sp = CALLER;
    i8080_jump(cpu, CALLER);
}

static inline registers finish_call(machine *m) {
    const i8080 *cpu = &((rk86 *)m)->cpu;
    uint64_t start = m->now, deadline = rig_deadline(m, 10000);
    while (!cpu->halted) {
        assert_true(m->now < deadline);
        machine_run(m, m->now + 16);
    }
    assert_int_equal(cpu->sp, CALLER);
    return (registers){cpu->a, cpu->flags, cpu->bc, cpu->de, cpu->hl, m->now - start};
}

static inline registers call(machine *m, uint16_t routine, registers in) {
    begin_call(m, routine, in);
    return finish_call(m);
}

#define CALL(m, routine, ...) call(m, routine, (registers){__VA_ARGS__})

static inline void hold(machine *m, const char *key, bool down) {
    error_info err;
    int position = machine_find_key(m->type, key, &err);
    assert_ok(position >= 0, err);
    machine_key(m, position, down);
}

static inline void assert_memory(const machine *m, uint16_t address, bytes wanted) {
    assert_memory_equal(((const rk86 *)m)->ram + address, wanted.data, wanted.size);
}
