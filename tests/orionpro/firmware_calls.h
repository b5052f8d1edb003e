// Calls a routine of the Orion-128 Monitor, its file system or the BIOS, as a program would.
#pragma once

#include "machines/orionpro/orionpro.h"
#include "tests/support/rig.h"

enum {
    READ_KEY = 0xF803,
    PRINT_C = 0xF809,
    PRINT_A = 0xF80F,
    KEY_STATUS = 0xF812,
    PRINT_BYTE = 0xF815,
    PRINT_TEXT = 0xF818,
    PEEK_KEY = 0xF81B,
    GET_CURSOR = 0xF81E,
    PRINT_ON_PAPER = 0xF821,
    MOVE_BLOCK = 0xF824,
    FILL_PAGE = 0xF827,
    CHECKSUM = 0xF82A,
    RESTORE_FONT = 0xF82D,
    WORK_PAGE = 0xF830,
    RESET_CELLS = 0xF833,
    READ_PAGE = 0xF836,
    WRITE_PAGE = 0xF839,
    SET_CURSOR = 0xF83C,
    BEEP = 0xF83F,

    FIND_END = 0xBFB8,
    SET_TOP = 0xBFC4,
    DESCRIBE_FILE = 0xBFC7,
    SET_RANGE = 0xBFCA,
    GET_RANGE = 0xBFCD,
    SET_NAME = 0xBFD0,
    SET_DRIVE = 0xBFD6,
    FIND_FILE = 0xBFE5,
    LIST_FILES = 0xBFE8,
    RENAME_FILE = 0xBFEB,
    ERASE_FILE = 0xBFEE,
    APPEND_BYTE = 0xBFF1,
    CLOSE_FILE = 0xBFF4,
    WRITE_FILE = 0xBFF7,
    LOAD_FILE = 0xBFFA,

    RAM_FONT = 0xF000,
    CALLER = 0xF380, ///< The calling code, in RAM that all pages share; its stack lies below.
    NAME = 0xF390,
};

typedef struct registers {
    uint8_t a;
    uint16_t bc, de, hl;
} registers;

/// A machine in Orion-128 mode with its ROMs closed, as a program finds it.
static inline machine *booted_128(const char *settings) {
    machine *m = rig_new("orion-pro", settings);
    rig_settle(m);
    rig_wait(m, 100);
    orionpro_out(&orionpro_of(m)->cpu, PORT_DISPATCHER, DISPATCH_ORION_128);
    return m;
}

static inline void begin_call(machine *m, uint16_t routine, registers in) {
    z80 *cpu = &orionpro_of(m)->cpu;
    rig_poke(m, CALLER, BYTES(0xF3, 0xCD, routine & 0xFF, routine >> 8, 0x76)); // DI, CALL, HALT
    cpu->a = in.a;
    cpu->bc = in.bc;
    cpu->de = in.de;
    cpu->hl = in.hl;
    cpu->sp = CALLER;
    cpu->iff1 = false;
    z80_jump(cpu, CALLER);
}

static inline registers finish_call(machine *m) {
    const z80 *cpu = &orionpro_of(m)->cpu;
    for (uint64_t deadline = rig_deadline(m, 10000); !cpu->halted; machine_run(m, m->now + 1000))
        assert_true(m->now < deadline);
    assert_int_equal(cpu->sp, CALLER);
    return (registers){cpu->a, cpu->bc, cpu->de, cpu->hl};
}

static inline registers call(machine *m, uint16_t routine, registers in) {
    begin_call(m, routine, in);
    return finish_call(m);
}

#define CALL(m, routine, ...) call(m, routine, (registers){__VA_ARGS__})

/// Calls a routine of the file system for the file of this name.
static inline registers call_on_file(machine *m, uint16_t routine, const char *name) {
    rig_poke(m, NAME, bytes_of_text("         "));
    rig_poke(m, NAME, bytes_of_text(name));
    CALL(m, SET_NAME, .hl = NAME);
    return CALL(m, routine, 0);
}

static inline buffer read_space(const machine *m, const char *space, uint32_t address,
                                uint32_t count) {
    buffer found = {0};
    error_info err;
    assert_ok(machine_peek(m, space, address, count, &found, &err), err);
    return found;
}

static inline void assert_space(const machine *m, const char *space, uint32_t address,
                                bytes wanted) {
    buffer found = read_space(m, space, address, wanted.size);
    assert_memory_equal(found.data, wanted.data, wanted.size);
    buffer_free(&found);
}
