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

/// Takes A, and then BC, DE and HL as far as they matter.
#define BIOS(m, vector, ...) CALL(m, vector, .a = __VA_ARGS__)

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

/// Calls a vector while keys are down for a moment. Some wait until they are up again.
static inline registers call_with_keys(machine *m, uint16_t vector, registers in, bytes places) {
    if (vector != MSCTL) // which ignores keys that are down already
        close_contacts(m, places);
    begin_call(m, vector, in);
    rig_wait(m, vector == MSCTL ? 30 : 0);
    close_contacts(m, places);
    for (unsigned waited = 0; waited < 50 && !orionpro_of(m)->cpu.halted; waited++)
        rig_wait(m, 1);
    close_contacts(m, (bytes){0});
    return finish_call(m);
}
