// The vectors of the Pro-mode BIOS, and a machine on which to call them.
#pragma once

#include "tests/orionpro/bench.h"
#include "tests/orionpro/firmware_calls.h"

enum {
    RESET = 0xF800,
    KBRD = 0xF803,
    KBDCTL = 0xF806,
    TVC = 0xF809,
    SCRCTL = 0xF80C,
    SYMCTL = 0xF80F,
    KBSTAT = 0xF812,
    HEX = 0xF815,
    MSG = 0xF818,
    INKEY = 0xF81B,
    RCUR = 0xF81E,
    PRINT = 0xF821,
    NUMKEY = 0xF824,
    INFAST = 0xF827,
    GRAPH = 0xF82A,
    MEMORY = 0xF82D,
    FILL = 0xF830,
    MOVBL = 0xF833,
    RRAM = 0xF836,
    WRAM = 0xF839,
    WCUR = 0xF83C,
    SOUND = 0xF83F,
    RDWIN = 0xF842,
    WRWIN = 0xF845,
    JPWIN = 0xF848,
    OPCLW = 0xF84B,
    MOUSE = 0xF84E,
    MSCTL = 0xF851,
    RDSEC = 0xF854,
    WRSEC = 0xF857,
    SYSCTL = 0xF85A,
    VERS = 0xF85D,
    KBSND = 0xF860,
    KBSIG = 0xF863,

    CARRY = 0x01,
    ZERO = 0x40,

    WORK_PAGE_NUMBER = 2, ///< It holds no screen.
    TABLES = 0xF000,      ///< Free for programs, in every page.

    /// Places in the keyboards' matrices.
    RK86_SHIFT = 69,
    RK86_CTRL = 70,
    RK86_RUS = 71,
    MS7007_SHIFT = 4,
    MS7007_CTRL = 10,
    MS7007_GRAF = 11,
    MS7007_ALF = 12,
    MS7007_FIX = 20,
};

/// How many functions a vector has, if A chooses among them.
static inline unsigned function_count(uint16_t vector) {
    static const uint16_t counts[][2] = {{KBDCTL, 22}, {SCRCTL, 28}, {SYMCTL, 23}, {GRAPH, 24},
                                         {MEMORY, 5},  {MSCTL, 11},  {SYSCTL, 4}};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i][0] == vector)
            return counts[i][1];
    return 1;
}

/// For each vector, a bit for each function that the tests have checked.
static uint32_t checked_functions[(KBSIG - RESET) / 3 + 1];

static inline void note_checked(uint16_t vector, uint8_t a) {
    checked_functions[(vector - RESET) / 3] |= 1u << (a < function_count(vector) ? a : 0);
}

/// This must be a program's last test.
TEST(no_function_was_left_out) {
    unsigned missing = 0;
    for (unsigned vector = RESET; vector <= KBSIG; vector += 3)
        for (unsigned function = 0; function < function_count(vector); function++)
            if (!(checked_functions[(vector - RESET) / 3] >> function & 1)) {
                print_error("%04X, function %u\n", vector, function);
                missing++;
            }
    assert_int_equal(missing, 0);
}

/// The BIOS as a system finds it: both ROMs closed, and the keyboard driver reset.
static inline machine *booted_pro(const char *settings) {
    machine *m = rig_new("orion-pro", settings);
    rig_wait(m, 3000);
    bench_out(m, PORT_DISPATCHER, DISPATCH_PINNED);
    bench_out(m, PORT_PAGE, WORK_PAGE_NUMBER);
    CALL(m, SYSCTL, 0);
    return m;
}

static inline uint8_t flags_of(const machine *m) {
    return orionpro_of(m)->cpu.f;
}

/// Closes these contacts of the matrix, and no others.
static inline void close_contacts(machine *m, bytes places) {
    orionpro *o = orionpro_of(m);
    memset(o->key_lines, 0, sizeof o->key_lines);
    for (size_t i = 0; i < places.size; i++)
        o->key_lines[places.data[i] / 8] |= 1 << places.data[i] % 8;
    o->any_key = true;
}

/// Makes a hook store DE and A at `TABLES + 0x10`.
static inline void catch_hook(machine *m, uint16_t hook) {
    rig_poke(m, TABLES, BYTES(0xED, 0x53, 0x10, 0xF0, 0x32, 0x12, 0xF0, 0xC9));
    rig_poke(m, hook, BYTES(0xC3, 0x00, 0xF0));
    note_checked(hook, 0);
}

/// Calls a vector while keys are down for a moment. Some wait until they are up again.
static inline registers call_with_keys(machine *m, uint16_t vector, registers in, bytes places) {
    if (vector != MSCTL) // which ignores keys that are down already
        close_contacts(m, places);
    note_checked(vector, in.a);
    begin_call(m, vector, in);
    rig_wait(m, vector == MSCTL ? 30 : 0);
    close_contacts(m, places);
    for (unsigned waited = 0; waited < 50 && !orionpro_of(m)->cpu.halted; waited++)
        rig_wait(m, 1);
    close_contacts(m, (bytes){0});
    return finish_call(m);
}
